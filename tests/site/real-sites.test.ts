import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { accessibilityFaults, preloadAxe } from '../support/axe.ts';
import { search, searchAgain, useBrowser } from '../support/browser.ts';
import { BuiltSite } from '../support/built-site.ts';
import { CORPUS, Project } from '../support/project.ts';

const tab = useBrowser();

function usePublished(fill) {
  const published = { project: new Project() };
  beforeAll(async () => {
    fill(published.project);
    published.project.ok('build', '--base-path', '/team/catalog/');
    Object.assign(published, await published.project.serve('preview'));
    published.catalog = published.project.catalog();
    published.built = new BuiltSite(published.project.path('site'), published.url);
  });
  afterAll(() => published.stop());
  return published;
}

async function searchFromHomeAndOpen(site, column) {
  const { page } = tab;
  await page.goto(site);
  await page.getByRole('searchbox').fill(column);
  await page.keyboard.press('Enter');
  await page.locator('a[data-result]').first().click();
  await page.locator('tr:target').waitFor();
  return {
    url: page.url(),
    title: await page.locator('h1').innerText(),
    row: await page.locator('tr:target').innerText(),
  };
}

function expectWholeSiteLinked({ catalog, built }) {
  const { broken, pages } = built.followLinks();
  expect(broken).toEqual([]);
  expect(pages.length).toBeGreaterThan(catalog.entities.length);
}

