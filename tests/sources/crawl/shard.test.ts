import { gzipSync, zstdCompressSync } from 'node:zlib';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { removeTree } from '../../../src/core/store/atomic.ts';
import { recordsIn } from '../../../src/sources/crawl/shard/crawl-shard.ts';
import { crawlIn, lines, merged, onOneMachine, times, writeParquet, writePartials } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

const event = (n) => ({
  e: ['play', 'stop', 'seek'][n % 3],
  b: `1.${Math.floor(n / 40)}`,
  n: n % 7 === 0 ? null : n * 1.5,
  text: `é ${n % 450}\n"x"`,
  at: new Date(1_767_225_600_000 + n * 60_000).toISOString(),
  email: `kim${n % 300}@example.com`,
  by: { [10_000 + (n % 400)]: { hits: n } },
  ...(n > 500 && { late: [n] }),
});
const EVENTS = times(600, event);
const BROKEN = lines(EVENTS.map((record, n) => (n % 97 === 5 ? '{"cut": ' : record)));
const CSV = `Report\n\ne;b;price;note\n${times(600, (n) => `e${n % 2};1.${n % 9};${n},5;${n % 91 ? '"a\nb"' : 'x;y'}\n`).join('')}`;
const SETTINGS = { path: 'raw', splitBy: 'e', buildField: 'b' };

describe('one file that is all of the input is shared evenly, and merges without it to what one machine gives', () => {
  test.each([
    ['JSON Lines with broken records', 'a.jsonl', BROKEN],
    ['a BOM and CRLF', 'a.jsonl', `\ufeff${BROKEN.replaceAll('\n', '\r\n').trimEnd()}`],
    ['Windows-1252', 'a.jsonl', Buffer.from(BROKEN, 'latin1')],
    ['UTF-16', 'a.jsonl', Buffer.from(`\ufeff${BROKEN}`, 'utf16le')],
    ['gzip', 'a.jsonl.gz', gzipSync(BROKEN)],
    ['zstd', 'a.jsonl.zst', zstdCompressSync(BROKEN)],
    ['a wrapped array', 'a.json', JSON.stringify({ Records: EVENTS }, null, 2)],
    ['CSV with a title and line ends in its cells', 'a.csv', CSV],
    ['Parquet', 'a.parquet', ''],
  ])('%s', async (_, name, content) => {
    const project = catalogOf().write({ [name]: content }, 'raw');
    if (content === '')
      await writeParquet(
        project.path('raw', name),
        `SELECT 'e' || n % 2 AS e, n // 999 AS b, 9007199254740993 + n AS id, MAP {'k': n} AS m FROM range(6000) t(n)`,
      );
    const expected = await onOneMachine(project, SETTINGS);
    const shares = (await writePartials(project, 4, SETTINGS)).map((partial) => recordsIn(partial).records);
    expect(Math.max(...shares) / Math.min(...shares)).toBeLessThan(1.2);
    removeTree(project.path('raw'));
    expect(await merged(project)).toEqual(expected);
    expect(expected.files.size).toBeGreaterThanOrEqual(4);
  });
});

test('lines keep their numbers when a cut falls on any byte, and when a shard gets none', async () => {
  const project = catalogOf().write(
    { 'a.jsonl': '\ufeff{"a":1}\n{\n\n{}\nx\n', 'b.jsonl': '', 'c.jsonl': '{}\n{}\nx' },
    'raw',
  );
  const source = { path: 'raw', maxRejected: 90 };
  const expected = await onOneMachine(project, source);
  expect(expected.notes.map((text) => /\w\.jsonl:\d/.exec(text)[0])).toEqual(['a.jsonl:2', 'a.jsonl:5', 'c.jsonl:3']);
  const partials = await writePartials(project, 30, source);
  expect(partials.filter(({ bytes }) => bytes === 0)).toHaveLength(4);
  expect(await merged(project)).toEqual(expected);
});

test('a line of several blocks belongs to the shard that it starts in', async () => {
  const project = catalogOf().write({
    'raw/a.jsonl': lines([{ a: 1 }, { a: 2 }, { b: 'x'.repeat(3e6) }, '{', { c: 1 }]),
  });
  const partials = await writePartials(project, 3, { path: 'raw' });
  expect(partials.map((partial) => recordsIn(partial).records)).toEqual([3, 0, 1]);
  expect(await merged(project)).toEqual(await onOneMachine(project, { path: 'raw' }));
});

test('the share of broken records is judged on the whole', async () => {
  const project = catalogOf().write({
    'raw/a.jsonl': lines([...times(95, () => ({ a: 1 })), ...times(5, () => '{"a":1')]),
  });
  await writePartials(project, 20, { path: 'raw' });
  expect((await merged(project)).json.rejected).toBe(5);
  await writePartials(project, 2, { path: 'raw', maxRejected: 4 });
  expect((await merged(project)).refusal).toContain('5 broken of 100 records');
});

