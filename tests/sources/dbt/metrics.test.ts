import { globSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { factsOf } from '../../support/corpus.ts';
import { after, importFrom } from '../../support/dbt.ts';
import { aggregate, importShop, MODELS, metric, TABLES, where } from '../../support/dbt-metrics.ts';
import { CORPUS, catalogOf } from '../../support/project.ts';

const [FOOD, NEW] = ["{{ Dimension('order__is_food') }} = true\n", "{{Dimension('customer__kind')}} = 'new'"];
const revenue = aggregate('revenue', 'sum', 'amount');
const orders = aggregate('orders', 'count', '1');
const legacy = (name, more) =>
  metric(name, undefined, undefined, { timestamp: 'ordered_at', ...after(MODELS.orders), ...more });

async function connect() {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  return instance.connect();
}

describe('each type and shape', () => {
  // Each has the value that its SQL must give on the rows below, or null when it must have no SQL.
  const CASES = [
    [revenue, 100, 'The sum of `amount` in `orders`.'],
    [orders, 4, 'The number of rows in `orders`.'],
    [aggregate('food', 'sum_boolean', 'is_food'), 2, 'The number of rows with a true value of `is_food` in `orders`.'],
    [aggregate('middle', 'median', 'amount -- in cents'), 25, 'The median of `amount -- in cents` in `orders`.'],
    [
      aggregate('p75', 'percentile', 'amount', {
        params: { agg_params: { percentile: 0.75, use_discrete_percentile: true } },
      }),
      30,
      'Percentile 75 of `amount` in `orders`.',
    ],
    [
      metric(
        'new_food',
        'simple',
        { measure: { name: 'amount', filter: where(FOOD) } },
        { filter: { where_sql_template: NEW } },
      ),
      10,
      "The sum of `amount` in `orders`, where `is_food` is true and `customer.kind` is `'new'`.",
    ],
    [
      aggregate('north', 'sum', 'amount', {
        filter: where("{{ Dimension('region__name', entity_path=['customer']) }} = 'north'"),
      }),
      30,
      "The sum of `amount` in `orders`, where `customer.region.name` is `'north'`.",
    ],
    [
      aggregate('either', 'sum', 'amount', {
        filter: where(`${NEW} or amount = 40`, "{{ Dimension('order__is_large') }}"),
      }),
      60,
      "The sum of `amount` in `orders`, where `customer.kind = 'new' or amount = 40` and `is_large` is true.",
    ],
    [
      aggregate('march', 'sum', 'amount', {
        filter: where("{{ TimeDimension('metric_time', 'month') }} = '2024-03-01'"),
      }),
      70,
      "The sum of `amount` in `orders`, where `month(ordered_at) = '2024-03-01'`.",
    ],
    [
      metric('none', 'simple', { measure: { name: 'amount', fill_nulls_with: 0, filter: where('amount < 0') } }),
      0,
      'The sum of `amount` in `orders`, where `amount` is under 0. It is 0 where there is no value.',
    ],
    [
      metric(
        'share',
        'ratio',
        { numerator: { name: 'orders', filter: where(FOOD) }, denominator: { name: 'orders' } },
        { filter: where(NEW) },
      ),
      0.5,
      "The metric `orders` (where `order.is_food` is true) divided by the metric `orders`. Each metric counts only the rows where `customer.kind` is `'new'`.",
    ],
    [
      metric('nested', 'derived', { expr: 'share * r', metrics: [{ name: 'share' }, { name: 'revenue', alias: 'r' }] }),
      50,
      'The result of `share * r`, from the metric `share`. `r` is the metric `revenue`.',
    ],
    [
      metric('growth', 'derived', {
        expr: 'revenue - before',
        metrics: [
          { name: 'revenue' },
          { name: 'revenue', alias: 'before', offset_window: { count: 2, granularity: 'week' } },
        ],
      }),
      null,
      'The result of `revenue - before`, from the metric `revenue`. `before` is the metric `revenue` 2 weeks earlier.',
    ],
    [
      metric('weekly', 'cumulative', { measure: { name: 'amount' }, window: { count: 7, granularity: 'day' } }),
      null,
      'The sum of `amount` in `orders`, taken over the 7 days up to each date.',
    ],
    [
      metric('to_date', 'cumulative', {
        cumulative_type_params: { grain_to_date: 'month', metric: { name: 'revenue' } },
      }),
      null,
      'The sum of `amount` in `orders`, taken from the start of the month up to each date.',
    ],
    [
      metric('twice', 'derived', { expr: '2 * weekly', metrics: [{ name: 'weekly' }] }),
      null,
      'The result of `2 * weekly`, from the metric `weekly`.',
    ],
    [
      metric('buying', 'conversion', {
        conversion_type_params: {
          entity: 'customer',
          base_measure: { name: 'signups' },
          conversion_metric: { name: 'orders' },
          window: { count: 7, granularity: 'day' },
        },
      }),
      null,
      'The number of conversions for each base event. A conversion counts when it follows a base event with the same `customer` within 7 days. Base events are the number of rows in `customers`. Conversions are the number of rows in `orders`.',
    ],
    [
      aggregate('balance', 'sum', 'amount', {
        params: {
          non_additive_dimension: { name: 'ordered_at', window_choice: 'max', window_groupings: ['customer'] },
        },
      }),
      null,
      'The sum of `amount` in `orders`. Only the rows with the latest `ordered_at` of a period count for each `customer`.',
    ],
    [
      aggregate('loyal', 'sum', '1', {
        on: 'customers',
        filter: where("{{ Metric('revenue', group_by=['customer']) }} > 20"),
      }),
      null,
      'The number of rows in `customers`, where `revenue per customer > 20`.',
    ],
    [
      metric('each', 'ratio', { numerator: { name: 'revenue' }, denominator: { name: 'people' } }),
      50,
      'The metric `revenue` divided by the metric `people`.',
    ],
    [metric('people', 'simple', { measure: { name: 'signups' } }), 2, 'The number of rows in `customers`.'],
    [
      legacy('old', {
        calculation_method: 'average',
        expression: 'amount',
        dimensions: ['note', 'id'],
        filters: [{ field: 'is_food', operator: 'is', value: 'true' }],
        window: { count: null, period: null },
      }),
      20,
      'The average of `amount` in `orders`, where `is_food` is true.',
    ],
    [
      legacy('old_twice', {
        calculation_method: 'derived',
        expression: "{{ metric('old') }} * 2",
        dimensions: ['note'],
        depends_on: { nodes: ['metric.shop.old'] },
      }),
      40,
      'The result of `old * 2`, from the metric `old`.',
    ],
    [
      legacy('old_window', { calculation_method: 'max', expression: 'amount', window: { count: 14, period: 'day' } }),
      null,
      'The highest `amount` in `orders`, taken over the 14 days up to each date.',
    ],
  ];
  let imported, db;
  const written = (id) => imported.written('metric', id);

  beforeAll(async () => {
    imported = await importShop(CASES.map(([one]) => one));
    db = await connect();
    await db.run("attach ':memory:' as db");
    for (const [name, types] of Object.entries(TABLES))
      await db.run(`create table db.main.${name} (${Object.entries(types).map((one) => one.join(' '))})`);
    await db.run(`
      insert into db.orders values (1, 1, 10, true, '2024-02-01', ''), (2, 1, 20, false, '2024-02-09', ''),
        (3, 2, 30, true, '2024-03-05 10:00', ''), (4, null, 40, false, '2024-03-31 23:00', '');
      insert into db.customers values (1, 1, 999, 'new', '2024-01-01'), (2, 2, 999, 'old', '2024-01-01');
      insert into db.regions values (1, 'north'), (2, 'south')`);
  });
  afterAll(() => db.closeSync());

  test('imports with no note and no error', () => {
    expect([imported.notes, imported.errors]).toEqual([[], []]);
    expect(imported.summary).toContain(`${CASES.length} metrics`);
    expect(imported.summary).not.toContain('Left out');
  });

  test.each(CASES.map(([{ name }, ...rest]) => [name, ...rest]))(
    '%s is said in words, and in SQL only when that gives its value',
    async (name, value, words) => {
      const { calculation, sql } = written(name);
      expect(calculation).toBe(words);
      expect(sql ? Number((await db.runAndReadAll(sql)).getRowObjects()[0][name]) : null).toBe(value);
    },
  );

  test.each([
    [
      'north',
      'customers#customer_id customers#region_id orders#amount orders#customer_id orders#ordered_at regions#id regions#name',
    ],
    ['share', 'customers#customer_id customers#kind orders#customer_id orders#is_food orders#ordered_at'],
    ['buying', 'customers#customer_id customers#joined_at orders#customer_id orders#ordered_at'],
    ['balance', 'orders#amount orders#customer_id orders#ordered_at'],
    ['loyal', 'customers#customer_id customers#joined_at orders#amount orders#customer_id orders#ordered_at'],
    ['old_twice', 'orders#amount orders#is_food orders#ordered_at'],
  ])('%s depends on its measures, filters, times and join keys', (name, fields) => {
    expect(written(name).dependsOn).toEqual(fields.split(' '));
  });

  test('a metric uses its inputs, and those in its filters', () => {
    expect(['nested', 'to_date', 'loyal', 'revenue'].map((name) => written(name).uses)).toEqual([
      ['metric:revenue', 'metric:share'],
      ['metric:revenue'],
      ['metric:revenue'],
      undefined,
    ]);
  });

  test('dimensions are reached through two entities, and never from one row to many', () => {
    expect(written('revenue').dimensions).toEqual([
      { name: 'metric_time', type: 'time', field: 'orders#ordered_at' },
      { name: 'order__ordered_at', type: 'time', field: 'orders#ordered_at' },
      { name: 'order__is_food', field: 'orders#is_food' },
      { name: 'order__is_large' },
      { name: 'customer__joined_at', type: 'time', field: 'customers#joined_at' },
      { name: 'customer__kind', field: 'customers#kind' },
      { name: 'customer__region__name', field: 'regions#name' },
    ]);
    expect(written('people').dimensions.filter(({ name }) => name.includes('order'))).toEqual([]);
  });

  test('a metric of metrics has the dimensions that they share', () => {
    expect(written('each').dimensions).toEqual([
      { name: 'metric_time', type: 'time' },
      { name: 'customer__joined_at', type: 'time', field: 'customers#joined_at' },
      { name: 'customer__kind', field: 'customers#kind' },
    ]);
  });

  test('a metric from before dbt 1.6 has the dimensions that it lists', () => {
    expect(written('old_twice').dimensions.map(({ field }) => field)).toEqual(['orders#ordered_at', 'orders#note']);
  });
});

test.each([
  ['gone + 1', /names columns that are not known to exist \(orders#gone\)/],
  ['amount +* (', /cannot be traced/],
])('the expression %s makes a metric read all of that dataset, and only that', async (expr, cause) => {
  const { written, notes, errors } = await importShop([aggregate('odd', 'sum', expr, { filter: where(NEW) })]);
  expect(written('metric', 'odd')).toMatchObject({
    upstream: ['customers', 'orders'],
    dependsOn: ['customers#customer_id', 'customers#kind'],
  });
  expect(notes).toEqual([expect.stringMatching(cause)]);
  expect(errors).toEqual([]);
});

test('metrics that cannot be followed are kept with a note, and the rest are whole', async () => {
  const on = (...nodes) => ({ depends_on: { nodes } });
  const { written, notes, errors } = await importShop([
    revenue,
    metric('a', 'derived', { expr: 'b', metrics: [{ name: 'b' }] }, on('metric.shop.b')),
    metric(
      'b',
      'derived',
      { expr: 'a', metrics: [{ name: 'a' }, { name: 'revenue' }] },
      on('metric.shop.a', revenue.unique_id),
    ),
    metric('c', 'derived', { expr: 'gone', metrics: [{ name: 'gone' }] }, on('metric.shop.gone')),
    aggregate('d', 'sum', 'amount', {
      filter: where("{{ Dimension('shop__size') }} > 1"),
      ...on('semantic_model.shop.orders'),
    }),
  ]);
  expect(notes).toEqual([
    expect.stringContaining('cycle: a → b → a'),
    expect.stringContaining('cycle: b → a → b'),
    expect.stringContaining('the metric "gone" is not in the manifest'),
    expect.stringContaining('"shop__size"'),
  ]);
  expect(errors).toEqual([]);
  expect(written('metric', 'b').uses).toEqual(['metric:revenue']);
  expect(written('metric', 'd').upstream).toEqual(['orders']);
  expect(written('metric', 'd')).not.toHaveProperty('dependsOn');
  expect(written('metric', 'revenue').sql).toBe('select sum(amount) as revenue\nfrom db.main.orders');
});

test('metrics that double at each level are given up on', async () => {
  const levels = Array.from({ length: 14 }, (_, level) => {
    const name = level === 0 ? 'revenue' : `m${level - 1}`;
    const metrics = ['a', 'b'].map((alias) => ({ name, alias, filter: where(`note <> '${alias}${level}'`) }));
    return metric(`m${level}`, 'derived', { expr: 'a + b', metrics });
  });
  const { written, notes } = await importShop([revenue, ...levels]);
  expect(notes).toContainEqual(expect.stringMatching(/m13 is imported without its calculation, as it has over/));
  expect(written('metric', 'm1').sql).toContain('cross join');
});

test('a manifest with no catalog.json changes no metric', async () => {
  const { project } = await importShop([revenue, aggregate('new', 'sum', 'amount', { filter: where(NEW) })]);
  const before = project.snapshot('catalog/generated/dbt-shop/metrics');
  rmSync(project.path('target/catalog.json'));
  await importFrom(project);
  expect(Object.keys(before)).toHaveLength(2);
  expect(project.snapshot('catalog/generated/dbt-shop/metrics')).toEqual(before);
});

test('a second project with a metric of the same name gets an id of its own, and both are kept', async () => {
  const { project } = await importShop([revenue]);
  const theirs = { ...revenue, unique_id: 'metric.outlet.revenue', package_name: 'outlet' };
  const double = metric('double', 'derived', { expr: '2 * revenue', metrics: [{ name: 'revenue' }] });
  await importShop([theirs, double], { project, metadata: { project_name: 'outlet', adapter_type: 'duckdb' } });
  const { written } = await importShop([revenue], { project });
  expect(written('metric', 'revenue').origin.id).toBe('metric.shop.revenue');
  expect(written('metric', 'double').uses).toEqual(['metric:outlet.revenue']);
});

const MANIFESTS = CORPUS ? globSync('dbt/**/manifest.json', { cwd: CORPUS }).sort() : [];
const WITH_CONSUMERS = MANIFESTS.filter((file) => factsOf(file).metrics + factsOf(file).exposures > 0);

test.skipIf(!CORPUS).each(CORPUS ? WITH_CONSUMERS : ['the corpus'])(
  '%s gives its metrics and exposures, validates, and has SQL that DuckDB runs',
  async (file) => {
    const project = catalogOf();
    const { notes, errors } = await importFrom(project, join(CORPUS, dirname(file)));
    const catalog = project.catalog();
    const metrics = catalog.all('metric');
    expect(factsOf(file)).toMatchObject({ metrics: metrics.length, exposures: catalog.all('dashboard').length });
    expect(errors).toEqual([]);
    expect(notes.filter((note) => /^(metric|exposure)\./.test(note))).toEqual([]);
    if (JSON.parse(readFileSync(join(CORPUS, file), 'utf8')).metadata.adapter_type !== 'duckdb') return;
    // Each query gets only the columns that it says it depends on.
    for (const { sql, dependsOn, upstream } of metrics.filter((one) => one.sql)) {
      const db = await connect();
      for (const id of upstream) {
        const { qualifiedName, fields } = catalog.get('dataset', id);
        const [database, schema] = qualifiedName.split('.');
        const read = fields.filter(({ name }) => dependsOn.includes(`${id}#${name}`));
        await db.run(`attach if not exists ':memory:' as ${database}; create schema if not exists ${database}.${schema};
        create table ${qualifiedName} (${read.map(({ name, nativeType }) => `${name} ${nativeType ?? 'int'}`)})`);
      }
      expect((await db.runAndReadAll(sql)).getRows()).toHaveLength(1);
      db.closeSync();
    }
  },
);
