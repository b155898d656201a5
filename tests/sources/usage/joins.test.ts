import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { Site } from '../../../src/site/data/site.ts';
import { catalogOf } from '../../support/project.ts';

function hintsIn(datasets, more = {}) {
  const files = Object.entries(datasets).map(([id, fields]) => [
    `datasets/${id}.yaml`,
    JSON.stringify({ platform: 'duckdb', ...(Array.isArray(fields) ? { fields } : fields) }),
  ]);
  const catalog = catalogOf({ ...Object.fromEntries(files), ...more }).catalog();
  const { joins } = new Site(catalog, '/');
  return (id) => joins.of(catalog.get('dataset', id));
}

const summary = (hints) =>
  hints.map(
    ({ other, keys, reasons }) => `${other.id} ${keys.map((key) => `${key.field}=${key.otherField}`)}: ${reasons}`,
  );
const key = (name) => ({ name, primaryKey: true });

test('logged joins come first, then declared keys from both sides, then guesses; stale ones are left out', () => {
  const logged = (dataset, queries, field, otherField) => ({ dataset, queries, keys: [{ field, otherField }] });
  const hints = hintsIn(
    {
      orders: [
        key('id'),
        { name: 'buyer', references: 'dataset:users#id' },
        { name: 'seller', references: 'users#id' },
        { name: 'storeId' },
      ],
      users: [key('id')],
      dim_stores: [{ name: 'id' }],
      refunds: [{ name: 'of', references: 'orders#id' }],
    },
    {
      'generated/usage/orders.yaml': JSON.stringify({
        dataset: 'orders',
        queries: 9,
        joins: [logged('gone', 9, 'id', 'id'), logged('users', 8, 'dropped', 'id'), logged('users', 7, 'seller', 'id')],
      }),
    },
  );
  expect(summary(hints('orders'))).toEqual([
    'users seller=id: 7 queries,declared key',
    'users buyer=id: declared key',
    'refunds id=of: declared key',
    'dim_stores storeId=id: guess: shared identifier',
  ]);
});

test.each([
  ['two bare ids', [{ name: 'id' }], [{ name: 'id' }]],
  ['two primary keys of one name', [key('event_id')], [key('event_id')]],
  ['fields that identify nothing', [{ name: 'status' }], [{ name: 'status' }]],
  ['text and a number', [{ name: 'user_id', type: 'string' }], [{ name: 'user_id', type: 'integer' }]],
  ['a field and its copy', [{ name: 'user_id', upstream: ['b#user_id'] }], [{ name: 'user_id' }]],
  ['two platforms', [{ name: 'user_id' }], { platform: 'kafka', fields: [{ name: 'user_id' }] }],
])('no join is guessed from %s', (_, a, b) => {
  expect(hintsIn({ a, b })('a')).toEqual([]);
});

test('guesses are few, and none come from an identifier that everything has', () => {
  const many = Array.from({ length: 30 }, (_, n) => [
    `d${n}`,
    [{ name: 'tenant_id' }, { name: n < 9 ? 'trip_id' : 'x' }],
  ]);
  const hints = hintsIn(Object.fromEntries(many));
  expect(hints('d0').map(({ keys }) => keys[0].field)).toEqual(['trip_id', 'trip_id', 'trip_id']);
  expect(hints('d20')).toEqual([]);
});

test('the SQL runs, with a key of two fields, a nested field and awkward names', async () => {
  const [{ sql }] = hintsIn({
    lines: {
      qualifiedName: 'main.order "lines"',
      fields: [
        { name: 'a; b', references: 'lots#x' },
        { name: 's.k', references: 'lots#y' },
      ],
    },
    lots: [key('x'), key('y')],
  })('lines');
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`create table "order ""lines""" as select 1 as "a; b", {k: 2} as s;
    create table lots as from (values (1, 2), (1, 3), (4, 2)) t (x, y)`);
  expect((await connection.runAndReadAll(sql)).getRowObjectsJS()).toMatchObject([{ x: 1, y: 2 }]);
});

test.each([
  ['duckdb', 'FROM "order" o\nJOIN "user" u\n  ON o."group" = u.s."to"'],
  ['snowflake', 'FROM "ORDER" o\nJOIN "USER" u\n  ON o."GROUP" = u.s:"to"'],
  ['bigquery', 'FROM `order` o\nJOIN `user` u\n  ON o.`group` = u.s.`to`'],
])('reserved words are quoted on %s', (platform, expected) => {
  const [{ sql }] = hintsIn({
    order: { platform, fields: [{ name: 'group', references: 'user#s.to' }] },
    user: { platform, fields: [{ name: 's.to' }] },
  })('order');
  expect(sql).toContain(expected);
});

test('raw records are joined through their view, and not on a field that it withholds', () => {
  const fields = [
    { name: 'u', friendly: 'USER_ID', references: 'users#id' },
    { name: 'm', friendly: 'MAIL', personal: true, references: 'users#mail' },
  ];
  const hints = hintsIn({ plays: { raw: { table: 't', column: 'c' }, fields }, users: [key('id'), { name: 'mail' }] });
  expect(hints('plays').map(({ sql }) => sql)).toEqual([expect.stringMatching(/ON p\."USER_ID" = u\.id/i), undefined]);
});
