import { afterAll, beforeAll, expect, test } from 'vitest';
import { navigationOf } from '../../src/site/data/navigation.ts';
import { Site } from '../../src/site/data/site.ts';
import { accessibilityFaults } from '../support/axe.ts';
import { search, searchAgain, useBrowser } from '../support/browser.ts';
import { BuiltSite } from '../support/built-site.ts';
import { catalogOf } from '../support/project.ts';

const LABELS = 'owners: [finance]\ndomain: sales\ntags: [core]\ncontainer: reports';
const FILES = {
  'teams/finance.yaml': 'name: Finance',
  'people/ada.yaml': 'name: Ada',
  'domains/sales.yaml': 'name: Sales',
  'tags/core.yaml': 'name: Core',
  'containers/reports.yaml': 'name: Reports',
  'glossary/income.yaml': 'name: Income\nmetric: revenue',
  'datasets/raw.yaml': 'fields: [{ name: cents }]',
  'datasets/orders.yaml': 'fields: [{ name: id }, { name: total, upstream: [raw#cents] }, { name: day }]',
  'datasets/orders.mdx': 'See <EntityLink to="metric:orders" /> and [the board](../dashboards/takings.yaml).',
  'metrics/orders.yaml': 'name: Orders\ndescription: How many.\nowners: [ada]\ntier: P0\ndependsOn: [orders#id]',
  'metrics/revenue.yaml': `${LABELS}
subtype: simple
calculation: The sum of the totals, before **rebates**.
sql: sum(total)
dependsOn: [orders#total]
dimensions: [{ name: ordered_on, type: time, field: orders#day }, { name: region }]`,
  'metrics/basket.yaml': 'uses: [metric:orders, revenue]',
  'dashboards/trend.yaml': 'subtype: chart\nupstream: [orders]',
  'dashboards/takings.yaml': `${LABELS}
externalUrl: https://bi.example.com/takings
maturity: high
upstream: [orders]
uses: [revenue, trend]`,
  'jobs/load.yaml': `${LABELS}\nupstream: [raw]\noutputs: [orders]`,
};

const tab = useBrowser();
let server;
let built;

beforeAll(async () => {
  const project = catalogOf(FILES);
  project.ok('build', '--base-path', 'data');
  server = await project.serve('preview');
  built = new BuiltSite(project.path('site'), server.url);
});
afterAll(() => server.stop());

const open = (route) => tab.page.goto(server.url + route);
const texts = (selector) => tab.page.locator(selector).allInnerTexts();
const listed = (section) => texts(`#${section} .entity-line > a`);
const fetched = (route) => fetch(server.url + route);
const drawn = (selector = '') =>
  tab.page.locator(`.graph-node${selector}`).evaluateAll((nodes) => nodes.map(({ dataset }) => dataset.id).sort());

test("a dashboard's page leads to the real thing first, and says what it is built from", async () => {
  await open('dashboards/takings/');
  expect(await tab.page.locator('.entity a').first().getAttribute('href')).toBe('https://bi.example.com/takings');
  expect((await texts('.signals dd > :first-child')).slice(1, 3)).toEqual(['Finance', 'High']);
  expect(await Promise.all(['uses-metrics', 'uses-charts', 'upstream'].map(listed))).toEqual([
    ['revenue'],
    ['trend'],
    ['orders'],
  ]);
});

test("a metric's page says how it is calculated and cut, where it is used, and which term it computes", async () => {
  await open('metrics/revenue/');
  expect(await texts('#calculation :is(.prose, pre, .note a)')).toEqual([
    'The sum of the totals, before rebates.',
    'sum(total)',
    'orders.total',
  ]);
  expect(await texts('#dimensions tbody tr')).toEqual(['ordered_on\ttime\torders.day', 'region\tcategorical\t']);
  expect([await listed('used-by-dashboards'), await listed('used-by-metrics')]).toEqual([['takings'], ['basket']]);
  await tab.page.locator('.computes a').click();
  await expect.poll(() => listed('computed-by')).toEqual(['revenue']);
});

test('a metric that is made of others has their columns, and their rows list it', async () => {
  await open('metrics/basket/');
  expect(await listed('uses-metrics')).toEqual(['Orders', 'revenue']);
  expect(await texts('#calculation .note a')).toEqual(['orders.id', 'orders.total']);
  await open('datasets/orders/');
  expect(await texts('#field-total .named a')).toEqual(['basket', 'revenue']);
  expect(await texts('#field-day .named a')).toEqual([]);
});

