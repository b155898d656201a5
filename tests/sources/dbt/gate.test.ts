import { describe, expect, test } from 'vitest';
import { after, columns, importDbt, model, source } from '../../support/dbt.ts';
import { catalogOf } from '../../support/project.ts';

const FILES = {
  'teams/finance.yaml': '{}',
  'datasets/mart.yaml': 'tier: P0\nowners: [finance]\ndescription: Money.\n',
};
const typed = (list) => Object.fromEntries(list.split(', ').map((name) => [name, 'int']));
const raw = source('orders');
const stg = (list, more) =>
  model('stg', { ...after(raw), compiled_code: `select ${list} from db.raw.orders`, ...more });
const reader = (name, parent, compiled_code, more) => model(name, { ...after(parent), compiled_code, ...more });
const ALL = 'id, total, region';

/** What `validate --since` makes of a change from one list of the staging model's columns to another. */
async function judge(importWith, before, now) {
  const project = catalogOf(FILES);
  await importWith(project, before);
  for (const command of ['init', 'add .', 'commit -m Base']) project.git(...command.split(' '));
  await importWith(project, now);
  const { status, stdout, stderr } = project.run('validate', '--since', 'HEAD');
  return { status, output: stdout + stderr };
}

const withReaders = (readers, more) => (project, list) =>
  importDbt(project, [raw, stg(list, more), ...readers], {
    tables: { [raw.unique_id]: typed(ALL), 'model.shop.stg': typed(list) },
  });
const STOPPED = { status: 1, output: expect.stringMatching(/mart.*finance/s) };

test('a column that leaves the SQL and stays in the schema file is a breaking change', async () => {
  const steps = withReaders([reader('mart', stg(), 'select id, total from db.main.stg')], {
    columns: columns({ total: {} }),
  });
  expect(await judge(steps, ALL, 'id')).toEqual(STOPPED);
});

test('a column that a reader both selects and filters on reaches all that is made from that reader', async () => {
  const middle = reader('middle', stg(), `select ${ALL} from db.main.stg where region = 1`);
  const mart = reader('mart', middle, 'select sum(total) as eu_total from db.main.middle');
  expect(await judge(withReaders([middle, mart]), ALL, 'id, total')).toEqual(STOPPED);
});

test('a column that nothing reads can be dropped above an ephemeral model', async () => {
  const sql = 'select id, total from db.main.stg';
  const middle = reader('middle', stg(), sql, { config: { materialized: 'ephemeral' } });
  const mart = reader('mart', middle, `with __dbt__cte__middle as (${sql}) select id, total from __dbt__cte__middle`);
  expect((await judge(withReaders([middle, mart]), ALL, 'id, total')).status).toBe(0);
});

test("a column is removed although another project's source still lists it", async () => {
  const listed = source('stg', { package_name: 'web', schema: 'main', columns: columns({ id: {}, total: {} }) });
  const mart = reader('mart', listed, 'select id, total from db.main.stg', { package_name: 'web' });
  async function steps(project, list) {
    await withReaders([])(project, list);
    const tables = { [listed.unique_id]: typed('id, total') };
    await importDbt(project, [listed, mart], { tables, metadata: { project_name: 'web' } });
  }
  expect(await judge(steps, 'id, total', 'id')).toEqual(STOPPED);
});

/** A project as `dbt parse` gives it, in which the mart reads `middle`. */
const parsed = (project, middle, options) => {
  const code = "select id, total from {{ source('app', 'orders') }}";
  const mart = model('mart', { ...after(middle), raw_code: `select id, total from {{ ref('${middle.name}') }}` });
  const nodes = [raw, { raw_code: code, ...after(raw), ...middle }, mart];
  return importDbt(project, nodes, { tables: { [raw.unique_id]: typed(ALL) }, ...options });
};

test.each([
  ['is renamed together with its reader', model('stg_orders')],
  ['gains versions', model('stg', { version: 1, latest_version: 1, alias: 'stg_v1' })],
])('a model that %s stops nothing', async (_, changed) => {
  expect((await judge(parsed, model('stg'), changed)).status).toBe(0);
});

test('a changed model whose columns cannot be worked out is said to be not checked', async () => {
  const changed = model('stg', {
    raw_code: "select {{ all_of(source('app', 'orders')) }} from {{ source('app', 'orders') }}",
  });
  expect(await judge(parsed, model('stg'), changed)).toEqual({
    status: 0,
    output: expect.stringMatching(/"stg" was not checked.*dbt compile/),
  });
});

describe('a model is not checked, at the tier of the mart that it feeds,', () => {
  const withColumns = (list) => model('stg', { raw_code: `select ${list} from {{ source('app', 'orders') }}` });
  const notChecked = (why) => ({
    status: 0,
    output: expect.stringMatching(`not checked, as ${why}.*mart \\(P0, owned by finance`),
  });

  test('when it starts to read a column that does not exist', async () => {
    const result = await judge(parsed, model('stg'), withColumns('id, totl as total'));
    expect(result).toEqual(notChecked('it reads app.orders#totl'));
  });

  test.each([
    ['a macro', { macros: { 'macro.shop.net': { macro_sql: 'new' } } }],
    ['a var', { metadata: { fieldbook_changed_vars: ['rate'] } }],
  ])('when %s that makes one of its columns changes', async (_, changed) => {
    const stg = withColumns("id, {{ net('total', var('rate')) }} as total");
    expect(await judge((project, options) => parsed(project, stg, options), {}, changed)).toEqual(
      notChecked('a macro or variable'),
    );
  });
});
