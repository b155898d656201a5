import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/model/errors.ts';
import { applyToDuckDb } from '../../src/export/duckdb-apply.ts';
import { selectExposed } from '../../src/export/select.ts';
import { inDuckDbFile } from '../support/engines.ts';
import { exported, exposing, typed } from '../support/exposed.ts';
import { CHECKOUT, catalogOf, Project } from '../support/project.ts';

const refusal = (advice) => (error) => error instanceof InputError && error.message.includes(advice);

describe('--apply', () => {
  function apply(project, file, ...references) {
    const [catalog, note] = [project.catalog(), () => {}];
    return applyToDuckDb(catalog, selectExposed(catalog, references, false, note), project.path(file), note);
  }

  test('loads the declared sources, and can be run again', async () => {
    const project = new Project();
    cpSync(join(CHECKOUT, 'catalog'), project.path('catalog'), { recursive: true });
    await apply(project, 'try.duckdb');
    project.ok('export', 'duckdb', 'volume_changed.daily', '--apply', 'try.duckdb');
    const sql =
      'SELECT count(OLD_VOLUME_LEVEL), (SELECT sum(ROW_COUNT) FROM events.volume_changed_daily) FROM events.volume_changed';
    expect(await inDuckDbFile(project.path('try.duckdb'), sql)).toEqual([['40', '40']]);
  });

  test('finds a file that was crawled by hand, and spares a table that it did not load', async () => {
    const project = catalogOf({ 'datasets/d.yaml': 'fields: [{ name: body.price, friendly: PRICE }]' }).write({
      'd.csv': 'body;n\n"{""price"": 2.5}";1\n',
    });
    await expect(apply(project, 'new.duckdb')).rejects.toSatisfy(refusal('"sources"'));
    expect(project.has('new.duckdb')).toBe(false);

    project.ok('crawl', 'd.csv', '--expand', 'body');
    await apply(project, 'new.duckdb');
    expect(await inDuckDbFile(project.path('new.duckdb'), 'FROM d')).toEqual([[2.5]]);

    await inDuckDbFile(project.path('mine.duckdb'), 'CREATE TABLE raw_d AS SELECT 1');
    await expect(apply(project, 'mine.duckdb')).rejects.toSatisfy(refusal('left alone'));
    expect(await inDuckDbFile(project.path('mine.duckdb'), 'FROM raw_d')).toEqual([[1]]);
  });

  test('for one dataset leaves their records to the others that share its table', async () => {
    const dataset = (value) =>
      JSON.stringify({
        raw: { table: 'raw', column: 'j' },
        split: { field: 'e', value },
        fields: typed({ n: 'integer' }),
      });
    const project = catalogOf({
      'catalog.yaml': 'format: 1\ntitle: Test\nsources: [{ path: all.jsonl, splitBy: e }]',
      'all.jsonl': '{"e":"a","n":1}\n{"e":"b","n":2}\n',
      'datasets/a.yaml': dataset('a'),
      'datasets/b.yaml': dataset('b'),
    });
    await apply(project, 'try.duckdb');
    expect(await apply(project, 'try.duckdb', 'a')).toEqual([{ view: '"a"', records: 1 }]);
    expect(await inDuckDbFile(project.path('try.duckdb'), 'FROM a, b')).toEqual([['1', '2']]);
  });
});

test('the SQL goes to stdout or to --out, and notes to stderr', () => {
  const project = exposing({ fields: typed({ a: 'string' }) });
  const { stdout, stderr } = project.run('export', 'postgres');
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/^BEGIN;.*COMMIT;\n$/s),
    expect.stringContaining('not ready'),
  ]);
  expect(project.ok('export', 'postgres', 'd', '--out', 'sql/d.sql')).toBe('');
  expect(project.read('sql/d.sql')).toBe(stdout);
});

test.each([
  ['nothing exposed', { fields: [{ name: 'a' }] }, 'add "friendly: NAME"'],
  ['no raw table', { raw: undefined, fields: typed({ a: 'string' }) }, 'add "raw:'],
  [
    'a view that would replace its own table',
    { raw: { table: 'D', column: 'j' }, fields: typed({ a: 'string' }) },
    'qualifiedName',
  ],
])('%s is refused with what to do', async (_, spec, advice) => {
  const attempt = async () => exported(exposing(spec), 'snowflake', { references: ['d'] });
  await expect(attempt()).rejects.toSatisfy(refusal(advice));
});

test.each([
  ['a misspelt "personal"', ['snowflake', 'd'], 1, 'nothing was exported'],
  ['a refresh of what has no aggregates', ['csv', '--refresh'], 2, 'no aggregates'],
])('%s stops the command', (_, words, status, cause) => {
  const project = exposing({ fields: [{ name: 'a', friendly: 'A', persnal: true }] });
  expect(project.run('export', ...words)).toEqual({ status, stdout: '', stderr: expect.stringContaining(cause) });
});
