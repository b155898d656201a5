import { readFileSync, writeFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openDuckDb } from '../../../src/core/store/duckdb.ts';
import { findFiles } from '../../../src/lib/records/find-files.ts';
import { parquetBatches } from '../../../src/lib/records/parquet.ts';
import { parquetRecords } from '../../../src/lib/records/parquet-scanner.ts';
import { crawlIn, lines, merged, onOneMachine, writeParquet, writePartials } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

/** A file's rows as DuckDB's own JSON. */
async function duckDbJson(path) {
  const connection = await (await openDuckDb()).connect();
  await connection.run("SET TimeZone = 'UTC'");
  const result = await connection.runAndReadAll(`SELECT to_json(t)::VARCHAR FROM read_parquet('${path}') t`);
  connection.closeSync();
  return result.getRows().map(([json]) => json);
}

async function ourJson(project, name, extra = {}) {
  const [file] = findFiles([name], project.dir, () => {});
  const records = [];
  for await (const [batch, bytes] of parquetBatches({ ...file, ...extra }, [0, 1], () => Buffer.allocUnsafeSlow(64)))
    for (const [json] of parquetRecords(bytes, batch)) records.push(json);
  return records;
}

// Each takes `h`, a random UBIGINT.
const SCALARS = [
  'h % 2 = 0',
  '(h % 200)::SMALLINT - 100',
  '(h >> 1)::BIGINT // (10 ** (h % 19))::BIGINT * if(h % 3 = 0, -1, 1)',
  'h',
  '(h % 2000000)::DOUBLE / 1000 - 1000',
  '(h % 99991)::DOUBLE * 10 ** ((h % 61)::INT - 30)',
  '((h % 1000) / 7)::FLOAT',
  '((h % 100000) / 100)::DECIMAL(9, 2)',
  '((h % 100000) / 8 - 50)::DECIMAL(30, 4)',
  `repeat('é"\\x', (h % 7)::INT) || h % 5`,
  'md5(h::VARCHAR)::UUID',
  'unhex(md5(h::VARCHAR)[:6])',
  "DATE '1970-01-01' + ((h % 4000000)::INT - 900000)",
  'make_timestamp((h % 9000000000000000)::BIGINT // (10 ** (h % 7))::BIGINT * (10 ** (h % 7))::BIGINT - 4000000000000000)',
  'make_timestamp_ns((h >> 2)::BIGINT - 1000000000000000000)',
  'to_timestamp(h % 2000000000)',
  "TIME '00:00' + to_seconds(h % 86400)",
  `json_object('k', h % 3)`,
];

/** The SQL of a random column, from the name of a random number. */
const { column } = fc.letrec((tie) => ({
  column: fc
    .tuple(
      fc.nat(),
      fc.oneof(
        { maxDepth: 3 },
        { weight: 3, arbitrary: fc.constantFrom(...SCALARS).map((sql) => (h) => sql.replace(/\bh\b/g, h)) },
        fc.tuple(tie('column'), tie('column')).map(
          ([a, b]) =>
            (h) =>
              `{'a': ${a(h)}, 'b "c"': ${b(h)}}`,
        ),
        fc.tuple(tie('column'), tie('column')).map(
          ([a]) =>
            (h) =>
              `[${a(h)}, ${a(`hash(${h})`)}][:(${h} % 3)::INT]`,
        ),
        tie('column').map((a) => (h) => `MAP {'a key that is long ' || ${h} % 3: ${a(h)}}`),
      ),
    )
    .map(
      ([salt, make]) =>
        (h) =>
          `CASE WHEN hash(${h}, ${salt}) % 9 > 0 THEN ${make(`hash(${h}, ${salt + 1})`)} END`,
    ),
}));

const tableOf = (columns, rows) =>
  `SELECT n % 11 + 1 AS user_id, '1.' || n % 12 AS build, ${columns.map((sql, at) => `${sql} AS c${at}`).join()} FROM range(${rows}) t(n)`;

test('every type is spelt as DuckDB spells it in JSON', async () => {
  const project = catalogOf();
  const edges = [
    '[-0.0::DOUBLE, 1e21, 1e20, 1e-6, 1e-7, 999999999.999999, 5e-324]',
    "['infinity', '-infinity', '0000-03-01 01:02:03', '1969-12-31 23:59:59.999999']::TIMESTAMP[]",
    "['infinity', '2000-02-29']::DATE[]",
    '[-9223372036854775808, 9007199254740992, 1000000000, 999999999, 0]::BIGINT[]',
  ];
  const scalars = SCALARS.map((sql) => sql.replace(/\bh\b/g, 'hash(n)'));
  await writeParquet(project.path('d.parquet'), tableOf([...scalars, ...edges], 2500));
  expect(await ourJson(project, 'd.parquet')).toEqual(await duckDbJson(project.path('d.parquet')));
});

