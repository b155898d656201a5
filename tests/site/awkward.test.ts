import { globSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { AWKWARD } from '../support/awkward-catalog.ts';
import { accessibilityFaults } from '../support/axe.ts';
import { search, searchAgain, useBrowser } from '../support/browser.ts';
import { BuiltSite } from '../support/built-site.ts';
import { awkwardSite, IDS, MARKUP, TITLE } from './awkward-site.ts';

const tab = useBrowser();
let server;
let built;

beforeAll(async () => {
  const project = awkwardSite();
  project.ok('build', '--base-path', 'équipe data/v1.0');
  server = await project.serve('preview');
  built = new BuiltSite(project.path('site'), server.url);
});
afterAll(() => server.stop());

test('markup in any string stays text', async () => {
  const { page } = tab;
  await page.goto(`${server.url}datasets/markup/`);
  expect(await page.title()).toBe(`${MARKUP} · ${TITLE}`);
  for (const selector of ['h1', '.lead', '.values dd', '#sql pre', '#docs p >> nth=0']) {
    expect((await page.locator(selector).innerText()).trim()).toBe(MARKUP);
  }
  expect(await page.locator('main img, main script:not([src*="/assets/"]), [onerror], [onclick]').count()).toBe(0);
});

test('a page says what is not known of its columns and lineage', async () => {
  const { page } = tab;
  await page.goto(`${server.url}datasets/unsure/`);
  expect(await page.locator('#fields > .note').allInnerTexts()).toEqual([
    expect.stringContaining('from an earlier import'),
    expect.stringContaining(`Documented in ${MARKUP}, but not in the table`),
  ]);
  expect(await page.locator('tr:has(.badge:text("untraced")) > th > a').allInnerTexts()).toEqual(['score']);
  expect(await page.locator('#lineage > .note').first().innerText()).toContain('1 column could not be traced');
  expect(await page.locator('#lineage > .note a').allInnerTexts()).toEqual(['wide.group0']);
});

test('on every page, and in the feed, the text is there and made no element or attribute', async () => {
  const files = globSync('**/*.{html,xml}', { cwd: built.folder, exclude: ['datasets/filler[1-9]*'] });
  await tab.page.goto(server.url);
  const faulty = await tab.page.evaluate(
    async ([files, text]) => {
      const isSound = async (file) => {
        const page = new DOMParser().parseFromString(
          await (await fetch(file)).text(),
          file.endsWith('.xml') ? 'text/xml' : 'text/html',
        );
        const made = page.querySelector('img[src=x], [onerror], script:not([src]):not([type$=json]), parsererror');
        return !made && page.documentElement.textContent.includes(text);
      };
      const sound = await Promise.all(files.map(isSound));
      return files.filter((_, index) => !sound[index]);
    },
    [files, AWKWARD],
  );
  expect(files.length).toBeGreaterThan(40);
  expect(faulty).toEqual([]);
});

test('markup stays text in what scripts draw: search hits, the query and the lineage graph', async () => {
  const { page } = tab;
  expect(await search(page, server.url, 'zebra')).toContain('dataset:markup');
  expect(await page.locator('a[data-result="dataset:markup"] .summary').innerText()).toContain('array<string>');
  expect(await searchAgain(page, 'plays')).toContain('dataset:plays');
  expect(await page.locator('a[data-result="dataset:plays"]').first().textContent()).toContain('<img src=x');
  expect(await page.locator('main img').count()).toBe(0);
  await search(page, server.url, MARKUP);
  expect(await page.locator('main img').count()).toBe(0);

  await page.goto(`${server.url}datasets/tracks/`);
  await page.locator('.graph-open').click();
  await expect.poll(() => page.locator('.graph-nodes').textContent()).toContain('<img src=x');
  expect(await page.locator('img[src=x]').count()).toBe(0);
});

test('every odd id has its own page, which search leads to', async () => {
  const { page } = tab;
  await page.goto(`${server.url}search/`);
  for (const id of IDS) {
    await searchAgain(page, id);
    const title = await page.locator(`a[data-result="dataset:${id}"]`).evaluate(async ({ href }) => {
      const html = await (await fetch(href)).text();
      return new DOMParser().parseFromString(html, 'text/html').querySelector('h1').textContent;
    });
    expect(title).toBe(id);
  }
});

test('a field that starts with a symbol is found', async () => {
  expect((await search(tab.page, server.url, '$insert_id'))[0]).toBe('dataset:markup');
});

test('long lists are split into pages, and no link is broken', async () => {
  const { broken, pages } = built.followLinks();
  expect(broken).toEqual([]);
  expect(pages).toEqual(
    expect.arrayContaining([`${server.url}datasets/page/2/`, `${server.url}datasets/markup/downstream/page/2/`]),
  );
  for (const route of ['datasets/', 'datasets/markup/']) {
    await tab.page.goto(server.url + route);
    expect(await tab.page.locator('.entity-list li').count()).toBe(50);
  }
});

test('the logo is shown in its own shape, and runs no script even at its own address', async () => {
  const { page } = tab;
  await page.goto(server.url);
  expect(await page.locator('.brand img').boundingBox()).toMatchObject({ width: 72, height: 24 });
  await page.goto(await page.locator('.brand img').evaluate((image) => image.src));
  expect(await page.locator('image').count()).toBe(1);
  expect(await page.locator('script, [onload]').count()).toBe(0);
});

test('a yellow accent is used, and is readable in both themes', async () => {
  await tab.page.goto(`${server.url}datasets/loop/#lineage`);
  await tab.page.locator('.graph-node').first().waitFor();
  expect(await accessibilityFaults(tab.page)).toEqual([]);
  await tab.page.emulateMedia({ colorScheme: 'dark' });
  expect(await tab.page.locator('#upstream a').evaluate((link) => getComputedStyle(link).color)).toBe(
    'rgb(255, 238, 0)',
  );
});

describe('the lineage graph', () => {
  const status = () => tab.page.locator('.graph [role=status]').innerText();
  const node = (id) => tab.page.locator(`.graph-node[data-id="${id}"]`);

  test('opens 500 neighbours a few at a time, by keyboard, and finds any of them', async () => {
    const { page } = tab;
    await page.goto(`${server.url}datasets/markup/`);
    await page.getByRole('button', { name: 'Explore the lineage graph' }).press('Enter');
    await expect.poll(status).toMatch(/^9 datasets shown, and 493 more/);
    expect(await node('markup').locator('a').innerText()).toBe(MARKUP);

    for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await expect.poll(status).toMatch(/^29 datasets shown/);
    expect(await page.locator(':focus').innerText()).toBe('+473');

    await page.getByLabel('Find a dataset in the graph').fill('漢字');
    await page.keyboard.press('Enter');
    await page.locator('.graph-node.found a').click();
    await page.waitForURL(/donn.*#lineage$/);
    await node('markup').waitFor();
  });

  test('draws a cycle, pans and zooms', async () => {
    const { page } = tab;
    await page.goto(`${server.url}datasets/loop/#lineage`);
    await expect.poll(status).toMatch(/^2 datasets shown/);
    expect(await page.locator('.graph-edges path').count()).toBe(2);
    expect(await page.locator('.graph-edges .backward').count()).toBe(1);

    const start = await node('loop').boundingBox();
    await page.mouse.move(start.x + 20, start.y + 12);
    await page.mouse.down();
    await page.mouse.move(start.x + 70, start.y + 12, { steps: 3 });
    await page.mouse.up();
    await page.locator('.graph-frame').press('ArrowLeft');
    expect((await node('loop').boundingBox()).x).toBeCloseTo(start.x + 50 + 60, 0);
    await page.keyboard.press('+');
    expect((await node('loop').boundingBox()).width).toBeCloseTo(start.width * 1.25, 0);
    await page.getByRole('button', { name: 'Fit' }).click();
    expect(await node('loop').boundingBox()).toMatchObject({ x: start.x, width: start.width });
  });

  test('says so when its data cannot be read, and recovers', async () => {
    await tab.page.route('**/lineage/*', (route) => route.fulfill({ body: 'Please sign in' }), { times: 1 });
    await tab.page.goto(`${server.url}datasets/loop/#lineage`);
    await expect.poll(status).toContain('could not be loaded');
    await tab.page.getByRole('button', { name: 'Reset' }).click();
    await node('odd_loop').waitFor();
  });

  test('leaves the lists, and no dead controls, when scripts are off', async () => {
    const page = await tab.page.context().browser().newPage({ javaScriptEnabled: false });
    await page.goto(`${server.url}datasets/loop/`);
    expect(await page.locator('#upstream').innerText()).toContain('odd_loop');
    expect(await page.locator('main button:visible').count()).toBe(0);
    await page.close();
  });
});

test('2,000 nested fields fold and filter, and an anchor reveals its row', async () => {
  const { page } = tab;
  const shown = () => page.locator('.fields > tbody > tr:not([hidden])').count();
  const isInSight = (row) =>
    row.getBoundingClientRect().top > 0 && row.getBoundingClientRect().bottom < innerHeight + 1;
  await page.goto(`${server.url}datasets/wide/#field-group30.item40`);
  expect(await shown()).toBe(40 + 49);
  await expect.poll(() => page.locator('tr:target').evaluate(isInSight)).toBe(true);

  await page.locator('#field-group30 .fold').press('Enter');
  expect(await shown()).toBe(40);
  await page.locator('.fold-all').click();
  expect(await shown()).toBe(2000);

  await page.locator('#fields input').fill('NUMBER 12x7x');
  expect(
    await page.locator('.fields > tbody > tr:not([hidden])').evaluateAll((rows) => rows.map(({ id }) => id)),
  ).toEqual(['field-group12', 'field-group12.item7']);
  await page.locator('#fields input').fill('zzzz');
  expect(await page.locator('.no-match').isVisible()).toBe(true);

  await page.evaluate(() => location.assign('#field-group39.item48'));
  await expect.poll(() => page.locator('tr:target').evaluate(isInSight)).toBe(true);
  expect(await page.locator('#fields input').inputValue()).toBe('');
});
