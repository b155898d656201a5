import { beforeAll, describe, expect, test } from 'vitest';
import { applyToDuckDb } from '../../src/export/duckdb-apply.ts';
import { TARGETS } from '../../src/export/targets.ts';
import { parseSql } from '../../src/lib/sql/parse.ts';
import { crawlRecords } from '../support/crawl.ts';
import { ENGINES, inDuckDbFile, loadRaw, readAll } from '../support/engines.ts';
import { exported, exposing } from '../support/exposed.ts';
import { AVRO, DYNAMODB, GA4, MONGODB } from '../support/wrapped.ts';

/** For each export its records, the paths to expose, and the rows of the view. */
const CASES = [
  [
    'DynamoDB',
    DYNAMODB,
    ['seats', 'note', 'tags', 'scores', 'lines[].qty', 'prefs.dark'],
    [
      [3, null, ['a', 'b'], [1.5, 2], [4], true],
      [12, 'é "x"', [], null, null, null],
    ],
  ],
  [
    'MongoDB',
    MONGODB,
    ['at', 'n', 'price'],
    [
      ['2026-03-01 00:00:00', 0, 1.5],
      ['1969-12-31 23:59:58.5', 7, null],
      ['2026-03-01 00:00:00', 2, 2.5],
    ],
  ],
  [
    'Avro',
    AVRO,
    ['n', 'app.v'],
    [
      [null, '1.0'],
      [3, '1.1'],
      [0.5, '1.2'],
    ],
  ],
  [
    'GA4',
    GA4,
    ['coupon', 'msec', 'value', '"é.\\""'].map((key) => `event_params.${key}`),
    [
      ['SPRING', 10, 0.5, 'odd'],
      [null, null, 2, null],
      [null, null, null, null],
    ],
  ],
];

async function crawledAndExposed(records, paths, settings = {}) {
  const project = exposing({ fields: paths.map((name, index) => ({ name, friendly: `C${index}` })) });
  await crawlRecords(records, settings, project);
  return project;
}

const inOrder = (rows) =>
  rows.map((row) =>
    Object.keys(row)
      .sort()
      .map((name) => row[name]),
  );

describe.each(Object.keys(ENGINES))('in %s', (target) => {
  let engine;
  beforeAll(async () => {
    engine = await ENGINES[target]();
  });

  test.each(CASES)('a view reads through the wrappers of %s', async (_, records, paths, rows) => {
    await loadRaw(engine, records);
    await engine.run(exported(await crawledAndExposed(records, paths), target));
    expect(inOrder(await readAll(engine, 'd'))).toEqual(rows);
  });

  test('a view keeps its own records when the split field is wrapped', async () => {
    const records = ['d', 'e'].map((kind, n) => ({ Item: { kind: { S: kind }, n: { N: String(n) } } }));
    await loadRaw(engine, records);
    await engine.run(exported(await crawledAndExposed(records, ['n'], { splitBy: 'kind' }), target));
    expect(await readAll(engine, 'd')).toEqual([{ C0: 0 }]);
  });
});

test.each(CASES)("Snowflake's view over %s parses", async (_, records, paths) => {
  const sql = exported(await crawledAndExposed(records, paths), 'snowflake');
  expect(parseSql(sql.slice(sql.indexOf('\nSELECT')), 'snowflake')).toBeDefined();
});

test('--apply loads the records with their wrappers on', async () => {
  const project = await crawledAndExposed(DYNAMODB, ['seats']);
  project.write({ 'catalog/catalog.yaml': 'format: 1\nsources: [{ path: ../d.jsonl, dataset: d }]\n' });
  const catalog = project.catalog();
  await applyToDuckDb(
    catalog,
    TARGETS.get('duckdb').select(catalog, [], () => {}),
    project.path('t.duckdb'),
    () => {},
  );
  expect(await inDuckDbFile(project.path('t.duckdb'), 'SELECT sum(C0)::INT FROM d')).toEqual([[15]]);
});

function notesOf(project, name) {
  const [target, catalog, notes] = [TARGETS.get(name), project.catalog(), []];
  const note = (text) => notes.push(text);
  return { text: target.render(target.select(catalog, [], note), catalog, note), notes: notes.join('\n') };
}

test('an object with wrappers inside is left out of a view, with a note', async () => {
  const { text, notes } = notesOf(await crawledAndExposed(DYNAMODB, ['seats', 'prefs']), 'duckdb');
  expect(notes).toContain('the values inside are wrapped: C1.');
  expect(text).not.toContain('C1');
});

test('Elasticsearch follows a single wrapper, and names what it leaves out', async () => {
  const { text, notes } = notesOf(await crawledAndExposed(MONGODB, ['_id', 'n']), 'elasticsearch');
  const { columns } = JSON.parse(text).pipelines[0].processors[0].script.params;
  expect(columns).toMatchObject([{ name: 'C0', sources: [{ path: ['_id', '$oid'] }] }]);
  expect(notes).toContain('these are left out: C1.');
});
