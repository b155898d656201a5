import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.ts';
import { catalogOf } from '../support/project.ts';

const MARKUP = '<img src=x>';
let browser;
let page;
let server;

beforeAll(async () => {
  const project = catalogOf({
    'catalog.yaml': `format: 1\ndefaults: [{ where: { path: ["models/*", "${MARKUP}"] }, owners: [ops], tier: P3 }]`,
    'teams/ops.yaml': 'name: Ops',
    'glossary/top.yaml': 'kind: glossaryNode\nname: Top\ncolor: "#123456"\nowners: [ops]',
    'glossary/inner.yaml': `kind: glossaryNode\nname: Inner ${MARKUP}\nicon: 📈\nparent: top`,
    'glossary/revenue.yaml': 'name: Revenue\nparent: inner',
    'containers/db.yaml': 'access: [{ role: READER, requestUrl: "https://access.example/db" }]',
    'properties/notes.yaml': 'type: richText',
    'datasets/old.yaml': 'container: db\nfields: [{ name: total, type: integer, terms: [revenue] }]',
    'datasets/new.yaml': 'fields: [{ name: total, type: number }]',
    'models/m.yaml': `metrics: { auc: 0.80 }\ntrainingData: [new]\nproperties: { notes: "**Mind** ${MARKUP}" }`,
    'version-sets/s.yaml': `versions:
      - { member: old, label: 1.9, aliases: [latest, "../a b"] }
      - { member: new, label: 1.10, comment: "${MARKUP}" }`,
  });
  project.ok('build', '--base-path', '/team/catalog/');
  [server, browser] = await Promise.all([project.serve('preview'), launchChromium()]);
  page = await browser.newPage({ javaScriptEnabled: false });
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

const textOf = (selector) => page.locator(selector).first().innerText();
const follow = (within, name) => page.locator(within).getByRole('link', { name }).first().click();

test('the tree leads to a term, its inherited owner and the field that uses it', async () => {
  await page.goto(`${server.url}glossary-nodes/top/`);
  expect(await textOf('.tree')).toMatch(/📈\s+Inner <img src=x>\s+1 term\s+Revenue/);
  await follow('.tree', 'Revenue');
  expect(await textOf('.breadcrumbs')).toMatch(/Top[\s\S]*Inner/);
  expect(await textOf('.facts')).toMatch(/Ops[\s\S]*Owners inherited from\s+Top/i);
  await follow('#datasets', 'total');
  expect(page.url()).toBe(`${server.url}datasets/old/#field-total`);
  expect(await page.getByRole('link', { name: 'READER' }).getAttribute('href')).toBe('https://access.example/db');
});

test("an asset's page says which rule of defaults gave its values", async () => {
  await page.goto(`${server.url}models/m/`);
  const rule = `Owners and tier from rule 1 in catalog.yaml, for every asset whose path matches models/* or ${MARKUP}`;
  expect(await textOf('.facts')).toContain(rule);
});

test('an old version says so, shows what changed since, and switches to the latest', async () => {
  await page.goto(`${server.url}datasets/old/`);
  expect(await textOf('.old-version')).toContain('The latest is 1.10');
  expect(await textOf('#version')).toContain('type was integer, now number');
  await follow('.version-switcher', '1.10');
  expect(await textOf('#version')).toContain(MARKUP);
  expect(await page.locator('.old-version').count()).toBe(0);
});

test('latest and each alias have an address of their own', async () => {
  for (const [route, member] of [
    ['latest', 'new'],
    ['aliases/latest', 'old'],
    ['aliases/~2e.~2fa~20b', 'old'],
  ]) {
    await page.goto(`${server.url}version-sets/s/`);
    await page.locator(`#versions a[href="/team/catalog/version-sets/s/${route}/"]`).click();
    expect(await textOf('h1')).toBe(member);
  }
});

test("a model's page has its figures as typed, its training data and its rich text", async () => {
  await page.goto(`${server.url}models/m/`);
  expect(await textOf('#metrics')).toMatch(/auc\s+0\.80/);
  expect(await textOf('main')).toContain(`Mind ${MARKUP}`);
  await follow('#training-data', 'new');
  expect(await textOf('#models')).toContain('Models trained on it');
});
