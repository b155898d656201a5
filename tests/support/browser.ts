import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { launchChromium } from './chromium.ts';

const VIEWPORT = { width: 1280, height: 720 };
// Said when a page is left while it fetches. A missing file and a request to another host have other signs.
const OF_LEAVING =
  /^Failed to load the .*TypeError: Failed to fetch|favicon\.svg' from origin 'null'|net::ERR_FAILED at \S+favicon\.svg$/s;

/**
 * Gives each test a blank page, and fails the test on any console error, dialog or request to another host. A file's
 * tests share one tab, as a new one costs more than most tests do.
 */
export function useBrowser() {
  const tab = { page: undefined, faults: [] };
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
    tab.page = await browser.newPage({ viewport: VIEWPORT });
    tab.page.on('console', (message) => {
      const fault = `${message.text()} at ${message.location().url}`;
      if (message.type() === 'error' && !OF_LEAVING.test(fault)) tab.faults.push(fault);
    });
    tab.page.on('pageerror', (error) => tab.faults.push(error.message));
    tab.page.on('dialog', (dialog) => tab.faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    await tab.page.context().route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => tab.faults.push(`request: ${route.request().url()}`) && route.abort(),
    );
  });
  afterAll(() => browser.close());
  beforeEach(() => {
    tab.faults = [];
  });
  afterEach(async () => {
    const [page, faults] = [tab.page, [...tab.faults]];
    await page.goto('about:blank');
    await page.unrouteAll({ behavior: 'ignoreErrors' });
    await page.emulateMedia({ colorScheme: 'light' });
    await page.setViewportSize(VIEWPORT);
    expect(faults).toEqual([]);
  });
  return tab;
}

/** Opens the search page on a query, and gives the `kind:id` of each hit. */
export async function search(page, site, query) {
  await page.goto(`${site}search/?${new URLSearchParams({ q: query })}`);
  return settledHits(page);
}

/** The same on a search page that is open already, which is far quicker. */
export async function searchAgain(page, query) {
  await page.locator('#search input[name=q]').fill(query);
  return settledHits(page);
}

async function settledHits(page) {
  await page.waitForFunction(() => document.querySelector('#search-results').ariaBusy === 'false');
  const [status, hits] = await page.evaluate(() => [
    document.querySelector('#search-status').textContent,
    Array.from(document.querySelectorAll('a[data-result]'), (link) => link.dataset.result),
  ]);
  expect(status).toMatch(/result|Nothing matches/);
  return hits;
}
