import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { entityRoute } from '../../src/core/routes.ts';
import { launchChromium } from '../../tests/support/chromium.ts';
import { CLI, median } from './measure.ts';
import type { Sample } from './sample.ts';

/** The median seconds from saving a file until its page, open in a browser under `dev`, shows the new text. */
export async function secondsToScreen(sample: Sample, edits: number): Promise<number> {
  const browser = await launchChromium();
  const server = spawn(process.execPath, [CLI, 'dev', '--port', '0'], {
    cwd: sample.folder,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const { value: serving } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    if (!serving) throw new Error('"fieldbook dev" did not start.');
    const page = await browser.newPage();
    const route = entityRoute({ kind: 'dataset', id: sample.firstId });
    await page.goto(`${serving.replace('Serving ', '')}${route}/`, { timeout: 120_000 });

    const times: number[] = [];
    for (let edit = 0; edit < edits; edit++) {
      await page.waitForLoadState('networkidle');
      const start = performance.now();
      sample.edit('Identifies the', `Edit ${edit} identifies the`);
      await page.waitForFunction((text) => document.body?.textContent.includes(text), `Edit ${edit} identifies`);
      times.push((performance.now() - start) / 1000);
    }
    return median(times);
  } finally {
    server.kill();
    await browser.close();
  }
}