test('a table gives the profile that its records give as JSON, in any shards', async () => {
  const cases = fc.tuple(fc.array(column, { minLength: 2, maxLength: 5 }), fc.constantFrom(300, 2300), fc.boolean());
  const runs = Number(process.env.FIELDBOOK_FUZZ_RUNS ?? 8);
  for (const [columns, rows, isShared] of await fc.sample(cases, { seed: 1, numRuns: runs })) {
    const project = catalogOf();
    await writeParquet(
      project.path('d.parquet'),
      tableOf(
        columns.map((make) => make('n')),
        rows,
      ),
    );
    project.write({ 'd.jsonl': lines(await duckDbJson(project.path('d.parquet'))) });
    const source = { dataset: 'd', buildField: 'build', samples: isShared ? 'shared' : 'all' };
    const { json } = await onOneMachine(project, { ...source, path: 'd.parquet' });
    const mapFields = json.datasets[0].fields.filter(({ type }) => type === 'map').map(({ name }) => name);
    expect(json).toEqual((await onOneMachine(project, { ...source, mapFields, path: 'd.jsonl' })).json);
    await writePartials(project, 3, { ...source, path: 'd.parquet' });
    expect((await merged(project)).json).toEqual(json);
  }
});

test('the profile does not depend on the threads', async () => {
  const project = catalogOf();
  const columns = ['md5(n::VARCHAR)', "repeat('x', 200) || n % 7", "[{'k': n % 3}]", 'NULL::INT'];
  await writeParquet(project.path('d.parquet'), tableOf(columns, 20_000));
  const source = { path: 'd.parquet', buildField: 'build' };
  await crawlIn(project, source, 1);
  expect(await crawlIn(project, source, 3)).toMatchObject({ records: 20_000, wrote: false });
});

describe('what a file declares', () => {
  test('a field with no values has its declared type', async () => {
    const project = catalogOf();
    await writeParquet(project.path('d.parquet'), 'SELECT NULL::INT AS n, []::STRUCT(sku VARCHAR)[] AS items');
    const { fields } = await crawlIn(project, { path: 'd.parquet' });
    expect(Object.values(fields).map(({ name, type, count, min }) => [name, type, count, min])).toEqual([
      ['items', 'array', 1, undefined],
      ['items[].sku', 'string', 0, undefined],
      ['n', 'integer', 1, undefined],
    ]);
  });

  test('a decimal with no fraction is an integer, and one with no whole digits is a number', async () => {
    const project = catalogOf();
    await writeParquet(project.path('d.parquet'), 'SELECT 15::DECIMAL(9, 0) AS a, -0.5::DECIMAL(18, 18) AS b');
    expect((await crawlIn(project, { path: 'd.parquet' })).fields).toMatchObject({
      a: { type: 'integer', values: [15] },
      b: { type: 'number', values: [-0.5] },
    });
  });

  /** DuckDB cannot write two names that differ only in case, so one is changed in the file's bytes. */
  async function withTwins(project = catalogOf()) {
    const path = project.path('d.parquet');
    await writeParquet(path, `SELECT 1 AS "Code", 2 AS qqqq, [{'Code': 3, 'qqqq': 4}] AS parts`);
    writeFileSync(path, readFileSync(path, 'latin1').replaceAll('qqqq', 'code'), 'latin1');
    return project;
  }

  async function withNumberedName() {
    const project = catalogOf().write({ 'd.jsonl': lines([{ Code: 1, code_1: 2 }]) });
    await crawlIn(project, { path: 'd.jsonl' });
    return withTwins(project);
  }

  test('names that differ only in case are kept', async () => {
    const { names, fields } = await crawlIn(await withTwins(), { path: 'd.parquet' });
    expect([names, fields.code.values]).toEqual([['Code', 'code', 'parts', 'parts[].Code', 'parts[].code'], [2]]);
  });

  test('a numbered name that the catalog stores is kept, with a note', async () => {
    const { names, notes } = await crawlIn(await withNumberedName(), { path: 'd.parquet' });
    expect([names.slice(0, 3), notes]).toEqual([['Code', 'code_1', 'parts'], expect.stringContaining('--unwrap on')]);
  });

  test('unwrap renames it', async () => {
    const { fields } = await crawlIn(await withNumberedName(), { path: 'd.parquet', unwrap: 'on' });
    expect([fields.code.values, fields.code_1.noLongerSeen]).toEqual([[2], true]);
  });

  test("a table's columns replace the file's, by their ids", async () => {
    const project = catalogOf();
    const connection = await (await openDuckDb()).connect();
    const ids = '{old: 1, dropped: 2, l: {__duckdb_field_id: 3, element: {__duckdb_field_id: 4, x: 5}}}';
    const query = "SELECT 1 AS old, 2 AS dropped, [{'x': 3}] AS l";
    await connection.run(`COPY (${query}) TO '${project.path('d.parquet')}' (FIELD_IDS ${ids})`);
    connection.closeSync();
    const element = { name: 'element', id: 4, children: [{ name: 'y', id: 5 }] };
    const columns = [
      { name: 'new', id: 1 },
      { name: 'dropped', id: 6 },
      { name: 'l', id: 3, children: [element] },
    ];
    expect(await ourJson(project, 'd.parquet', { columns })).toEqual(['{"new":1,"dropped":null,"l":[{"y":3}]}']);
  });
});

test('a file that is damaged part of the way through is refused', async () => {
  const project = catalogOf();
  const path = project.path('d.parquet');
  await writeParquet(path, 'SELECT md5(n::VARCHAR) AS a FROM range(100000) t(n)');
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(255, Math.floor(bytes.length * 0.8), Math.floor(bytes.length * 0.9)));
  await expect(crawlIn(project, { path: 'd.parquet' })).rejects.toThrow(/d.parquet cannot be read as Parquet/);
});
