import { mkdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { applyToDuckDb } from '../../../src/export/duckdb-apply.ts';
import { selectExposed } from '../../../src/export/select.ts';
import { crawlIn, lines, onOneMachine, times, writeParquet } from '../../support/crawl.ts';
import { inDuckDbFile } from '../../support/engines.ts';
import { catalogOf } from '../../support/project.ts';
import { startS3 } from '../../support/s3.ts';

const ROW = '{"n":1}\n';
const crawlFolders = (folders, source = {}, content = ROW) =>
  crawlIn(catalogOf().write(Object.fromEntries(folders.map((folder) => [`t/${folder}/a.json`, content]))), {
    path: 't',
    ...source,
  });
const recordsBy = ({ datasets }) => Object.fromEntries(datasets.map(({ id, records }) => [id, records]));

describe('partition folders', () => {
  test('become fields of JSON, CSV and Parquet, and are marked', async () => {
    const project = catalogOf().write({
      'hive/dt=2026-03-01/country=FR/a.jsonl': ROW,
      'hive/dt=2026-03-01/country=DE/a.csv': 'n\n2\n',
      'hive/dt=2026-03-01_$folder$': '',
    });
    mkdirSync(project.path('hive/dt=2026-03-02/country=ES'), { recursive: true });
    await writeParquet(project.path('hive/dt=2026-03-02/country=ES/a.parquet'), 'SELECT 3 AS n');
    expect((await crawlIn(project, { path: 'hive' })).fields).toMatchObject({
      dt: { type: 'date', count: 3 },
      country: { values: ['DE', 'ES', 'FR'] },
    });
    const { fields } = project.catalog().get('dataset', 'hive');
    expect(fields.filter(({ partition }) => partition).map(({ name }) => name)).toEqual(['country', 'dt']);
  });

  test.each([
    [['v=a%2Fb%20%C3%A9', 'v=100%'], { values: ['100%', 'a/b é'] }],
    [['v=1', 'v=__HIVE_DEFAULT_PARTITION__'], { type: 'integer', nulls: 1 }],
    [['v=true', 'v=False'], { type: 'boolean' }],
    [['v=01234', 'v=56789'], { type: 'string', values: ['01234', '56789'] }],
    [['v=2026-03-01 10%3A00%3A00'], { type: 'timestamp' }],
    [['v=outer/v=inner'], { values: ['inner'] }],
    [['month=09', 'month=10'], { type: 'integer', values: [9, 10] }],
    [['_v=1'], { values: [1] }],
  ])('%j give %j', async (folders, expected) => {
    expect((await crawlFolders(folders)).fields[folders[0].split('=')[0]]).toMatchObject(expected);
  });

  test("yield to a record's own field, which is then not marked", async () => {
    const { fields, project } = await crawlFolders(['n=7']);
    expect(fields.n).toMatchObject({ count: 1, values: [1] });
    expect(project.catalog().get('dataset', 't').fields[0].partition).toBeUndefined();
  });

  test('read as the same fields inside the records would, with escapes and expanded text', async () => {
    const records = times(50, (n) => ({ text: `"${n % 2}"`, inner: JSON.stringify({ n }), pad: 'x'.repeat(n) }));
    const source = { expand: ['inner'] };
    const added = await crawlFolders(['a=1/b=%22x'], source, lines(records));
    const inside = await crawlFolders(['.'], source, lines(records.map((record) => ({ ...record, a: 1, b: '"x' }))));
    expect(added.datasets).toEqual(inside.datasets);
  });

  test.each(['t/dt=2026-03-01', 't/dt=2026-03-01/a.json', 't/dt=*/*.json'])(
    'count when the path is %s',
    async (path) => {
      expect((await crawlFolders(['dt=2026-03-01'], { path })).names).toEqual(['dt', 'n']);
    },
  );

  test('do not count above the dataset that is named', async () => {
    expect((await crawlFolders(['run=1/taps'], { path: 't/run=1/taps' })).names).toEqual(['n']);
  });

  test('can be split by', async () => {
    expect(recordsBy(await crawlFolders(['event=tap', 'event=swipe'], { splitBy: 'event' }))).toEqual({
      swipe: 1,
      tap: 1,
    });
  });

  test('keep personal and rare values out of the catalog', async () => {
    const folders = times(30, (n) => `to=kim${n}%40example.com/code=rare${n}`);
    const { names, project } = await crawlFolders(folders, { samples: 'shared' });
    expect(names).toEqual(['code', 'n', 'to']);
    expect(JSON.stringify(project.snapshot('catalog'))).not.toMatch(/kim\d|rare\d/);
  });

  test('are read in S3 as on a disk', async () => {
    (await startS3()).put({ 't/v=a%2Fb/a.json': ROW });
    const { json } = await onOneMachine(catalogOf(), { path: 's3://lake/t' });
    expect(json.datasets[0].fields[1]).toMatchObject({ name: 'v', values: ['a/b'] });
  });
});

describe('a view', () => {
  async function exposing(id, source, extra = '') {
    const { project } = await crawlFolders(['event=tap', 'event=swipe'], source);
    return project.write({
      'catalog/catalog.yaml': `sources: [${JSON.stringify({ path: '../t', ...source })}]\n`,
      [`catalog/datasets/${id}.yaml`]: `raw: { table: raw, column: j }\nfields: [{ name: n, friendly: N }, { name: event, friendly: EVENT${extra} }]\n`,
    });
  }
  function columnsOf(project, notes = []) {
    const [{ view }] = selectExposed(project.catalog(), [], true, (text) => notes.push(text));
    return view.columns.map(({ name }) => name).sort();
  }

  test('leaves a partition field out, with a note', async () => {
    const notes = [];
    expect(columnsOf(await exposing('t', {}), notes)).toEqual(['N']);
    expect(notes.join()).toContain('partition fields are not in the raw JSON: EVENT');
  });

  test('reads a partition field that is said to be in the JSON', async () => {
    expect(columnsOf(await exposing('t', {}, ', partition: false'))).toEqual(['EVENT', 'N']);
  });

  test('of a dataset that is split by a partition is not exported, and has its records when applied', async () => {
    const project = await exposing('tap', { splitBy: 'event' });
    expect(() => selectExposed(project.catalog(), ['tap'], true, () => {})).toThrow(
      /split by the partition field "event"/,
    );
    const [catalog, file] = [project.catalog(), project.path('out.duckdb')];
    const [{ view }] = await applyToDuckDb(
      catalog,
      selectExposed(catalog, [], false, () => {}),
      file,
      () => {},
    );
    expect(await inDuckDbFile(file, `SELECT N::INT FROM ${view}`)).toEqual([[1]]);
  });
});

describe('a DynamoDB export', () => {
  const EXPORT = 'ddb/AWSDynamoDB/01772348400000-ab12cd34';
  const exported = () =>
    catalogOf().write({
      [`${EXPORT}/manifest-summary.json`]: '{"itemCount":2}',
      [`${EXPORT}/manifest-summary.md5`]: 'abc',
      [`${EXPORT}/manifest-files.json`]: '{"itemCount":2}',
      [`${EXPORT}/data/k3j4h5.json.gz`]: gzipSync(lines(times(2, () => ({ Item: { plan: { S: 'pro' } } })))),
    });

  test.each(['ddb', 'ddb/AWSDynamoDB', EXPORT, `${EXPORT}/data`, `${EXPORT}/data/k3j4h5.json.gz`])(
    'named as %s is one dataset, with no manifest and no export id',
    async (path) => {
      expect(recordsBy(await crawlIn(exported(), { path }))).toEqual({ ddb: 2 });
    },
  );

  test('beside another gets a note, as their items add up', async () => {
    const project = exported().write({ 'ddb/AWSDynamoDB/01772348500000-ef56ab78/data/a.json': ROW });
    expect((await crawlIn(project, { path: 'ddb' })).notes).toContain('"ddb" is 2 DynamoDB exports together');
  });

  test('that the catalog has under its former id gets a note, until the source names that id', async () => {
    const [project, dataset] = [exported(), 'AWSDynamoDB.01772348400000-ab12cd34.data'];
    await crawlIn(project, { path: 'ddb', dataset });
    expect((await crawlIn(project, { path: 'ddb' })).notes).toContain(`"dataset: ${dataset}"`);
    expect((await crawlIn(project, { path: 'ddb', dataset })).notes).not.toContain('no longer updated');
  });
});
