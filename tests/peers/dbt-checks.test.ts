import { beforeAll, describe, expect, test } from 'vitest';
import { peer } from './peer.ts';
import { shopProject } from './shop.ts';

const dbt = await peer('dbt');

// Customers have paid, one order is a gift, and the till has taken nothing since January 2026.
const TESTS = `
seeds:
  - name: orders
    columns:
      - name: is_gift
        data_tests:
          - accepted_values: { arguments: { values: [false], quote: false }, config: { severity: Warn } }
sources:
  - name: register
    schema: raw
    tables:
      - name: payments
        config:
          loaded_at_field: paid_at
          freshness: { error_after: { count: 1, period: day } }
exposures:
  - name: revenue
    type: dashboard
    owner: { name: Finance }
    depends_on: ["ref('customer_value')", "source('register', 'payments')"]
unit_tests:
  - name: keeps_each_customer
    model: stg_customers
    given: [{ input: "ref('customers')", rows: [{ id: 7 }] }]
    expect: { rows: [{ customer_id: 7 }] }
`;

describe.skipIf(dbt.missing)('a build with a failing test, a warning and a stale source', () => {
  let project, synced;
  const run = (...args) => dbt.run('dbt', args, { cwd: project.dir });
  const verdicts = () =>
    project
      .catalog()
      .all('dataset')
      .flatMap(({ id, checks, freshness }) => [
        ...checks
          .filter(({ status }) => status !== 'pass')
          .map(({ status, description }) => `${id} ${status}: ${description}`),
        ...(freshness ? [`${id} ${freshness.status}: ${freshness.description}`] : []),
      ]);
  const EXPECTED = [
    'customer_value fail: nobody has paid',
    'orders warn: one of false',
    'register.payments fail: loaded within 1 day',
  ];

  beforeAll(async () => {
    project = await shopProject();
    project.write({
      'models/checks.yml': TESTS,
      'tests/assert_nobody_has_paid.sql': "select * from {{ ref('customer_value') }} where total_paid > 0",
      'catalog/catalog.yaml': 'format: 1\nimports: [{ from: dbt, path: ../target }]\n',
    });
    // The order of docs/checks.md. The first two end with an error, as they have found something.
    await expect(run('source', 'freshness')).rejects.toThrow('STALE');
    await expect(run('build')).rejects.toThrow('assert_nobody_has_paid');
    await run('docs', 'generate', '--no-compile', '--no-write-json');
    synced = project.run('sync');
  }, 300_000);

  test('gives those three, and every other test passes', () => {
    expect(verdicts()).toEqual(EXPECTED);
    expect(
      project
        .catalog()
        .all('dataset')
        .flatMap(({ checks }) => checks),
    ).toHaveLength(10);
    expect(synced.status).toBe(0);
    expect(synced.stderr).not.toContain('run_results.json');
  });

  test("keeps the compiled SQL and the warehouse's columns too", () => {
    const { compiledSql, origin } = project.catalog().get('dataset', 'customer_value');
    expect(compiledSql).toContain('stg_orders');
    expect(origin.columnsFrom).toBe('warehouse');
  });

  test('the site shows those three, and the dashboard below them says so', () => {
    project.ok('build', '--out', 'site');
    const textAt = (route) =>
      project
        .read(`site/${route}/index.html`)
        .replace(/<[^>]*>/g, '')
        .replace(/\s+/g, ' ');
    expect(textAt('datasets/customer_value')).toMatch(/1 check failed.*nobody has paid/);
    expect(textAt('datasets/orders')).toMatch(/1 check warned.*is_gift one of false/);
    expect(textAt('datasets/register.payments')).toMatch(/data is stale.*must be loaded within 1 day/);
    const dashboard = textAt('dashboards/revenue');
    expect(dashboard).toContain('customer_value: 1 check failed');
    expect(dashboard).toContain('orders: 1 check warned');
    expect(dashboard).toContain('payments: its data is stale');
  }, 180_000);

  test('keeps them after a plain "dbt docs generate", which replaces the results', async () => {
    await run('docs', 'generate');
    expect(project.run('import', 'dbt', 'target').stderr).toContain('runs no tests');
    expect(verdicts()).toEqual(EXPECTED);
  }, 120_000);

  test('keeps them after "dbt parse"', async () => {
    await run('parse', '--no-partial-parse');
    project.ok('sync');
    expect(verdicts()).toEqual(EXPECTED);
  }, 120_000);
});
