import { expect, test } from 'vitest';
import { healthOf } from '../../../src/core/resolve/health.ts';
import { sizeInWords } from '../../../src/core/resolve/health-wording.ts';
import { checkedFiles } from '../../support/checked-catalog.ts';
import { catalogOf } from '../../support/project.ts';

function healthIn(datasets, files = {}) {
  const catalog = catalogOf({ ...checkedFiles(datasets), ...files }).catalog();
  return (id, kind = 'dataset') => healthOf(catalog, catalog.get(kind, id));
}

const FAILING = { results: { a: 'fail' } };

test('only a dataset whose every check passed is passing', () => {
  const datasets = {
    all: { results: { a: 'pass' }, freshness: 'pass' },
    some: { results: { a: 'pass', b: 'unknown' } },
    broken: { results: { a: 'pass', b: 'error', c: 'warn' } },
    late: { results: { a: 'pass' }, freshness: 'warn' },
    below: { results: { a: 'pass' }, upstream: ['late'] },
    bare: {},
  };
  const health = healthIn(datasets);
  expect(Object.keys(datasets).map((id) => health(id).states.join())).toEqual([
    'passing',
    'unknown',
    'failing,warning',
    'stale',
    'upstream',
    'unchecked',
  ]);
});

test('nothing has a health in a catalog with no checks', () => {
  expect(healthIn({ bare: { size: { rows: 3 } } })('bare')).toBeUndefined();
});

test('a failure reaches a dashboard through a job and a metric', () => {
  const health = healthIn(
    { raw: FAILING, mart: {} },
    {
      'jobs/load.yaml': 'upstream: [raw]\noutputs: [mart]',
      'metrics/sales.yaml': 'upstream: [mart]',
      'dashboards/board.yaml': 'uses: ["metric:sales"]',
    },
  );
  expect(health('board', 'dashboard').upstream.map(({ path }) => path)).toEqual([
    ['dataset:raw', 'job:load', 'dataset:mart', 'metric:sales', 'dashboard:board'],
  ]);
});

test('a new failure is not dated by an old one beside it', () => {
  const checks = [
    { name: 'a', status: 'fail', at: '2020-01-01T00:00:00.000Z' },
    { name: 'b', status: 'fail', at: '2024-05-06T00:00:00.000Z' },
  ];
  const health = healthIn(
    { raw: { checks: [{ name: 'a' }, { name: 'b' }] }, mart: { upstream: ['raw'] } },
    { 'generated/dbt/results.yaml': JSON.stringify({ datasets: [{ dataset: 'raw', checks }] }) },
  );
  expect([health('raw').day, health('mart').upstream[0].day]).toEqual(['2020-01-01', '2024-05-06']);
});

test('a dataset in a cycle is not its own upstream problem', () => {
  const health = healthIn({ a: { ...FAILING, upstream: ['b'] }, b: { upstream: ['a'] } });
  expect([health('a').upstream.length, health('b').upstream.length]).toEqual([0, 1]);
});

test('near warnings do not crowd out a far failure', () => {
  const warning = ['w1', 'w2', 'w3', 'w4', 'w5', 'w6', 'w7'];
  const { upstream, moreUpstream } = healthIn({
    ...Object.fromEntries(warning.map((id) => [id, { results: { a: 'warn' } }])),
    far: FAILING,
    between: { upstream: ['far'] },
    end: { upstream: [...warning, 'between'] },
  })('end');
  expect([upstream.map(({ dataset }) => dataset), moreUpstream]).toEqual([['far', 'w1', 'w2', 'w3'], true]);
});

test('a long path keeps its source and its end, and counts the rest', () => {
  const chain = Array.from({ length: 20 }, (_, n) => [`d${n + 1}`, { upstream: [`d${n}`] }]);
  const [{ path, skipped }] = healthIn({ d0: FAILING, ...Object.fromEntries(chain) })('d20').upstream;
  expect([path.join(' ').replaceAll('dataset:', ''), skipped]).toEqual(['d0 d15 d16 d17 d18 d19 d20', 14]);
});

test('a size is rounded to three figures, and zero is a size', () => {
  expect([{ rows: 0, bytes: 0 }, { bytes: 999_999 }, { bytes: 12_345_678_901 }].map(sizeInWords)).toEqual([
    ['0 rows', '0 bytes'],
    ['1 MB'],
    ['12.3 GB'],
  ]);
});
