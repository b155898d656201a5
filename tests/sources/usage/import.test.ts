import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { countUsage, UsageCounts } from '../../../src/sources/usage/importer.ts';
import { QueryReader } from '../../../src/sources/usage/query-use.ts';
import { lines } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';
import { holds } from '../../support/seeded.ts';

function shop(platform = 'snowflake') {
  const table = (name, fields) =>
    `platform: ${platform}\nqualifiedName: ${name}\nfields: [${fields.map((field) => `{ name: ${field} }`)}]`;
  return catalogOf({
    'datasets/orders.yaml': table('shop.marts.orders', ['id', 'user_id', 'region', 'total']),
    'datasets/users.yaml': table('shop.marts.users', ['id', 'region', 'email', 'invited_by']),
    'datasets/dev_users.yaml': table('shop.dev.users', ['id']),
    'datasets/plays.yaml': `${table('shop.events.plays', ['ms, type: integer, friendly: PLAY_TIME'])}\nraw: { table: t, column: c }`,
  });
}

const project = shop();
const catalog = project.catalog();

async function counted(name, content, from = catalog) {
  const notes = [];
  project.write({ [name]: content });
  const options = { base: project.dir, note: (text) => notes.push(text), onProgress() {} };
  return { ...(await countUsage(from, [name], options)), notes };
}

function summary(datasets) {
  const join = ({ dataset, keys }) => `${dataset}(${keys.map(({ field, otherField }) => `${field}=${otherField}`)})`;
  return datasets
    .map(({ dataset, fields = [], joins = [] }) =>
      [`${dataset}:`, ...fields.map(({ name }) => name), ...joins.map(join)].join(' '),
    )
    .join('; ');
}

const JOINED = 'orders: user_id users(user_id=id); users: id orders(id=user_id)';
const QUERIES = [
  ['select * from orders', 'orders:'],
  ['select TOTAL, total + 1 from SHOP.MARTS.ORDERS where region = 1 order by id', 'orders: id region total'],
  ['select 1 from orders o join users u on u.id = o.user_id', JOINED],
  ['select 1 from users, orders where (user_id::text = users.id and 1 = 1)', JOINED],
  ['with p as (select user_id as who from orders) select 1 from p join users on who = id', JOINED],
  ['select 1 from users u where exists (select 1 from orders where user_id = u.id)', JOINED],
  [
    'select 1 from orders join users using (region)',
    'orders: region users(region=region); users: region orders(region=region)',
  ],
  [
    'select 1 from orders o join users u on u.id = o.user_id and o.region = u.region',
    'orders: region user_id users(region=region,user_id=id); users: id region orders(id=user_id,region=region)',
  ],
  ['select 1 from users a join users b on a.invited_by = b.id', 'users: id invited_by users(invited_by=id)'],
  ['select 1 from orders o join users u on u.id = o.user_id + 1 or u.id = o.id', 'orders: id user_id; users: id'],
  ['select 1 from orders where id = user_id', 'orders: id user_id'],
  ['with orders as (select id from dev.users) select * from orders', 'dev_users: id'],
  ['insert into users select total from orders', 'orders: total'],
  ['select play_time from events.plays', 'plays: ms'],
  ["select 'from users', secret from orders join other.place.users on 1 = 1 -- from users", 'orders:'],
];

test.each(QUERIES)('%s', async (sql, expected) => {
  const { datasets } = await counted(
    'log.jsonl',
    lines([{ QUERY_TEXT: sql, DATABASE_NAME: 'SHOP', SCHEMA_NAME: 'MARTS' }]),
  );
  expect(summary(datasets)).toBe(expected);
});

const SQL = 'select total,\n  "region" from shop.marts.orders -- é';
test.each([
  [
    'snowflake',
    1,
    [
      { QUERY_TEXT: SQL, EXECUTION_STATUS: 'SUCCESS' },
      { QUERY_TEXT: SQL, EXECUTION_STATUS: 'FAIL' },
    ],
  ],
  [
    'databricks',
    1,
    ['FINISHED', 'CANCELED'].map((execution_status) => ({
      statement_text: 'select total from `shop`.marts.orders',
      execution_status,
    })),
  ],
  ['postgres', 1236, ['1,234', 2].map((calls) => ({ query: 'select total from orders where id = $1', calls }))],
  [
    'bigquery',
    1,
    [
      { statement_type: 'SELECT', error_result: null },
      { statement_type: 'SCRIPT', error_result: null },
      { statement_type: 'SELECT', error_result: { reason: 'stopped' } },
    ].map((row) => ({ project_id: 'shop', query: 'select total from `marts.orders`', ...row })),
  ],
])('the log of %s is read as CSV and as JSON Lines, without what failed', async (platform, queries, rows) => {
  const from = shop(platform).catalog();
  const { datasets } = await counted('log.jsonl', lines(rows), from);
  expect(datasets).toMatchObject([{ dataset: 'orders', queries }]);
  expect(datasets[0].fields).toContainEqual({ name: 'total', queries });
  expect((await counted('log.csv', Papa.unparse(rows), from)).datasets).toEqual(datasets);
});