test('a map that one Parquet file declares is a map in the files of other shards', async () => {
  const project = catalogOf().write({ 'raw/z/a.jsonl': lines(times(300, (n) => ({ m: n % 2 ? { k: n } : {} }))) });
  await writeParquet(project.path('raw/a.parquet'), `SELECT MAP {'k': 1} AS m`);
  await writePartials(project, 3, { path: 'raw' });
  const result = await merged(project);
  expect(result).toEqual(await onOneMachine(project, { path: 'raw' }));
  expect(result.json.datasets.map(({ fields }) => fields[0].type)).toEqual(['map', 'map']);
});

test('objects that outgrow being objects only in the whole are folded as early as on one machine', async () => {
  // Folded late, these objects would seem to be of one shape, and so make a map of the one that holds them.
  const records = times(260, (n) => ({
    o: Object.fromEntries(times(50, (k) => [`${'k'.repeat(k)}_`, k < 11 ? { [1000 + n]: 1 } : {}])),
  }));
  const project = catalogOf().write({ 'raw/a.jsonl': lines(records) });
  await writePartials(project, 2, { path: 'raw' });
  const { reread: _, ...result } = await merged(project);
  expect(result).toEqual(await onOneMachine(project, { path: 'raw' }));
});

test('several sources add to what earlier crawls found', async () => {
  const project = catalogOf().write({
    'old.jsonl': lines([{ gone: 1, m: { 1000: 1, 2000: 2 } }]),
    'b.csv': 'n\n1\nNA\n',
  });
  await crawlIn(project, { path: 'old.jsonl', dataset: 'd' });
  project.write({ 'a.jsonl': lines(times(9, (n) => ({ n, m: { quiet: n } }))) });
  const sources = ['a.jsonl', 'b.csv'].map((path) => ({ path, dataset: 'd' }));
  await writePartials(project, 3, ...sources);
  const result = await merged(project);
  expect(result).toEqual(await onOneMachine(project, ...sources));
  expect(result.json.datasets[0].fields.map(({ name }) => name)).toEqual(['gone', 'm', 'm.*', 'n']);
});

test('any split of any input merges to what one machine gives', async () => {
  const key = fc.constantFrom(
    ...['a', 'name', 'user', 'phone', 'key', 'value', 'version', '__proto__', '200', '10001', '10002', 'u_1'],
    ...['kim@example.com', 'lee@example.com', '203.0.113.7'],
  );
  const scalar = fc.constantFrom(
    ...[null, true, 0, -1.5, 7, 4111111111111111, 2 ** 60, '', 'NA', 'yes', 'phone', '007', '1.2.3.4', '2026-01-02'],
    ...['Maria', 'Anna', 'Quill', 'kim@example.com', '+44 20 7946 0958', '2026-01-02T10:20:30Z'],
  );
  const { object } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, scalar, scalar, tie('object'), fc.array(tie('value'), { maxLength: 2 })),
    object: fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
  }));
  const record = fc.record({
    e: fc.constantFrom('x', 'X', null),
    b: fc.constantFrom('1.9', '1.10', 2, 'dev'),
    o: object,
  });
  const records = fc.array(record, { minLength: 1, maxLength: 12 });
  const jsonl = fc.tuple(records, fc.constantFrom([], ['{"cut'])).map((parts) => lines(parts.flat()));
  const rows = fc.array(fc.tuple(scalar, scalar), { maxLength: 8 });
  const file = fc.oneof(
    jsonl.map((text) => ['jsonl', text]),
    jsonl.map((text) => ['jsonl.gz', gzipSync(text)]),
    records.map((all) => ['json', JSON.stringify(all, null, 1)]),
    rows.map((all) => ['csv', `o,name\n${all.map((row) => `${row}\n`).join('')}`]),
  );
  const settings = fc.record(
    {
      splitBy: fc.constant('e'),
      buildField: fc.constant('b'),
      maps: fc.constant('off'),
      mapFields: fc.constant(['o.user']),
      objectFields: fc.constant(['o']),
    },
    { requiredKeys: [] },
  );
  const ruling = fc.constantFrom('[]', '[{ name: o.phone, personal: false }]', '[{ name: o.a, personal: true }]');
  const project = catalogOf();
  const seen = { results: 0, rereads: 0 };
  const property = fc.asyncProperty(
    fc.array(file, { minLength: 1, maxLength: 3 }),
    settings,
    ruling,
    fc.integer({ min: 1, max: 5 }),
    async (files, chosen, fields, count) => {
      removeTree(project.path('raw'));
      project.write(Object.fromEntries(files.map(([ending, content], n) => [`raw/${n}.${ending}`, content])));
      project.write({ 'catalog/datasets/raw.yaml': `fields: ${fields}` });
      const source = { path: 'raw', maxRejected: 50, headerRow: 1, ...chosen };
      await writePartials(project, count, source);
      const { reread, ...result } = await merged(
        project,
        times(count, (n) => `parts/${count - n}`),
      );
      expect(result).toEqual(await onOneMachine(project, source));
      seen.results += Number('json' in result);
      seen.rereads += Number(reread !== undefined);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FIELDBOOK_FUZZ_RUNS ?? 40) });
  // Both ways through a merge were taken.
  expect(seen.rereads).toBeGreaterThan(0);
  expect(seen.results).toBeGreaterThan(seen.rereads);
});
