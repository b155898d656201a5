import { beforeAll, describe, expect, test } from 'vitest';
import { inDuckDbFile } from '../support/engines.ts';
import { peer } from './peer.ts';
import { shopProject } from './shop.ts';

const dbt = await peer('dbt');

describe.skipIf(dbt.missing)('a project that dbt has built on DuckDB', () => {
  let project, datasets;
  beforeAll(async () => {
    project = await shopProject();
    await dbt.run('dbt', ['build'], { cwd: project.dir });
    await dbt.run('dbt', ['docs', 'generate'], { cwd: project.dir });
    project.ok('import', 'dbt', 'target');
    datasets = project.catalog().all('dataset');
  });
  const query = (sql) => inDuckDbFile(project.path('shop.duckdb'), sql);
  const byTable = (read) => Object.fromEntries(datasets.map((dataset) => [dataset.qualifiedName, read(dataset)]));
  const TABLE = "concat_ws('.', table_catalog, table_schema, table_name)";

  test('imports as the tables and views that DuckDB holds', async () => {
    const held = await query(`SELECT ${TABLE}, table_type FROM information_schema.tables`);
    expect(held).toHaveLength(7);
    expect(datasets).toHaveLength(7);
    const kindOf = ({ customProperties }) => (customProperties?.materialized === 'view' ? 'VIEW' : 'BASE TABLE');
    expect(byTable(kindOf)).toEqual(Object.fromEntries(held));
  });

  test("imports with DuckDB's columns, in their order and with their types", async () => {
    const held = await query(`
      SELECT ${TABLE}, list([column_name, data_type] ORDER BY ordinal_position)
      FROM information_schema.columns GROUP BY ALL`);
    const columnsOf = ({ fields }) => fields.map(({ name, nativeType }) => [name, nativeType]);
    expect(byTable(columnsOf)).toEqual(Object.fromEntries(held));
  });

  test("gives each of DuckDB's types the matching type of the catalog", () => {
    const pairs = datasets.flatMap(({ fields }) => fields.map(({ nativeType, type }) => `${nativeType} is ${type}`));
    expect([...new Set(pairs)].sort()).toEqual([
      'BIGINT is integer',
      'BOOLEAN is boolean',
      'DATE is date',
      'DECIMAL(10,2) is number',
      'DECIMAL(38,2) is number',
      'DOUBLE is number',
      'INTEGER is integer',
      'TIMESTAMP is timestamp',
      'VARCHAR is string',
      'VARCHAR[] is array',
    ]);
  });

  test('imports as seeds, a source and models, with their lineage, and validates', () => {
    const imported = datasets.map(({ id, subtype, upstream }) => [id, [subtype, ...upstream.toSorted()]]);
    expect(Object.fromEntries(imported)).toEqual({
      customers: ['seed'],
      orders: ['seed'],
      'till.payments': ['source'],
      stg_customers: ['model', 'customers'],
      stg_orders: ['model', 'orders'],
      stg_payments: ['model', 'till.payments'],
      customer_value: ['model', 'stg_customers', 'stg_orders', 'stg_payments'],
    });
    expect(project.problems()).toEqual([]);
  });
});
