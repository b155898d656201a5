import { afterAll, beforeAll, expect, test } from 'vitest';
import { Site } from '../../src/site/data/site.ts';
import { accessibilityFaults } from '../support/axe.ts';
import { useBrowser } from '../support/browser.ts';
import { BuiltSite } from '../support/built-site.ts';
import { checkedFiles, daysAgo } from '../support/checked-catalog.ts';
import { catalogOf } from '../support/project.ts';

const MARKUP = '<img src=x onerror=alert(1)> *or*';
const DAY = daysAgo(0).slice(0, 10);
const project = catalogOf({
  ...checkedFiles({
    raw: { freshness: 'fail' },
    orders: {
      tier: 'P0',
      description: 'One row for each order.',
      owners: ['shop'],
      upstream: ['raw'],
      fields: [{ name: 'id' }, { name: 'status' }],
      checks: [
        { name: 'filled', field: 'id', description: 'never null' },
        { name: 'once', field: 'id', description: 'unique' },
        { name: 'known', field: 'status', description: `one of ${MARKUP}` },
        { name: 'never_run', field: 'dropped' },
      ],
      results: { filled: 'pass', once: 'fail', known: 'warn' },
      size: { rows: 1200, bytes: 48_000 },
    },
    recent: { results: { a: 'pass' } },
    forgotten: { results: { a: 'pass' }, age: 30 },
    unrun: { checks: [{ name: 'a' }] },
    bare: {},
  }),
  'teams/shop.yaml': 'name: Shop',
  'metrics/revenue.yaml': 'upstream: [orders]',
  'dashboards/board.yaml': 'uses: ["metric:revenue"]',
});
const tab = useBrowser();
let site;

beforeAll(async () => {
  project.ok('build');
  site = await project.serve('preview');
});
afterAll(() => site.stop());

async function textsAt(route, selector) {
  await tab.page.goto(site.url + route);
  const texts = await tab.page.locator(selector).allInnerTexts();
  return texts.map((text) => text.replace(/\s+/g, ' ').trim());
}

const CHECKS_SIGNAL = '.signals > div:has(dt:text-is("Checks"))';

test('the first screen counts the checks, and names those that did not pass as text', async () => {
  expect(await textsAt('datasets/orders/', '.signals > div')).toEqual(
    expect.arrayContaining([
      `Checks 1 of 4 passed 1 failed, 1 warned, 1 with no result ${DAY}`,
      `Size 1,200 rows 48 kB ${DAY}`,
    ]),
  );
  expect(await textsAt('datasets/orders/', '.health-notice p')).toEqual([
    `✕ failed id unique ${DAY}`,
    `! warned status one of ${MARKUP} ${DAY}`,
  ]);
});

test('a field’s row has its checks', async () => {
  const [text] = await textsAt('datasets/orders/', '#field-id .field-checks');
  expect(text).toMatch(new RegExp(`^✕ unique: failed ✓ never null ?: passed ${DAY}$`));
});

test('neither no result nor no checks reads as a pass', async () => {
  expect(await textsAt('datasets/unrun/', CHECKS_SIGNAL)).toEqual(['Checks No results for 1 check']);
  expect(await textsAt('datasets/bare/', CHECKS_SIGNAL)).toEqual(['Checks None its rows are not tested']);
});

test('a dashboard shows what is wrong above it, with the path', async () => {
  expect(await textsAt('dashboards/board/', '.health-notice li')).toEqual([
    `orders: 1 check failed and 1 check warned ${DAY} orders → revenue → here`,
    `raw: its data is stale ${DAY} raw → orders → revenue → here`,
  ]);
});

test('the health page counts failures by team', async () => {
  const row = '#teams tr:has(th:has-text("Shop")) [data-measure="Checks passing"]';
  expect(await textsAt('health/', row)).toEqual(['33% 2 not passing']);
});

test('search filters on health, and an old pass is not passing', async () => {
  const found = async (state) => {
    await tab.page.goto(`${site.url}search/?health=${state}`);
    const hits = tab.page.locator('a[data-result]');
    await hits.first().waitFor();
    return (await hits.evaluateAll((links) => links.map((link) => link.dataset.result))).sort();
  };
  expect(await found('upstream')).toEqual(['dashboard:board', 'dataset:orders', 'metric:revenue']);
  expect(await found('passing')).toEqual(['dataset:recent']);
  expect(project.json('search', 'dataset', '--health', 'old').map(({ id }) => id)).toEqual(['forgotten']);
});

test('the API and show give the same health', () => {
  const { health } = JSON.parse(project.read('site/api/dashboards/board.json'));
  expect(health.upstream.map(({ dataset }) => dataset)).toEqual(['orders', 'raw']);
  expect(project.json('show', 'dashboard:board').health).toEqual(health);
});

test('the pages pass axe and fit a phone, and their links lead somewhere', async () => {
  const { page } = tab;
  await page.setViewportSize({ width: 360, height: 700 });
  for (const route of ['datasets/orders/', 'datasets/forgotten/', 'health/']) {
    await page.goto(site.url + route);
    expect(await accessibilityFaults(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
  expect(new BuiltSite(project.path('site'), site.url).followLinks().broken).toEqual([]);
});

test('a catalog with no checks shows nothing about them', () => {
  const quiet = new Site(catalogOf({ 'datasets/bare.yaml': 'name: bare' }).catalog(), '/');
  expect(quiet.signals(quiet.catalog.get('dataset', 'bare')).map(({ name }) => name)).toEqual(['Tier', 'Owner']);
  expect(quiet.health.overall.filter(({ measure }) => measure.isOfChecks)).toEqual([]);
});

test('a result is marked as old by the build, and later by the reader’s clock', async () => {
  expect(project.read('site/datasets/forgotten/index.html')).toContain('(old)');
  expect(await textsAt('datasets/recent/', '.signals time')).toEqual([DAY]);
  await tab.page.clock.setFixedTime(daysAgo(-9));
  expect(await textsAt('datasets/recent/', '.signals time')).toEqual([`${DAY} (old)`]);
  await tab.page.clock.setSystemTime(Date.now());
});
