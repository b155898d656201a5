import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { KINDS } from '../../../src/core/model/kinds.ts';
import { summaryOf } from '../../../src/lib/search/search.ts';
import { searchInMemory, stopIndexer } from '../../../src/site/search/pagefind.ts';
import { catalogOf } from '../../support/project.ts';
import { shop } from './catalog.ts';

const project = shop();
let search;
beforeAll(async () => {
  search = await searchInMemory(project.catalog());
});
afterAll(stopIndexer);

const resultsOf = async (query, asking) => search.results((await search.ask(query, asking)).hits);
const placesOf = async (query, asking) =>
  (await resultsOf(query, asking)).map(({ id, field }) => (field ? `${id}#${field}` : id));

test.each([
  ['an exact name, above a higher tier that says it more often', 'orders', 'orders'],
  ['camel case', 'orderItems', 'order_items'],
  ['words in any order', 'items order', 'order_items'],
  ['words run together', 'orderitems', 'order_items'],
  ['prefixes', 'ite ord', 'order_items'],
  ['a qualified name', 'db.shop.orders', 'orders'],
  ['the end of one', 'shop.orders', 'orders'],
  ["dbt's ref", "{{ ref('order_items', v=2) }}", 'order_items'],
  ["dbt's source", 'source("erp", "stg_orders")', 'stg_orders'],
  ['swapped letters', 'odrers', 'orders'],
  ['swapped first letters', 'roders', 'orders'],
  ['a wrong first letter', 'prders', 'orders'],
  ['a lost first letter', 'rders', 'orders'],
  ['a letter too many', 'stg_orrders', 'stg_orders'],
  ['a swap across a separator', 'ordei_rtems', 'order_items'],
  ['a typo among reordered words', 'itmes order', 'order_items'],
  ['a typo in a prefix', 'psotco', 'orders#buyer.address.postcode'],
  ['a real word, above the name that it resembles', 'cable', 'wiring'],
  ['a field', 'orderId', 'orders#order_id'],
  ['a field with a typo', 'parent_ordr_id', 'stg_orders#parent_order_id'],
  ['a field with a symbol', '$insert_id', 'table#$insert_id'],
  ['a field without its accent', 'cafe größe', 'table#café_größe'],
  ['a nested field', 'address.postcode', 'orders#buyer.address.postcode'],
  ['a reference', 'orders#status', 'orders#status'],
  ['a qualified reference', 'db.shop.orders.status', 'orders#status'],
  ['a reference half typed', 'orders.sta', 'orders#status'],
  ['a value definition', 'courier', 'orders#status'],
  ["a field's term", 'attrition postcode', 'orders#buyer.address.postcode'],
  ['a tag and an owner', 'gilded desk', 'orders'],
  ['docs', 'walrus', 'orders'],
  ['a question with other endings', 'which purchases were sent back by couriers', 'orders#status'],
  ['a job title', 'cartographer', 'kim'],
  ["a form's question", 'provenance', 'audit'],
  ["a property's value", 'decade', 'retention'],
  ["a version's alias", 'champion', 'scorer_1'],
  ["a name and a version's label", 'scorer 1.9', 'scorer_1'],
  ['a version set and an alias', 'scoring@champion', 'scorer_1'],
  ['a deprecated dataset by its exact name', 'a_old', 'a_old'],
])('finds %s', async (_, query, first) => {
  expect((await placesOf(query))[0]).toBe(first);
});

test('a friendly name leads to its own page, then to the fields that have it', async () => {
  const places = await placesOf('takings');
  expect(places[0]).toBe('TAKINGS');
  expect(places).toContain('orders#amt');
});

test('every entity of every kind is found first by its name', async () => {
  const { entities } = project.catalog();
  expect(new Set(entities.map(({ kind }) => kind))).toEqual(new Set(KINDS));
  for (const { name } of entities) expect((await resultsOf(name))[0].name).toBe(name);
});

test.each([
  ['popularity', 'heron', ['b_busy', 'a_quiet']],
  ['tier', 'otter', ['b_high', 'a_low']],
  ['deprecation', 'badger', ['b_new', 'a_old']],
  ['the latest version', 'scorer', ['scorer_2', 'scorer_1']],
])('%s decides between equal matches', async (_, query, order) => {
  expect((await placesOf(query)).slice(0, 2)).toEqual(order);
});

