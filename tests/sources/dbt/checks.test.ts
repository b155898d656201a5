import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diffCatalogs } from '../../../src/checks/diff/diff.ts';
import { diffText } from '../../../src/checks/diff/report.ts';
import { entityText } from '../../../src/cli/output/entity.ts';
import { factsOf } from '../../support/corpus.ts';
import { after, columns, importDbt, importFrom, model, source } from '../../support/dbt.ts';
import { CORPUS, catalogOf } from '../../support/project.ts';

const freshness = { warn_after: { count: 12, period: 'hour' }, error_after: { count: null, period: null } };
const raw = source('raw', { freshness, columns: columns({ email: { meta: { pii: true } } }) });
const customers = model('customers', {
  ...after(raw),
  compiled_code: 'select 1 as id, email as contact from db.raw.raw',
});
const orders = model('orders', { columns: columns({ id: {}, status: {} }) });
const MODELS = [raw, customers, orders];

function generic(name, on, kwargs, more = {}) {
  const title = [name, on.name, ...Object.values(kwargs).flat()].join('_');
  const test_metadata = { name, kwargs };
  return model(title, { resource_type: 'test', attached_node: on.unique_id, test_metadata, ...after(on), ...more });
}

const [notNull, unique] = ['not_null', 'unique'].map((name) => generic(name, orders, { column_name: 'id' }));
const NODES = [...MODELS, notNull, unique];
const timeOn = (day) => `2026-03-0${day}T06:00:00.123456Z`;
const datasetIn = (project, id = 'orders') => project.catalog().get('dataset', id);
const verdicts = (project) => datasetIn(project).checks.map(({ status, day }) => [status, day].join(' ').trim());

function writeRun(project, day, statuses, { file = 'run_results.json', args = { which: 'build' }, ...more } = {}) {
  const results = statuses.map(([{ unique_id }, status]) => ({ unique_id, status, ...more }));
  const metadata = { generated_at: timeOn(day), invocation_id: `run ${day}` };
  project.write({ [`target/${file}`]: JSON.stringify({ metadata, args, results }) });
}

/** A catalog in which, on 2 March, one test of orders passed and one failed. */
async function afterBuild() {
  const project = catalogOf();
  writeRun(
    project,
    2,
    [
      [notNull, 'pass'],
      [unique, 'fail'],
    ],
    { message: 'Duplicate key ada@example.com' },
  );
  await importDbt(project, NODES);
  return project;
}
const BUILT = ['pass 2026-03-02', 'fail 2026-03-02'];

describe('a test is listed', () => {
  test.each([
    ['accepted_values', { column_name: 'STATUS', values: ['new', 'paid'] }, 'status', 'one of new or paid'],
    ['accepted_range', { column_name: 'id', min_value: 0, inclusive: false }, 'id', 'above 0'],
    [
      'expect_column_values_to_be_between',
      { column_name: 'id', min_value: 0, max_value: 9, row_condition: 'id > 1' },
      'id',
      'between 0 and 9, where id > 1',
    ],
    [
      'unique_combination_of_columns',
      { combination_of_columns: ['id', 'status'] },
      null,
      'one row for each id and status',
    ],
    ['unique', { column_name: 'id || status' }, null, 'id || status: unique'],
    ['below_threshold', { column_name: 'id', threshold: 10 }, 'id', 'below threshold (threshold: 10)'],
    ['recency', { days: 2 }, null, 'recency (days: 2)'],
  ])('in plain words: %s', async (name, kwargs, field, description) => {
    const project = catalogOf();
    await importDbt(project, [...MODELS, generic(name, orders, kwargs)]);
    expect(datasetIn(project).checks).toMatchObject([{ field, description, type: 'data', status: 'unknown' }]);
  });

  test('once, on the dataset that it tests, though another comes first and it has no attached node', async () => {
    const kwargs = { column_name: 'id', to: "ref('customers')", field: 'id', model: "{{ ref('orders') }}" };
    const more = { ...after(customers, orders), attached_node: null };
    const nodes = [
      generic('relationships', orders, kwargs, { ...more, config: { severity: 'WARN', where: 'id > 0' } }),
      model('assert_orders_add_up', { resource_type: 'test', ...more }),
    ];
    const unit = model('rounds_cents', { resource_type: 'unit_test', checksum: 'abc', ...after(orders) });
    const project = catalogOf();
    const { summary } = await importDbt(project, [...MODELS, ...nodes], { unit_tests: { [unit.unique_id]: unit } });
    expect(datasetIn(project).checks).toMatchObject([
      { description: 'orders add up', field: null },
      { description: 'matches customers.id, where id > 0', severity: 'warn' },
      { description: 'rounds cents', type: 'unit' },
    ]);
    expect(datasetIn(project, 'customers').checks).toEqual([]);
    expect(summary).toContain('2 tests and 1 unit test');
  });

  test('without the values of a column that is personal, or is made from one', async () => {
    const project = catalogOf();
    await importDbt(project, [
      ...MODELS,
      generic('accepted_values', raw, { column_name: 'email', values: ['ada@example.com'] }),
      generic('accepted_values', customers, { column_name: 'contact', values: ['ada@example.com'] }),
      generic('expression_is_true', customers, { expression: "contact <> 'ada@example.com'" }),
      generic('unique', customers, { column_name: 'id' }, { config: { where: "CONTACT <> 'ada@example.com'" } }),
    ]);
    expect(datasetIn(project, 'customers').checks).toHaveLength(3);
    expect(JSON.stringify(project.snapshot('catalog'))).not.toContain('ada@');
  });

  test('together with what people write, merged by name', async () => {
    const project = await afterBuild();
    project.write({
      'catalog/datasets/orders.yaml': `checks: [{ name: ${unique.name}, description: no twins }, { name: audited }]`,
    });
    expect(datasetIn(project).checks).toMatchObject([
      { description: 'never null', status: 'pass' },
      { description: 'no twins', field: 'id', status: 'fail' },
      { name: 'audited', status: 'unknown' },
    ]);
  });
});

