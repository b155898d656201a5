import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import { describe, expect, test } from 'vitest';
import { runImport } from '../../src/sources/run-import.ts';
import { readWarehouseSources } from '../../src/sources/warehouse/importer.ts';
import { importFrom } from '../support/dbt.ts';
import { emptyPostgres, inDuckDbFile } from '../support/engines.ts';
import { CHECKOUT, CLI, catalogOf, ENV } from '../support/project.ts';

async function load(project, source, options = {}) {
  for (const each of await readWarehouseSources([source].flat(), project.catalog(), options))
    runImport(project.catalog().stored, each);
  expect(project.problems()).toEqual([]);
  return project.catalog();
}

const SHOP = `
  CREATE SCHEMA shop;
  CREATE TABLE shop.customers (region text, id int, "Full.Name" text NOT NULL, PRIMARY KEY (region, id));
  CREATE TABLE shop.orders (id bigint PRIMARY KEY, who int, area text, total numeric(9,2), FOREIGN KEY (area, who) REFERENCES shop.customers (region, id));
  CREATE VIEW shop.big AS SELECT id AS order_id FROM shop.orders WHERE total > 100 AND area NOT IN ('north', 'wren@mail.example.com');
  COMMENT ON TABLE shop.orders IS 'One row an order.';
  COMMENT ON COLUMN shop.orders.id IS 'It''s the key: #1.';`;

function expectShop(catalog, database) {
  expect(catalog.get('dataset', 'big').sql).toMatch(/'north'.*'\[withheld\]'/);
  expect(catalog.get('dataset', 'orders')).toMatchObject({
    qualifiedName: `${database}.shop.orders`,
    container: `${database}.shop`,
    subtype: 'table',
    description: 'One row an order.',
    fields: [
      { name: 'id', type: 'integer', primaryKey: true, description: "It's the key: #1." },
      { name: 'who', references: 'customers#id' },
      { name: 'area', references: 'customers#region' },
      { name: 'total', type: 'number' },
    ],
  });
  expect(catalog.get('dataset', 'customers').fields[2]).toMatchObject({ name: '"Full.Name"', nullable: false });
  expect(catalog.get('dataset', 'big')).toMatchObject({
    subtype: 'view',
    upstream: ['orders'],
    dependsOn: ['orders#area', 'orders#total'],
    fields: [{ descriptionFrom: 'orders#id' }],
  });
  expect(catalog.get('dataset', 'big').untraced).toBeFalsy();
  expect(catalog.get('container', `${database}.shop`).parent).toBe(database);
}

test('PostgreSQL is read over a socket, and its password is neither written nor printed', async () => {
  const db = await emptyPostgres();
  await db.exec(
    `${SHOP} CREATE TABLE shop.log (day date) PARTITION BY RANGE (day); CREATE TABLE shop.log_1 PARTITION OF shop.log DEFAULT;
    CREATE TYPE shop.context AS ENUM ('a'); CREATE DOMAIN shop.cents AS int; CREATE TYPE shop.place AS (x int);
    CREATE TABLE shop."Log" (day shop.context, paid shop.cents, at shop.place);
    CREATE VIEW shop.lower AS SELECT day FROM shop.log; CREATE VIEW shop.part AS SELECT day FROM shop.log_1;`,
  );
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0 });
  await server.start();
  const project = catalogOf();
  const address = server.getServerConn();
  const run = (url) =>
    new Promise((resolve) => {
      execFile(
        process.execPath,
        [CLI, 'import', 'warehouse', url],
        { cwd: project.dir, env: ENV },
        (error, stdout, stderr) => resolve(`${error?.code ?? 0} ${stdout}${stderr}`),
      );
    });
  const outputs = [await run(`postgres://postgres:hunter2@${address}/postgres`)];
  await server.stop();
  for (const url of [
    `postgres://u:hunter2@${address}/x`,
    `postgres://u:hunter2#1@${address}/x`,
    `mysql://u:hunter2@${address}`,
  ]) {
    outputs.push(await load(project, url).catch((error) => error.message));
  }

  expect(outputs).toEqual([
    expect.stringContaining('0 Read postgres database postgres: 4 tables, 3 views and 14 columns.'),
    expect.stringContaining('ECONNREFUSED'),
    expect.stringContaining('PGPASSWORD'),
    expect.stringContaining('neither a file nor'),
  ]);
  expect(JSON.stringify([outputs, project.snapshot()])).not.toContain('hunter2');
  const catalog = project.catalog();
  expectShop(catalog, 'postgres');
  expect(catalog.get('dataset', 'Log').fields.map(({ type }) => type)).toEqual(['string', 'integer', 'object']);
  for (const view of ['lower', 'part']) expect(catalog.get('dataset', view).upstream).toEqual(['shop.log']);
});

test('a DuckDB file is read, and a dropped table goes', async () => {
  const project = catalogOf();
  const change = async (sql) => {
    await inDuckDbFile(project.path('store.db'), sql);
    return load(project, project.path('store.db'));
  };
  expectShop(await change(SHOP), 'store');
  await expect(load(project, [project.path('store.db'), project.path('store.db')])).rejects.toThrow('--instance');
  expect((await change('DROP VIEW shop.big')).get('dataset', 'big')).toBeUndefined();
});