const ROWS = ['2026-03-09 10:00', '2026-03-02 09:00'].map((time) => ({ START_TIME: time, QUERY_TEXT: SQL }));
test.each([
  ['log.csv', `\ufeffQuery history\r\n\r\n${Papa.unparse(ROWS, { delimiter: ';' })}`],
  ['log.csv', Buffer.from(`\ufeff${Papa.unparse(ROWS, { delimiter: '\t' })}`, 'utf16le')],
  ['log.csv', Buffer.from(Papa.unparse(ROWS), 'latin1')],
  ['log.json', JSON.stringify(ROWS, null, 2)],
  ['log.jsonl.gz', gzipSync(lines(ROWS))],
])('a log reads the same however it was saved (%#)', async (name, content) => {
  expect(await counted(name, content)).toMatchObject({
    datasets: [{ dataset: 'orders', queries: 2, from: '2026-03-02', to: '2026-03-09' }],
    notes: [],
  });
});

test('a day that could be read in two ways is left out, with a note', async () => {
  expect(await counted('log.csv', 'start_time,query_text\n01/02/2026,select 1 from orders')).toMatchObject({
    datasets: [{ queries: 1, from: undefined }],
    notes: [expect.stringMatching(/YYYY-MM-DD.*log.csv:2/)],
  });
});

test('the counts do not depend on the order of the queries', () => {
  const reader = new QueryReader(catalog, undefined);
  const texts = [...QUERIES.map(([sql]) => sql), 'select 1 from users a join users b on a.id = b.invited_by'];
  const countsOf = (order) => {
    const counts = new UsageCounts();
    for (const text of order) counts.add(reader.read({ text, database: 'shop', schema: 'marts' }), 1);
    return counts.result();
  };
  return holds(fc.shuffledSubarray(texts, { minLength: texts.length }), (order) => {
    expect(countsOf(order)).toEqual(countsOf(texts));
  });
});

test('a file with no header is refused, and not quoted', async () => {
  const { message } = await counted('headless.csv', 'zuser,01/02/2026,select zcolumn from orders\n').catch(
    (error) => error,
  );
  expect(message).toContain('headless.csv has no column of queries');
  expect(message).not.toMatch(/zuser|zcolumn/);
});

test('the command stores counts, and no query, value or user reaches a file or a message', () => {
  const own = shop().write({
    'log.jsonl': lines([
      { user_name: 'zuser', query_text: "select total as zalias, zcolumn from orders, ztable where region = 'zvalue'" },
      { user_name: 'zuser', query_text: "select 'zvalue' from from zbroken" },
      { user_name: 'zuser', query_text: 'select id from users' },
      '{"query_text": "select zcut',
    ]),
    'elsewhere.csv': 'query_text\nselect 1 from ztable\n',
  });
  const runs = [own.run('import', 'usage', 'log.jsonl')];
  expect(runs[0].stdout).toContain('Read 3 queries, of which 1 used 1 dataset');
  expect(runs[0].stderr).toMatch(
    /not well formed.*log.jsonl:4.*cannot be parsed.*log.jsonl:2.*several datasets.*log.jsonl:3/s,
  );
  expect(own.catalog().get('dataset', 'orders').usage).toMatchObject({ queries: 1, fields: [{}, { name: 'total' }] });

  const stored = own.snapshot('catalog');
  runs.push(own.run('import', 'usage', 'elsewhere.csv'));
  expect(runs.slice(1)).toMatchObject([
    { status: 1, stderr: expect.stringContaining('No query reads a dataset of the catalog on snowflake') },
  ]);
  expect(own.snapshot('catalog')).toEqual(stored);
  expect(JSON.stringify([runs, stored])).not.toMatch(/z(user|alias|column|table|value|broken|cut)/);
});
