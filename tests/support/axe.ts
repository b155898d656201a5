import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const AXE = createRequire(import.meta.url).resolve('axe-core/axe.min.js');

// Only these can give another result when the colours change.
const COLOUR_RULES = ['color-contrast', 'link-in-text-block'];

/** For checking many pages: each then comes with axe, which the browser compiles only once. Dispose of it after. */
export function preloadAxe(page) {
  return page.addInitScript({ path: AXE });
}

/** The serious and critical problems that axe finds on the page as it stands, in the light and the dark theme. */
export async function accessibilityFaults(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(readFileSync(AXE, 'utf8'));
  const faults = [];
  for (const [colorScheme, runOnly] of [['dark', COLOUR_RULES], ['light']]) {
    await page.emulateMedia({ colorScheme });
    const violations = await page.evaluate(async (options) => (await window.axe.run(options)).violations, {
      ...(runOnly && { runOnly }),
      preload: false,
      resultTypes: ['violations'],
    });
    for (const { id, impact, nodes } of violations) {
      if (impact === 'serious' || impact === 'critical') faults.push(`${colorScheme} ${id}: ${nodes[0].html}`);
    }
  }
  return faults;
}