test('what a view takes from outside the database is untraced', async () => {
  const project = catalogOf();
  const file = project.path('store.db');
  await inDuckDbFile(
    file,
    `${SHOP} CREATE VIEW shop.mixed AS SELECT id, name FROM shop.orders, duckdb_settings() WHERE value = area`,
  );
  expect((await load(project, file)).get('dataset', 'mixed')).toMatchObject({
    untraced: true,
    dependsOn: ['orders#area'],
    fields: [{ upstream: ['orders#id'] }, { name: 'name', untraced: true }],
  });
});

test('a view keeps its lineage into a schema that is not read again', async () => {
  const project = catalogOf();
  const file = project.path('store.db');
  await inDuckDbFile(file, `${SHOP} CREATE SCHEMA report; CREATE VIEW report.keys AS SELECT id FROM shop.orders`);
  await load(project, file);
  const before = project.snapshot('catalog');
  expect((await load(project, file, { schema: ['report'] })).get('dataset', 'keys')).toMatchObject({
    upstream: ['orders'],
    fields: [{ upstream: ['orders#id'] }],
  });
  expect(project.snapshot('catalog')).toEqual(before);
});

describe('a CSV export', () => {
  const HEADER =
    'TABLE_CATALOG,TABLE_SCHEMA,TABLE_NAME,COLUMN_NAME,ORDINAL_POSITION,DATA_TYPE,NUMERIC_PRECISION,NUMERIC_SCALE,COMMENT\n';
  const ORDERS = `${HEADER}SHOP,MARTS,ORDERS,LOADED,2,NUMBER,38,0,"Rows, né\nlines"\nSHOP,MARTS,ORDERS,ORDER_ID,1,TEXT,,,Other words\nSHOP,INFORMATION_SCHEMA,TABLES,X,1,TEXT,,,\n`;
  const from = (content, project = catalogOf(), options = { platform: 'snowflake' }) =>
    load(project.write({ 'c.csv': content }), project.path('c.csv'), options);

  test.each([
    ['clean', ORDERS],
    [
      'from a spreadsheet',
      Buffer.from(`\ufeffColumns\n\n${ORDERS.replace(/,(?! )/g, ';')}`.replaceAll('\n', '\r\n'), 'utf16le'),
    ],
  ])('%s', async (_, content) => {
    expect((await from(content)).all('dataset')).toMatchObject([
      {
        id: 'orders',
        fields: [{ name: 'order_id' }, { name: 'loaded', type: 'integer', description: 'Rows, né\nlines' }],
      },
    ]);
  });

  test('in several files is read as one', async () => {
    const project = catalogOf().write({
      '1.csv': `${HEADER}SHOP,RAW,A,ID,1,TEXT,,,\nSHOP,RAW,B,ID,1,TEXT,,,\n`,
      '2.csv': `${HEADER}SHOP,RAW,B,DAY,2,DATE,,,\n`,
    });
    const catalog = await load(project, [project.path('1.csv'), project.path('2.csv')], { platform: 'snowflake' });
    expect(catalog.all('dataset')).toMatchObject([{ id: 'a' }, { id: 'b', fields: [{ name: 'id' }, { name: 'day' }] }]);
  });

  test("with Snowflake tables that differ only in case gives a dataset for each, and keeps the plain one's id and URN", async () => {
    const project = catalogOf();
    const [{ id, urn }] = (await from(ORDERS, project)).all('dataset');
    const [database, schema] = ORDERS.split('\n')[1].split(',');
    const catalog = await from(`${ORDERS}${database},${schema},orders,RAW,1,VARIANT,,,\n`, project);
    expect(catalog.all('dataset')).toMatchObject([
      { id, urn, fields: [{ name: 'order_id' }, { name: 'loaded' }] },
      { id: 'orders_quoted', qualifiedName: expect.stringMatching(/\."orders"$/), fields: [{ name: 'raw' }] },
    ]);
  });

  test('of one schema keeps what an earlier one had of another', async () => {
    const project = catalogOf();
    await from(ORDERS, project);
    const catalog = await from(`${HEADER}SHOP,RAW,ORDERS,ID,1,TEXT,,,\n`, project, { platform: 'snowflake' });
    expect(catalog.all('dataset').map(({ id }) => id)).toEqual(['orders', 'raw.orders']);
  });

  test.each(['dbt', 'the warehouse'])('and dbt give one dataset, with %s first', async (first) => {
    const project = catalogOf();
    const dbt = () => importFrom(project, join(CHECKOUT, 'catalog/samples/dbt'));
    if (first === 'dbt') await dbt();
    await from(ORDERS, project, first === 'dbt' ? {} : undefined);
    if (first !== 'dbt') await dbt();
    const [orders, ...others] = project
      .catalog()
      .all('dataset')
      .filter(({ qualifiedName }) => qualifiedName === 'shop.marts.orders');
    expect([others, orders.subtype, project.problems()]).toEqual([[], 'model', []]);
    expect(
      orders.fields.filter(({ name }) => /order_id|loaded/i.test(name)).map(({ description }) => description),
    ).toEqual(['Identifies the order.', 'Rows, né\nlines']);
  });

  test.each([
    ['a,b\n1,2\n', /c.csv:1 .*TABLE_NAME and COLUMN_NAME/],
    [`${ORDERS}SHOP,MARTS,ORDERS,,3\n`, /c.csv:6 .*no COLUMN_NAME/],
    [`${ORDERS}SHOP,MARTS,ORDERS,A,3,TEXT,,,"open\n`, /c.csv:6 .*never closed/],
  ])('that is damaged is refused: %#', (content, message) => expect(from(content)).rejects.toThrow(message));
});
