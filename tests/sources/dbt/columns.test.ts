import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { after, columns, fieldsIn, importDbt, importFrom, model, source, writeDbt } from '../../support/dbt.ts';
import { catalogOf } from '../../support/project.ts';

const raw = source('orders');
const staging = (list, more) =>
  model('stg', { ...after(raw), raw_code: `select ${list} from {{ source('app', 'orders') }}`, ...more });
const mart = model('mart', { ...after(staging()), raw_code: "select * from {{ ref('stg') }}" });
const TYPES = { id: 'int', total: 'numeric' };
const TABLES = { [raw.unique_id]: TYPES, 'model.shop.stg': TYPES, 'model.shop.mart': TYPES };

const cents = (body) => ({
  macros: {
    'macro.shop.cents': { macro_sql: '{{ adapter.dispatch("cents")() }}' },
    'macro.shop.default__cents': { macro_sql: body },
  },
});
const WITH_MACRO = "id, {{ cents('total') }} as total";
const originOf = (project, id) => project.catalog().get('dataset', id).origin;

/** A catalog after `dbt docs generate`, with target/ as `dbt clean` leaves it. */
async function afterFullImport(list = WITH_MACRO) {
  const project = catalogOf();
  const compiled = staging(list, { compiled_code: 'select id, total / 100 as total from db.raw.orders' });
  await importDbt(project, [raw, compiled, { ...mart, compiled_code: 'select * from db.main.stg' }], {
    tables: TABLES,
    ...cents('x'),
  });
  rmSync(project.path('target'), { recursive: true });
  return project;
}

test('a manifest that is only parsed changes nothing, even when it is for another target', async () => {
  const project = await afterFullImport();
  const nodes = [raw, staging(WITH_MACRO), mart];
  expect((await importDbt(project, nodes, cents('x'))).wrote).toBe(false);
  const elsewhere = nodes.map((node) => ({ ...node, database: 'ci', schema: node === raw ? 'raw' : 'pr_7' }));
  expect(await importDbt(project, elsewhere, cents('x'))).toMatchObject({
    wrote: false,
    notes: [expect.stringContaining('another dbt target')],
  });
});

test('a model that its config moves to another schema is moved', async () => {
  const project = await afterFullImport();
  await importDbt(
    project,
    [raw, staging(WITH_MACRO), { ...mart, schema: 'main_marts', config: { schema: 'marts' } }],
    cents('x'),
  );
  expect(project.catalog().get('dataset', 'mart').qualifiedName).toBe('db.main_marts.mart');
});

test('a changed model gets its columns from its SQL, keeps their types, and its readers follow', async () => {
  const project = await afterFullImport();
  const nodes = [raw, staging('id, 1 as one'), mart];
  await importDbt(project, nodes);
  for (const id of ['stg', 'mart']) {
    expect(Object.values(fieldsIn(project, id))).toMatchObject([
      { name: 'id', type: 'integer' },
      { name: 'one', type: null },
    ]);
    expect(originOf(project, id).columnsFrom).toBe('code');
  }
  expect((await importDbt(project, nodes)).wrote).toBe(false);
});

test('a change to a macro behind a dispatch discards the compiled SQL', async () => {
  const project = await afterFullImport();
  await importDbt(project, [raw, staging(WITH_MACRO), mart], cents('y'));
  expect(project.catalog().get('dataset', 'stg').compiledSql).toBeUndefined();
  expect(fieldsIn(project, 'stg').total.untraced).toBe(true);
});

test('a changed model whose columns cannot be worked out keeps the earlier ones, and says so', async () => {
  const project = await afterFullImport();
  const { notes } = await importDbt(project, [raw, staging('{% for c in all() %} {{ c }} {% endfor %}'), mart]);
  expect(Object.keys(fieldsIn(project, 'stg'))).toEqual(['id', 'total']);
  expect(originOf(project, 'stg').columnsFrom).toBe('earlier');
  expect(fieldsIn(project, 'stg').total).toMatchObject({ upstream: ['app.orders#total'], untraced: true });
  expect(notes.at(-1)).toContain('all the columns of 1 dataset: stg.');
});

