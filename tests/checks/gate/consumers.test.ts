import { describe, expect, test } from 'vitest';
import { diffText } from '../../../src/checks/diff/report.ts';
import { CONFIG, change, dataset, field, PEOPLE } from './support.ts';

const asset = (keys) => JSON.stringify({ description: JSON.stringify(keys), owners: ['finance'], ...keys }, null, 1);
const fromDbt = (keys) => JSON.stringify({ origin: { tool: 'dbt' }, ...keys });
const ORDERS = {
  ...PEOPLE,
  'datasets/orders.yaml': dataset('orders', 'owners: [sales]', field('id'), field('total'), field('country')),
};
const drop = (name) => ({ 'datasets/orders.yaml': [field(name), ''] });
const reached = ({ diff }) => diff().changes.flatMap(({ impacted }) => impacted.map(({ entity }) => entity));

const REVENUE = { tier: 'P0', dependsOn: ['orders#total'] };
const SHOP = {
  ...ORDERS,
  'metrics/revenue.yaml': asset({ ...REVENUE, dimensions: [{ name: 'country', field: 'orders#country' }] }),
  'metrics/growth.yaml': asset({ uses: ['revenue'] }),
  'dashboards/board.yaml': asset({ uses: ['growth'], owners: ['cy'] }),
};

test('dropping the column behind a P0 metric fails the gate, and names the metric and its dashboard', () => {
  const result = change(SHOP, { ...drop('total'), 'metrics/revenue.yaml': ['"orders#total"', ''] });
  expect(result.errors()).toEqual(['gate/breaking-change']);
  expect(result.diagnostics()[0].message).toContain(
    'metric:revenue (P0, owned by finance), metric:growth (owned by finance) and dashboard:board (owned by cy)',
  );
  expect(diffText(result.diff())).toContain('reaches dashboard:board, no tier, owned by cy');
});

test('the gate names a dashboard behind many datasets', () => {
  const marts = Array.from('abcdefg', (id) => [`datasets/${id}.yaml`, dataset(id, 'upstream: [orders]')]);
  const files = { ...ORDERS, ...Object.fromEntries(marts), 'dashboards/board.yaml': asset({ upstream: ['g'] }) };
  const found = change(files, drop('id')).diagnostics();
  expect(found.find(({ rule }) => rule === 'gate/breaking-change').message).toContain('dashboard:board');
});

test('a metric that lists its fields is not reached by another, and one that lists none is', () => {
  const files = { ...SHOP, 'metrics/all.yaml': asset({ upstream: ['orders'] }) };
  expect(reached(change(files, drop('id')))).toEqual(['metric:all']);
});

test('dropping the field of a dimension is told, and does not stop the change', () => {
  const result = change(SHOP, { ...drop('country'), 'metrics/revenue.yaml': asset(REVENUE) });
  expect(result.errors()).toEqual([]);
  expect(result.diff().notes).toEqual(['metric:revenue can no longer be cut by "country", whose field is removed.']);
});

test('removing a metric reaches what uses it', () => {
  const result = change(SHOP, { 'metrics/growth.yaml': null, 'dashboards/board.yaml': ['"growth"\n', ''] });
  expect(reached(result)).toEqual(['dashboard:board']);
});

test('a break passes through a job to what it writes, and not back into the changed dataset', () => {
  const files = {
    ...SHOP,
    'jobs/load.yaml': asset({ dependsOn: ['orders#id'], outputs: ['orders', 'copy'] }),
    'datasets/copy.yaml': dataset('copies', ''),
    'dashboards/ops.yaml': asset({ upstream: ['copy'] }),
  };
  expect(reached(change(files, drop('id')))).toEqual(['job:load', 'dataset:copy', 'dashboard:ops']);
});

test('a cycle in uses is a located error, and impact still ends', () => {
  const files = { ...SHOP, 'metrics/revenue.yaml': 'dependsOn: [orders#total]\nuses: [board]' };
  const result = change(files, drop('total'));
  expect(reached(result)).toEqual(['metric:revenue', 'metric:growth', 'dashboard:board']);
  expect(result.diagnostics().filter(({ rule }) => rule === 'refs/uses-cycle')).toMatchObject([
    {
      at: expect.stringMatching(/^dashboards\/board.yaml:\d/),
      message: expect.stringContaining('board → growth → revenue → board'),
    },
  ]);
});