test.each([
  ['"order_id"', ['orders#order_id', 'order_items']],
  ['"row for each purchase"', ['orders']],
  ['"each row for purchase"', []],
  ['"odrers"', []],
  ['"order_ite"', []],
])('%s matches exactly', async (query, places) => {
  expect(await placesOf(query)).toEqual(places);
});

test.each([
  ['heron', /^2 results$/],
  ['heron_zzzz', /^Nothing matches “zzzz”. 2 near matches without it\.$/],
  ['hreon', /^Nothing matches “hreon”. 2 near matches for “heron”\.$/],
  ['heron otter', /^Nothing matches “heron otter” in full. 4 near matches\.$/],
  ['zzzz', /^Nothing matches “zzzz”. Check/],
  ['%%', /^Nothing matches “%%”/],
])('the summary for %s says how near the hits are', async (query, summary) => {
  expect(summaryOf(await search.ask(query))).toMatch(summary);
});

test('an excerpt is the passage that matched, cut around the marked words', async () => {
  const [{ excerpt }] = await resultsOf('walruses');
  expect(excerpt).toEqual([expect.stringMatching(/^….{30,70}$/), 'walrus', expect.stringMatching(/^\. More.*…$/)]);
  expect((await resultsOf('gilded desk'))[0].excerpt).toEqual(['Tags: ', 'Gilded', '']);
});

test('stopping early gives the start of the whole ranking', async () => {
  for (const query of ['orders', 'order', 'status', 'odrers', 'cable', 'order id']) {
    const whole = await placesOf(query);
    for (const enough of [1, 2, 5]) {
      expect((await placesOf(query, { enough })).slice(0, enough)).toEqual(whole.slice(0, enough));
    }
  }
});

describe('filters', () => {
  const countsOf = (choices) => Object.fromEntries(choices.map(({ value, count }) => [value, count]));

  test('values of one facet widen, and facets narrow each other', async () => {
    expect(await placesOf('', { filters: { tier: ['P1', 'P2'] } })).toEqual(['b_high', 'orders']);
    expect(await placesOf('', { filters: { tier: ['P1', 'P2'], tag: ['gold'] } })).toEqual(['orders']);
  });

  test('a domain takes in those below it', async () => {
    expect(await placesOf('order', { filters: { domain: ['trade'], platform: ['snowflake'] } })).toContain('orders');
  });

  test('each count is what choosing that value would find', async () => {
    const filters = { owner: ['sales'], kind: ['dataset'] };
    const { choices } = await search.ask('order', { filters });
    expect(countsOf(choices.owner)).toMatchObject({ kim: 1 });
    for (const [facet, listed] of Object.entries(choices)) {
      for (const { value, count } of listed) {
        expect((await search.ask('order', { filters: { ...filters, [facet]: [value] } })).hits).toHaveLength(count);
      }
    }
  });

  test('a value that nothing has finds nothing, and can be taken off', async () => {
    const answer = await search.ask('orders', { filters: { tag: ['gone'] } });
    expect(answer.choices.tag).toContainEqual({ value: 'gone', label: 'gone', count: 0, chosen: true });
    expect(summaryOf(answer)).toBe('Nothing matches “orders” with these filters. Try fewer filters.');
  });
});

test('an empty catalog finds nothing', async () => {
  expect((await (await searchInMemory(catalogOf().catalog())).ask('orders')).hits).toEqual([]);
});

describe('the command', () => {
  test('prints the same ranking, as JSON or as lines', async () => {
    const hits = project.json('search', 'sent', 'back', 'orders');
    expect(hits.map(({ id }) => id)).toEqual((await resultsOf('sent back orders')).map(({ id }) => id));
    expect(hits[0]).toMatchObject({ kind: 'dataset', id: 'orders', field: 'status', tier: 'P2', near: false });
    expect(project.run('search', 'status', '--owner', 'sales', '--limit', '1').stdout).toMatch(
      /^dataset:orders#status {2}P2 {2}Sales desk {2}How far it has got.*\n$/,
    );
  });

  test('names a misspelt filter', () => {
    expect(project.run('search', 'orders', '--tag', 'glod')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean "gold"?'),
    });
  });
});