describe('results', () => {
  test("have their day, and not the database's message", async () => {
    const project = await afterBuild();
    expect(verdicts(project)).toEqual(BUILT);
    expect(JSON.stringify(project.snapshot('catalog'))).not.toContain('ada@');
    expect(entityText(datasetIn(project), project.catalog())).toMatch(
      /1 failing, 1 passing[\s\S]*fail +2026-03-02 +id +unique/,
    );
  });

  test.each([
    [
      '"dbt docs generate"',
      3,
      [
        [notNull, 'success'],
        [unique, 'error'],
      ],
      { which: 'generate' },
      BUILT,
    ],
    ['a run with --empty', 3, [[unique, 'pass']], { which: 'build', empty: true }, BUILT],
    ['a partial run', 3, [[unique, 'pass']], { which: 'test' }, [BUILT[0], 'pass 2026-03-03']],
    ['an older run', 1, [[unique, 'pass']], undefined, BUILT],
    [
      'a run that skips them',
      3,
      [
        [notNull, 'skipped'],
        [unique, 'skipped'],
      ],
      undefined,
      ['unknown', BUILT[1]],
    ],
  ])("after %s are the latest real ones, and no dataset's file changes", async (_, day, statuses, args, expected) => {
    const project = await afterBuild();
    writeRun(project, day, statuses, { args });
    expect((await importFrom(project)).changed).toBe(0);
    expect(verdicts(project)).toEqual(expected);
  });

  test('are lost when the definition changes, though the old file stays, until a later run', async () => {
    const project = await afterBuild();
    await importDbt(project, [...MODELS, notNull, { ...unique, config: { where: 'id > 0' } }]);
    expect((await importFrom(project)).wrote).toBe(false);
    expect(verdicts(project)).toEqual([BUILT[0], 'unknown']);
    writeRun(project, 3, [[unique, 'pass']]);
    await importFrom(project);
    expect(verdicts(project)).toEqual([BUILT[0], 'pass 2026-03-03']);
  });

  test.each(['', '{"results": [', '[]', '{"results": [1]}', '{"results": []}'])(
    'are kept, with a note, when the file is %j',
    async (text) => {
      const project = await afterBuild();
      project.write({ 'target/run_results.json': text });
      expect((await importFrom(project)).notes.join()).toMatch(/run_results\.json:1:\d+ .* earlier results are kept/);
      expect(verdicts(project)).toEqual(BUILT);
    },
  );

  test('of another run, or for ids that the manifest lacks, give notes, and the rest is imported', async () => {
    const project = catalogOf();
    writeRun(project, 2, [
      [{ unique_id: 'test.other.x' }, 'fail'],
      [unique, 'warn'],
    ]);
    const { notes } = await importDbt(project, NODES, { metadata: { invocation_id: 'another' } });
    expect(notes.join()).toMatch(/not in the manifest: test\.other\.x.*from another run/);
    expect(verdicts(project)).toEqual(['unknown', 'warn 2026-03-02']);
  });
});

test.each([
  ['pass', 'pass'],
  ['error', 'fail'],
  ['runtime error', 'error'],
])('the freshness %j is %s, and outlasts its file', async (stated, status) => {
  const project = catalogOf();
  writeRun(project, 2, [[raw, stated]], { file: 'sources.json', max_loaded_at: '2026-03-01T10:00:00+02:00' });
  await importDbt(project, NODES);
  writeRun(project, 3, [], { file: 'sources.json' });
  await importFrom(project);
  expect(datasetIn(project, 'app.raw').freshness).toEqual({
    status,
    day: '2026-03-02',
    description: 'loaded within 12 hours',
    loadedAt: '2026-03-01T08:00:00.000Z',
  });
});