test('a contract tells the columns and types of such a model', async () => {
  const project = await afterFullImport();
  const contract = { config: { contract: { enforced: true } }, columns: columns({ id: { data_type: 'text' } }) };
  await importDbt(project, [raw, staging('{{ all() }}', contract), mart]);
  expect(Object.values(fieldsIn(project, 'stg'))).toMatchObject([{ name: 'id', type: 'string' }]);
});

test('a catalog.json that an earlier run left does not bring back a dropped column', async () => {
  const project = await afterFullImport();
  writeDbt(project, [raw, staging('id'), mart], { tables: TABLES, metadata: { generated_at: '2026-02-02T00:00:00Z' } });
  const catalog = {
    ...JSON.parse(project.read('target/catalog.json')),
    metadata: { generated_at: '2026-02-01T00:00:00Z' },
  };
  project.write({ 'target/catalog.json': JSON.stringify(catalog) });
  await importFrom(project);
  expect(Object.keys(fieldsIn(project, 'mart'))).toEqual(['id']);
  expect((await importFrom(project)).wrote).toBe(false);
});

test("the warehouse's comments outlast a parse, and a description that dbt drops does not", async () => {
  const project = catalogOf();
  writeDbt(project, [staging('id, total', { columns: columns({ total: { description: 'From dbt.' } }) })]);
  const table = {
    metadata: { comment: 'Table.' },
    columns: { id: { type: 'int', comment: 'Key.' }, total: { type: 'int' } },
  };
  await importFrom(project.write({ 'target/catalog.json': JSON.stringify({ nodes: { 'model.shop.stg': table } }) }));
  rmSync(project.path('target/catalog.json'));
  await importDbt(project, [staging('id, total')]);
  expect(project.catalog().get('dataset', 'stg')).toMatchObject({
    description: 'Table.',
    fields: [{ description: 'Key.' }, { description: '' }],
  });
});

test('a column that is only documented is no column, and is reported with its file', async () => {
  const project = catalogOf();
  await importDbt(project, [
    raw,
    staging('id', { columns: columns({ gone: {} }), patch_path: 'shop://models/schema.yml' }),
  ]);
  expect(Object.keys(fieldsIn(project, 'stg'))).toEqual(['id']);
  expect(originOf(project, 'stg')).toMatchObject({ staleColumns: ['gone'], docsPath: 'models/schema.yml' });
});

test('errors in catalog.json are passed on', async () => {
  const project = writeDbt(catalogOf(), [raw]).write({
    'target/catalog.json': '{"nodes": {}, "errors": ["No access to raw."]}',
  });
  expect((await importFrom(project)).notes[0]).toContain('No access to raw.');
});

test("a snapshot has its query's columns and dbt's own", async () => {
  const project = catalogOf();
  const config = { unique_key: 'id', snapshot_meta_column_names: { dbt_valid_to: 'until' } };
  await importDbt(project, [raw, staging('id', { resource_type: 'snapshot', config })]);
  expect(Object.keys(fieldsIn(project, 'stg'))).toEqual([
    'id',
    'dbt_scd_id',
    'dbt_updated_at',
    'dbt_valid_from',
    'until',
  ]);
});

test.each([
  ['UTF-8', Buffer.from('id,"größe"\n1,2\n')],
  ['a BOM and CRLF', Buffer.from('\ufeffid,größe\r\n1,2\r\n')],
  ['UTF-16', Buffer.from('\ufeffid,größe\r\n1,2\r\n', 'utf16le')],
])('a seed in %s has the columns of its header', async (_, bytes) => {
  const project = catalogOf().write({ 'seeds/a.csv': bytes });
  await importDbt(project, [model('a', { resource_type: 'seed', original_file_path: 'seeds/a.csv' })]);
  expect(Object.keys(fieldsIn(project, 'a'))).toEqual(['id', 'größe']);
});

test("a seed's path cannot lead out of the project", async () => {
  const [project, other] = [catalogOf(), catalogOf().write({ 'a.csv': 'secret\n' })];
  const original_file_path = `${'../'.repeat(20)}${other.path('a.csv')}`;
  await importDbt(project, [model('a', { resource_type: 'seed', original_file_path })]);
  expect(fieldsIn(project, 'a')).toEqual({});
});