test('a cycle that is wholly imported is only a warning', () => {
  const cycle = {
    'generated/dbt/metrics/a.yaml': fromDbt({ uses: ['b'] }),
    'generated/dbt/metrics/b.yaml': fromDbt({ uses: ['a'] }),
  };
  const result = change(ORDERS, cycle);
  expect(result.errors()).toEqual([]);
  expect(result.diagnostics().map(({ rule }) => rule)).toContain('generated/uses-cycle');
});

test('a bare id in an acknowledgement still names the dataset when a metric has the id too', () => {
  const files = { ...SHOP, 'metrics/orders.yaml': asset({ tier: 'P0', upstream: ['orders'] }) };
  const acknowledged = { 'catalog.yaml': `${CONFIG}acknowledged: [{ ref: orders, reason: Agreed. }]` };
  expect(change(files, drop('id')).errors()).toEqual(['gate/breaking-change']);
  expect(change(files, { ...drop('id'), ...acknowledged }).errors()).toEqual([]);
});

describe('from dbt', () => {
  const [METRIC, BOARD] = ['generated/dbt-shop/metrics/revenue.yaml', 'generated/dbt-shop/dashboards/board.yaml'];
  const metric = (sql, dependsOn = []) => ({ [METRIC]: fromDbt({ sql, upstream: ['orders'], dependsOn }) });
  const imported = { ...metric('sum(total)', ['orders#total']), [BOARD]: fromDbt({ uses: ['metric:revenue'] }) };
  const BOTH = ['metric:revenue', 'dashboard:board'];

  test.each([
    ['a metric that moves to another column is not broken', metric('count(id) as total', ['orders#id']), []],
    ['a metric that only lost its link is broken', metric('sum(total)'), BOTH],
    ['an exposure that gives up a broken metric is not broken', { [BOARD]: fromDbt({}) }, ['metric:revenue']],
  ])('%s', (_, edits, expected) => {
    expect(reached(change({ ...ORDERS, ...imported }, { ...drop('total'), ...edits }))).toEqual(expected);
  });

  test('an exposure that moves to another dataset is not broken by the removal of the first', () => {
    const files = { ...ORDERS, 'datasets/new.yaml': dataset('new', ''), [BOARD]: fromDbt({ upstream: ['orders'] }) };
    expect(reached(change(files, { 'datasets/orders.yaml': null, [BOARD]: fromDbt({ upstream: ['new'] }) }))).toEqual(
      [],
    );
  });

  test('a metric follows its model to another table, and an exposure only when its ref is rewritten', () => {
    const MODEL = 'generated/dbt-shop/datasets/paid.yaml';
    const model = (name, table) =>
      JSON.stringify({ platform: 'duckdb', qualifiedName: table, origin: { tool: 'dbt', id: `model.shop.${name}` } });
    const reader = fromDbt({ upstream: ['paid'] });
    const files = { [MODEL]: model('paid', 'db.paid'), [METRIC]: reader, [BOARD]: reader };
    expect(reached(change(files, { [MODEL]: model('paid', 'db.new') }))).toEqual(['dashboard:board']);
    expect(reached(change(files, { [MODEL]: model('new', 'db.new') }))).toEqual([]);
  });

  test('a first import with no owners or descriptions passes, even where those are errors', () => {
    const strict = `${CONFIG}rules: { docs/missing-owner: error }\ndefaults: [{ where: {}, tier: P1 }]`;
    const result = change({ ...ORDERS, 'catalog.yaml': strict }, imported);
    expect(result.errors()).toEqual([]);
    expect(result.diagnostics().map(({ rule }) => rule)).toContain('docs/incomplete-import');
  });
});

test('a hand-written dashboard needs an owner and a description, as a dataset does', () => {
  const errors = change(ORDERS, { 'dashboards/board.yaml': 'upstream: [orders]' }).errors();
  expect(errors.toSorted()).toEqual(['gate/undescribed', 'gate/unowned']);
});