test("a size comes from catalog.json's statistics, and an older file does not replace it", async () => {
  const project = catalogOf();
  for (const [day, rows] of [
    [2, 50],
    [1, 40],
  ]) {
    const stats = { row_count: { value: rows }, bytes: { value: '2048' } };
    const catalog = { metadata: { generated_at: timeOn(day) }, nodes: { [orders.unique_id]: { stats } } };
    await importDbt(project.write({ 'target/catalog.json': JSON.stringify(catalog) }), NODES);
  }
  expect(datasetIn(project).size).toEqual({ rows: 50, bytes: 2048, day: '2026-03-02' });
});

describe('diff', () => {
  const accepts = (...values) => generic('accepted_values', orders, { column_name: 'id', values });
  async function diffOf(tier, before, now) {
    const project = catalogOf({ 'datasets/orders.yaml': `tier: ${tier}` });
    await importDbt(project, [...MODELS, ...before]);
    const catalog = project.catalog();
    writeRun(project, 2, [[notNull, 'fail']]);
    await importDbt(project, [...MODELS, ...now]);
    return diffCatalogs({ ref: 'main', commit: 'abc', catalog, exists: true, notes: [] }, project.catalog());
  }

  test('names a check that a P1 dataset loses', async () => {
    expect(diffText(await diffOf('P1', [notNull, unique], [notNull]))).toContain(
      'dataset:orders  check removed: unique_orders_id (id: unique)',
    );
  });

  test.each([
    ['a check that a P2 dataset loses', 'P2', [notNull, unique], [notNull]],
    ['the first import of checks', 'P0', [], [notNull, unique]],
    ['a change of status', 'P0', [notNull], [notNull]],
    ['a test with new arguments', 'P0', [accepts(1)], [accepts(1, 2)]],
  ])('does not list %s', async (_, tier, before, now) => {
    const { changes } = await diffOf(tier, before, now);
    expect(changes.filter(({ key }) => key !== 'primaryKey' && key !== 'enum' && key !== 'role')).toEqual([]);
  });
});

const MANIFESTS = CORPUS
  ? globSync('dbt/**/manifest.json', { cwd: CORPUS }).filter((path) => 'tests' in factsOf(path))
  : [];

test.skipIf(!CORPUS).each(MANIFESTS)('%s gives the known counts of tests and results', async (path) => {
  const project = catalogOf();
  const { notes } = await importFrom(project, join(CORPUS, path));
  const datasets = project.catalog().all('dataset');
  const checks = datasets.flatMap((dataset) => dataset.checks);
  const factsIn = (file) => factsOf(join(dirname(path), file));
  const [manifest, run] = [factsIn('manifest.json'), factsIn('run_results.json')];
  const { nodes, unit_tests } = JSON.parse(readFileSync(join(CORPUS, path), 'utf8'));
  // FACTS.tsv also counts the tests of disabled models, and those that read no dataset.
  const disabled = Object.values(nodes).filter(
    (node) => node.resource_type === 'test' && node.config.enabled === false,
  );
  const unplaced = Number(/Left out (\d+) tests? of no dataset/.exec(notes.join())?.[1] ?? 0);
  const { data = [], unit = [] } = Object.groupBy(checks, ({ type }) => type);
  expect(unplaced).toBeLessThan(2);
  expect(data.length + disabled.length + unplaced).toBe(manifest.tests);
  expect(unit).toHaveLength(manifest.unit_tests ?? Object.keys(unit_tests ?? {}).length);
  const passing = (some) => some.filter(({ status }) => status === 'pass').length;
  expect(passing(data)).toBeGreaterThanOrEqual((run['status.test.pass'] ?? 0) - unplaced);
  expect(passing(data)).toBeLessThanOrEqual(run['status.test.pass'] ?? 0);
  expect(passing(unit)).toBe(run['status.unit_test.pass'] ?? 0);
  expect(passing(datasets.flatMap((dataset) => dataset.freshness ?? []))).toBe(
    factsIn('sources.json')['freshness.pass'] ?? 0,
  );
});

describe('an import says', () => {
  test('what the latest results are', async () => {
    const { highlights } = await importDbt(await afterBuild(), NODES);
    expect(highlights).toEqual(['Latest results: 1 check failed and 1 check passed.']);
  });

  test.each([
    ['dated in the future', '2999-01-01T00:00:00Z', 'pass', /run_results.json:1.*2999-01-01, in the future/s],
    ['older than the stored one', timeOn(1), 'pass', /Left out 1 result .* has later ones/],
    ['of an unknown status', timeOn(3), 'fine', /Left out 1 result .* "fine"/],
  ])('that it leaves out a result %s', async (_, generated_at, status, note) => {
    const project = await afterBuild();
    const run = { metadata: { generated_at }, results: [{ unique_id: unique.unique_id, status }] };
    project.write({ 'target/run_results.json': JSON.stringify(run) });
    expect((await importDbt(project, NODES)).notes.join('\n')).toMatch(note);
    expect(verdicts(project)).toEqual(BUILT);
  });
});
