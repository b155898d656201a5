import { afterAll, beforeAll, expect, test } from 'vitest';
import { accessibilityFaults } from '../../support/axe.ts';
import { search, useBrowser } from '../../support/browser.ts';
import { shop } from './catalog.ts';

const tab = useBrowser();
let server;

beforeAll(async () => {
  const project = shop();
  project.ok('build', '--base-path', '/équipe data/');
  server = await project.serve('preview');
});
afterAll(() => server.stop());

const open = (route) => tab.page.goto(server.url + route);
const hitsIn = (selector) =>
  tab.page.locator(`${selector} a[data-result]`).evaluateAll((links) => links.map((link) => link.dataset.result));

async function jump(key, query) {
  await tab.page.keyboard.press(key);
  await tab.page.keyboard.type(query);
  await tab.page.locator('#jump-hits[aria-busy=false]').waitFor();
}

test('search loads on first use, and keys typed before it arrives still lead to the row', async () => {
  const { page } = tab;
  const { promise: released, resolve: release } = Promise.withResolvers();
  const fetched = [];
  await page.route(/jump-box|search-index|pagefind/, async (route) => {
    fetched.push(route.request().url());
    await released;
    await route.continue();
  });
  await open('datasets/wiring/');
  expect(fetched).toEqual([]);
  await page.keyboard.type('/orders.status\n');
  release();
  await page.waitForURL(`${server.url}datasets/orders/#field-status`);
});

test('the jump box is a combobox with the ranking of the search page', async () => {
  const { page } = tab;
  const whole = await search(page, server.url, 'order');
  await jump('Control+k', 'order');
  expect(await hitsIn('dialog')).toEqual(whole.slice(0, 7));
  expect(await page.locator('dialog [data-result="dataset:orders"]').innerText()).toMatch(/P2.*dataset.*Sales desk/s);
  expect(await accessibilityFaults(page)).toEqual([]);

  await page.keyboard.press('ArrowDown');
  const active = await page.getByRole('combobox').getAttribute('aria-activedescendant');
  expect(await page.locator(`#${active}[aria-selected=true]`).getAttribute('data-result')).toBe(whole[1]);
  await page.keyboard.press('Escape');
  await page.keyboard.type('/');
  expect(await page.getByRole('searchbox').inputValue()).toContain('/');
  expect(await page.getByRole('dialog').count()).toBe(0);
});

test('a jump within the page closes the box, and the last option is the search page', async () => {
  const { page } = tab;
  await open('datasets/orders/');
  await jump('/', 'order_id');
  await page.keyboard.press('Enter');
  await page.locator('#field-order_id:target').waitFor();
  expect(await page.getByRole('dialog').count()).toBe(0);

  await jump('/', 'heron');
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('Enter');
  await page.waitForURL(`${server.url}search/?q=heron`);
});

test('filters show counts, live in the address, and are undone by Back', async () => {
  const { page } = tab;
  const all = await search(page, server.url, 'order');
  const kafka = page.getByRole('checkbox', { name: 'kafka 1' });
  await kafka.check();
  await expect.poll(() => hitsIn('main')).toEqual(['dataset:order_items']);
  expect(page.url()).toBe(`${server.url}search/?q=order&platform=kafka`);
  await page.getByText('Filters (1)').waitFor();
  expect(await kafka.evaluate((box) => box === document.activeElement)).toBe(true);

  await page.reload();
  await expect.poll(() => kafka.isChecked()).toBe(true);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.goBack();
  await expect.poll(() => hitsIn('main')).toEqual(all);
});

test('Back from a hit returns to that hit', async () => {
  const { page } = tab;
  const last = (await search(page, server.url, 'order')).at(-1);
  await page.locator('main a[data-result]').last().click();
  await page.waitForURL((url) => !url.pathname.endsWith('/search/'));
  await page.goBack();
  await page.locator(`a[data-result="${last}"]:focus`).waitFor();
});

test('an index that cannot be read is reported, and tried again', async () => {
  const { page } = tab;
  await page.route(/cards/, (route) => route.fulfill({ body: 'A log-in page' }));
  await open('search/?q=heron');
  await page.getByText('could not be loaded').waitFor();
  await page.unroute(/cards/);
  await page.keyboard.press('Enter');
  await expect.poll(() => hitsIn('main')).toEqual(['dataset:b_busy', 'dataset:a_quiet']);
});