test('metrics that are made of each other still give their columns', () => {
  const catalog = catalogOf({
    'datasets/t.yaml': 'fields: [{ name: x }, { name: y }]',
    'metrics/a.yaml': 'uses: [b]\ndependsOn: [t#x]',
    'metrics/b.yaml': 'uses: [a]\ndependsOn: [t#y]',
  }).catalog();
  expect(new Site(catalog, '/').metricColumns.of(catalog.get('metric', 'a'))).toEqual(['t#x', 't#y']);
});

test("a job's page shows what it reads and writes, and the dataset names the job", async () => {
  await open('jobs/load/');
  expect([await listed('upstream'), await listed('outputs')]).toEqual([['raw'], ['orders']]);
  await open('datasets/orders/');
  expect(await listed('written-by')).toEqual(['load']);
});

test.each(['teams/finance/', 'domains/sales/', 'tags/core/', 'containers/reports/'])(
  '%s lists its dashboards, metrics and jobs',
  async (route) => {
    await open(route);
    expect(await Promise.all(['dashboards', 'metrics', 'jobs'].map(listed))).toEqual([
      ['takings'],
      ['revenue'],
      ['load'],
    ]);
  },
);

test("a dataset's graph draws each kind with an icon of its own", async () => {
  await open('datasets/orders/#lineage');
  await expect
    .poll(() => drawn())
    .toEqual(['dashboard:takings', 'dashboard:trend', 'job:load', 'metric:orders', 'metric:revenue', 'orders', 'raw']);
  const icons = await tab.page
    .locator('.graph-node')
    .evaluateAll((nodes) => nodes.map((node) => getComputedStyle(node, '::before').clipPath));
  expect(new Set(icons).size).toBe(4);
});

test("a column's path runs through its metrics to their dashboards", async () => {
  await open('datasets/raw/');
  await tab.page.getByLabel('Trace cents').click();
  await expect
    .poll(() => drawn('.on-path'))
    .toEqual(['dashboard:takings', 'metric:basket', 'metric:revenue', 'orders', 'raw']);
  await tab.page.locator('.graph-node[data-id="metric:revenue"] a').press('Enter');
  await expect.poll(() => drawn('.current')).toEqual(['metric:revenue']);
});

test('a dataset stays first for its name, ahead of a P0 metric of that name', async () => {
  expect((await search(tab.page, server.url, 'orders')).slice(0, 2)).toEqual(['dataset:orders', 'metric:orders']);
  expect((await searchAgain(tab.page, 'Orders')).slice(0, 2)).toEqual(['dataset:orders', 'metric:orders']);
});

test('a metric is found by its calculation, and search filters by the new kinds', async () => {
  expect(await search(tab.page, server.url, 'rebates')).toEqual(['metric:revenue']);
  await open('search/?kind=job');
  await expect.poll(() => texts('a[data-result] strong')).toEqual(['load']);
});

test('the home page and the top bar offer them, but only in a catalog that has them', async () => {
  await open('');
  expect(await texts('.top-bar nav a')).toEqual(expect.arrayContaining(['Metrics', 'Dashboards']));
  expect(await listed('dashboards')).toEqual(['takings', 'trend']);
  const plain = new Site(catalogOf({ 'datasets/t.yaml': 'name: T' }).catalog(), '/');
  expect(navigationOf(plain).map(({ title }) => title)).toEqual(['Datasets', 'Browse', 'Health', 'Changes']);
});

test('the API relates them to a dataset, whose `upstream` relationships stay between datasets', async () => {
  const { relationships } = await (await fetched('api/datasets/orders.json')).json();
  expect(relationships.map(({ type, kind, id }) => `${type} ${kind}:${id}`).sort()).toEqual([
    'outputs job:load',
    'reads dashboard:takings',
    'reads dashboard:trend',
    'reads metric:orders',
    'reads metric:revenue',
    'upstream dataset:raw',
  ]);
  expect(await (await fetched('llms.txt')).text()).toContain('- [revenue](/data/api/metrics/revenue.json)');
});

test('docs link to them, and no link is broken', async () => {
  await open('datasets/orders/');
  const links = await tab.page.locator('#docs .prose a').evaluateAll((all) => all.map(({ pathname }) => pathname));
  expect(links).toEqual(['/data/metrics/orders/', '/data/dashboards/takings/']);
  expect(built.followLinks().broken).toEqual([]);
});

test.each(['dashboards/takings/', 'metrics/revenue/'])('%s is accessible, and fits a phone', async (route) => {
  await tab.page.setViewportSize({ width: 360, height: 720 });
  await open(`${route}#lineage`);
  await tab.page.locator('.graph-node').first().waitFor();
  expect(await accessibilityFaults(tab.page)).toEqual([]);
  expect(await tab.page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