describe.skipIf(!CORPUS)('the Stripe dbt project under /team/catalog/', () => {
  const site = usePublished((project) => {
    project.ok('init');
    project.ok('import', 'dbt', join(CORPUS, 'dbt/stripe_v10_bigquery'));
  });

  test('searching for a column lands on its row in its dataset', async () => {
    expect(await searchFromHomeAndOpen(site.url, 'total_sales_count')).toEqual({
      url: expect.stringMatching(/\/team\/catalog\/datasets\/stripe__\w+\/#field-total_sales_count$/),
      title: expect.stringMatching(/^stripe__/),
      row: expect.stringContaining('total_sales_count'),
    });
  });

  test('an exact name comes first', async () => {
    await search(tab.page, site.url, 'stripe');
    for (const { id, name } of site.catalog.all('dataset')) {
      expect((await searchAgain(tab.page, name))[0]).toBe(`dataset:${id}`);
    }
  });

  test('no link is broken', () => expectWholeSiteLinked(site));

  test('a page of 25 fields or more loads at most 60 kB gzipped, and nothing of the graph', async () => {
    const [{ id }] = site.catalog
      .all('dataset')
      .filter(({ fields, upstream }) => fields.length >= 25 && upstream.length > 0)
      .sort((a, b) => a.fields.length - b.fields.length);
    const responses = [];
    const keep = (response) => responses.push(response);
    await tab.page.on('response', keep).goto(`${site.url}datasets/${id}/`, { waitUntil: 'networkidle' });
    tab.page.off('response', keep);
    const sizes = await Promise.all(responses.map(async (response) => gzipSync(await response.body()).length));
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(60_000);
    expect(responses.map((response) => response.url()).filter((url) => /graph|lineage/.test(url))).toEqual([]);
  });
});

describe('the example catalog under /team/catalog/', () => {
  const site = usePublished((project) => {
    project.ok('init', '--example');
    project.write({
      'catalog/catalog.yaml': `${project.read('catalog/catalog.yaml')}repository: https://github.com/acme/data\n`,
    });
    project.git('init');
    project.git('add', '.');
    project.git('commit', '--message', 'Start the catalog');
  });
  const open = (route) => tab.page.goto(site.url + route);
  const textOf = (selector) => tab.page.locator(selector).innerText();

  test('searching for a column lands on its row in its dataset', async () => {
    expect(await searchFromHomeAndOpen(site.url, 'client_ip')).toEqual({
      url: `${site.url}datasets/playback_started/#field-client_ip`,
      title: 'playback_started',
      row: expect.stringContaining('The address that the event came from.'),
    });
  });

  test('no link is broken', () => expectWholeSiteLinked(site));

  test('the first hit is the one that is meant', async () => {
    await open('search/');
    for (const [query, first] of [
      ['orders', 'dataset:orders'],
      ['shop.marts.orders', 'dataset:orders'],
      ['stgOrders', 'dataset:stg_orders'],
      ['volume daily', 'dataset:volume_daily'],
      ['"peak_level"', 'dataset:listening_sessions'],
      // Only a comment in the event's type says this.
      ['cable socket', 'dataset:playback_started'],
      ['revenue', 'glossaryTerm:revenue'],
      ['Commerce', 'team:commerce'],
      ['zzzz', undefined],
    ]) {
      expect.soft((await searchAgain(tab.page, query))[0], query).toBe(first);
    }
  });

  test("a dataset's name with a field's leads to that row", async () => {
    await open('search/');
    for (const query of ['orders.status', 'orders#status', 'shop.marts.orders.status']) {
      await searchAgain(tab.page, query);
      const href = await tab.page.locator('a[data-result]').first().getAttribute('href');
      expect.soft(href, query).toBe('/team/catalog/datasets/orders/#field-status');
    }
  });

  test("near matches are labelled, and a hit on a field shows the field's meaning", async () => {
    await search(tab.page, site.url, 'order_zzzz');
    expect(await textOf('#search-status')).toMatch(/Nothing matches “zzzz”. \d+ near matches/);
    await searchAgain(tab.page, 'peak_level');
    expect(await textOf('a[data-result] >> nth=0')).toContain('The highest volume reached.');
  });

  test('a dataset page has its meaning, owners, fields, lineage, SQL and docs', async () => {
    await open('datasets/orders/');
    expect(await textOf('.lead')).toContain('One row for each order');
    expect(await textOf('aside')).toMatch(/Commerce technical owner.*Osk Specimen data steward/s);
    expect(await textOf('#field-status')).toContain('Sent back and refunded.');
    expect(await textOf('#upstream')).toContain('stg_orders');
    expect(await textOf('#downstream')).toContain('customers');
    expect(await textOf('#sql')).toContain("from {{ ref('stg_orders') }}");
    expect(await textOf('#docs .callout')).toContain('Past months change');
    expect(await textOf('#docs table')).toContain('ISO 3166');
  });

  test('a crawled field shows its samples, its presence and where its builds lie', async () => {
    await open('datasets/volume_changed/');
    expect(await textOf('#field-device\\.model')).toMatch(/100% present.*wren-bar/s);
    expect(await textOf('#field-device\\.build')).toMatch(/1\.9\.0.*1\.10\.0/s);
    expect(await tab.page.content()).not.toContain('TW-0');
    const [before, after] = await Promise.all(
      ['old_volume', 'old_vol'].map((name) => tab.page.locator(`#field-${name} .build-bar i`).boundingBox()),
    );
    expect(before.x + before.width).toBeCloseTo(after.x, 0);
  });

  test('a dataset offers its query to copy, its columns with their roles, and its DDL', async () => {
    await tab.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await open('datasets/volume_changed/');
    await tab.page.locator('#query').getByRole('button', { name: 'Copy' }).first().click();
    expect(await tab.page.evaluate(() => navigator.clipboard.readText())).toMatch(
      /^SELECT\n.*"OLD_VOLUME_LEVEL".*FROM "TELEMETRY"/s,
    );
    expect(await textOf('#query')).toMatch(/ready.*VOLUME_STEP\s+integer\s+measure as it is a number/s);
    expect(await tab.page.locator('#query details').textContent()).toContain('CREATE OR REPLACE VIEW');
    expect(await textOf('#downstream')).toContain('volume_changed (view)');
  });

  test('a declared event shows its drift and its schema', async () => {
    await open('datasets/playback_started/');
    expect(await textOf('#drift')).toMatch(/startup_ms.*null 17%.*builds 1\.8\.0 to 1\.9\.0/s);
    const schema = await fetch(`${site.url}schemas/playback_started.json`);
    expect((await schema.json()).required).toContain('startup_ms');
  });

  test('a deprecated dataset leads to its replacement', async () => {
    await open('datasets/volume_events_v1/');
    await tab.page.locator('.callout a').click();
    await tab.page.waitForURL(`${site.url}datasets/volume_changed/`);
    expect(await textOf('#field-device\\.serial')).toContain('personal');
  });

  test('"Edit this page" leads to the people\'s file, and to a new one for a generated dataset', async () => {
    const editUrl = async (route) =>
      (await open(route)) && tab.page.getByRole('link', { name: 'Edit this page' }).getAttribute('href');
    expect(await editUrl('datasets/orders/')).toBe(
      'https://github.com/acme/data/edit/main/catalog/datasets/orders.yaml',
    );
    expect(await editUrl('datasets/stg_orders/')).toContain(
      'https://github.com/acme/data/new/main?filename=catalog%2Fdatasets%2Fstg_orders.yaml',
    );
  });

  test('a grouping lists what belongs to it', async () => {
    for (const [route, selector, text] of [
      ['teams/audio/', '#members', 'Wren Example'],
      ['people/ilo/', '#datasets', 'volume_changed'],
      ['domains/product/', '#domains', 'Playback'],
      ['containers/shop/', '#containers', 'marts'],
      ['friendly-fields/OLD_VOLUME_LEVEL/', '#datasets', 'old_volume'],
      ['friendly-fields/ACTION_TYPE/', '#datasets', 'action_name'],
      ['tags/finance/', '#datasets', 'orders'],
      ['browse/tier/P0/', '.entity-list', 'orders'],
    ]) {
      await open(route);
      expect.soft(await textOf(selector), route).toContain(text);
    }
  });

  test('the first screen of a dataset says what it is, whether to trust it and how to query it', async () => {
    await open('datasets/playback_started/');
    expect(await textOf('.signals')).toMatch(/Tier\s+P1.*Owner\s+Audio.*Drift\s+\d+ differences?/s);
    expect(await textOf('.glance code')).toBe('SELECT * FROM "TELEMETRY"."EVENTS"."PLAYBACK_STARTED" LIMIT 100;');
    const { y, height } = await tab.page.locator('.glance').boundingBox();
    expect(y + height).toBeLessThan(tab.page.viewportSize().height);
    expect(await tab.page.locator('.contents a').allInnerTexts()).toEqual(
      expect.arrayContaining(['Fields', 'Drift', 'Query', 'Lineage', 'Schema']),
    );
  });

  test("a field's row leads to its path in the graph", async () => {
    await open('datasets/volume_changed/');
    await tab.page.getByRole('link', { name: 'Trace device.model' }).click();
    await expect.poll(() => textOf('.graph [role=status]')).toMatch(/^device.model passes through \d+ datasets/);
    expect(await textOf('.graph-node[data-id="volume_changed.view"] .column')).toBe('SPEAKER_MODEL');
  });

  test('a figure of the health page leads to what to fix', async () => {
    await open('health/');
    await tab.page.locator('#teams tr', { hasText: 'Audio' }).locator('[data-measure="Free of drift"] a').click();
    await tab.page.getByRole('link', { name: 'playback_started', exact: true }).click();
    await tab.page.waitForURL(`${site.url}datasets/playback_started/#drift`);
  });

  test('every type of page passes axe in both themes, and fits a phone', { timeout: 240_000 }, async () => {
    const { page } = tab;
    const states = [
      ...site.built.pagesOfEveryType().map((route) => [route]),
      ['health/drift/'],
      ['search/?q=orders', '[aria-busy=false] a[data-result]'],
      ['datasets/volume_changed/#lineage', '.graph-node'],
    ];
    const faults = [];
    const axe = await preloadAxe(page);
    for (const [route, ready] of states) {
      await page.setViewportSize({ width: 1280, height: 720 });
      await open(route);
      if (ready) await page.locator(ready).first().waitFor();
      faults.push(...(await accessibilityFaults(page)).map((fault) => `/${route} ${fault}`));
      await page.setViewportSize({ width: 360, height: 700 });
      if ((await page.evaluate(() => document.documentElement.scrollWidth)) > 360) faults.push(`/${route} is too wide`);
    }
    await axe.dispose();
    expect(states.length).toBeGreaterThan(15);
    expect(faults).toEqual([]);
  });

  test('an unknown address gets the 404 page', async () => {
    const response = await fetch(`${site.url}datasets/nope/`);
    expect([response.status, await response.text()]).toEqual([404, expect.stringContaining('Page not found')]);
  });
});
