import { describe, expect, test } from 'vitest';
import {
  crawlFile,
  crawlIn,
  crawlRecords,
  lines,
  merged,
  onOneMachine,
  times,
  writeParquet,
  writePartials,
} from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';
import { AVRO, DYNAMODB, GA4, MONGODB } from '../../support/wrapped.ts';

const typesOf = ({ fields }) => Object.fromEntries(Object.values(fields).map(({ name, type }) => [name, type]));
const ALL = { samples: 'all' };

describe('DynamoDB', () => {
  test('an export gives real names and types, and its personal fields are withheld', async () => {
    const result = await crawlRecords(DYNAMODB, ALL);
    expect(typesOf(result)).toEqual({
      kind: 'string',
      last_name: 'string',
      lines: 'array',
      'lines[]': 'object',
      'lines[].qty': 'integer',
      note: 'string',
      prefs: 'object',
      'prefs.dark': 'boolean',
      scores: 'array',
      'scores[]': 'number',
      seats: 'integer',
      tags: 'array',
      'tags[]': 'string',
    });
    expect(result.fields.seats).toMatchObject({ min: 3, max: 12 });
    expect(result.fields.note.nulls).toBe(1);
    expect(result.fields.last_name.values).toEqual([]);
  });

  test("a stream's images and bare items are unwrapped", async () => {
    const image = { id: { S: 'a' }, n: { N: '1' } };
    const stream = await crawlRecords([{ eventName: 'INSERT', dynamodb: { Keys: { id: image.id }, NewImage: image } }]);
    expect(typesOf(stream)).toMatchObject({ 'dynamodb.Keys.id': 'string', 'dynamodb.NewImage.n': 'integer' });
    expect(typesOf(await crawlRecords([image]))).toEqual({ id: 'string', n: 'integer' });
  });

  test('the split, build and expanded fields go by their reported paths', async () => {
    const records = ['1.9', '1.10'].map((v) => ({ Item: { kind: { S: 'tap' }, v: { S: v }, p: { S: '{"a":1}' } } }));
    const result = await crawlRecords(records, { splitBy: 'kind', buildField: 'v', expand: ['p'] });
    expect(result).toMatchObject({ id: 'tap', minBuild: '1.9', maxBuild: '1.10', names: ['kind', 'p', 'p.a', 'v'] });
  });
});

test("MongoDB's canonical and relaxed JSON give real types", async () => {
  const result = await crawlRecords(MONGODB, ALL);
  expect(typesOf(result)).toEqual({
    _id: 'string',
    at: 'timestamp',
    birth_date: 'timestamp',
    n: 'integer',
    price: 'number',
  });
  expect(result.fields.at.min).toMatch(/^1969-12-31T23:59:58/);
  expect(result.fields.price.nulls).toBe(1);
  expect(result.fields.birth_date.values).toEqual([]);
});

describe("Avro's unions", () => {
  test('give real types, and personal fields are withheld', async () => {
    const result = await crawlRecords(AVRO, ALL);
    expect(typesOf(result)).toEqual({
      app: 'object',
      'app.v': 'string',
      id: 'integer',
      kind: 'string',
      n: 'number',
      ssn: 'string',
    });
    expect(result.fields.n).toMatchObject({ count: 3, nulls: 1, absent: 0 });
    expect(result.fields.ssn.values).toEqual([]);
  });

  test('are passed over by the split, build and expanded fields', async () => {
    const records = AVRO.map((record) => ({ ...record, p: { string: '{"a":1}' } }));
    const result = await crawlRecords(records, { splitBy: 'kind', buildField: 'app.v', expand: ['p'] });
    expect(result).toMatchObject({
      id: 'tap',
      records: 3,
      minBuild: '1.0',
      notes: expect.not.stringContaining('Check'),
    });
    expect(result.names).toContain('p.a');
  });

  test('stay unwrapped on a day when the records alone would not show them', async () => {
    const { project } = await crawlRecords([{ a: { string: 'x' } }, { a: null }]);
    expect((await crawlRecords([{ a: { string: 'x' } }], {}, project)).names).toEqual(['a']);
  });
});

describe('lists of key and value', () => {
  test('give a field for each key, with its own type and privacy ruling', async () => {
    const result = await crawlRecords(GA4, ALL);
    expect(typesOf(result)).toEqual({
      event_params: 'object',
      'event_params.coupon': 'string',
      'event_params.msec': 'integer',
      'event_params.phone': 'string',
      'event_params."é.\\""': 'string',
      'event_params.value': 'number',
    });
    expect(result.fields['event_params.coupon']).toMatchObject({ values: ['SPRING'], absent: 2 });
    expect(result.fields['event_params.phone'].values).toEqual([]);
  });

  test('give the same fields in Parquet', async () => {
    const project = catalogOf();
    const pair = "{key: 'msec', value: {string_value: NULL::TEXT, int_value: 5}}";
    await writeParquet(project.path('d.parquet'), `SELECT unnest([[${pair}], []]) AS event_params`);
    const result = await crawlIn(project, { path: 'd.parquet' });
    expect(typesOf(result)).toEqual({ event_params: 'object', 'event_params.msec': 'integer' });
  });

  test('fold into a map when their keys are data', async () => {
    const records = times(4, (n) => ({ seen: [{ Key: `user${n}@example.com`, Value: n }] }));
    expect(typesOf(await crawlRecords(records))).toEqual({ seen: 'map', 'seen.*': 'integer' });
  });
});

test.each([
  ['a size beside plain fields', [{ id: 1, size: { S: 'small' } }], 'size.S'],
  ['a lone size', [{ size: { S: 'small' } }], 'size.S'],
  ['counts by size', [{ a: { S: 1 }, b: { M: 2 } }], 'a.S'],
  ['an Item with a plain field', [{ Item: { size: { S: 'small' }, n: 1 } }], 'Item.size.S'],
  ['one object with a key called string', [{ label: { string: 'a' } }], 'label.string'],
  [
    'an object that sometimes has another key',
    [{ a: { string: 'x' } }, { a: null }, { a: { string: 'x', lang: 'en' } }],
    'a.string',
  ],
  ['counts by type', [{ a: { string: 3 }, b: { int: 'x' } }, { a: null }], 'a.string'],
  ['objects beside a bare null', [{ a: { string: 'x' }, b: { int: 1 }, c: 1 }, { c: null }], 'a.string'],
  ['a query with an operator', [{ q: { $date: true } }], 'q.$date'],
  [
    'pairs with a third key',
    [
      {
        id: 1,
        l: [
          { key: 'a', value: 1 },
          { key: 'b', value: 1, unit: 's' },
        ],
      },
    ],
    'l[].key',
  ],
])('%s is no wrapper', async (_, records, name) => {
  expect((await crawlRecords(records)).names).toContain(name);
});

describe.each([
  ['DynamoDB', DYNAMODB, 'Item.seats.N', 'seats'],
  ['MongoDB', MONGODB, '_id.$oid', '_id'],
  ['Avro', AVRO, 'ssn.string', 'ssn'],
  ['GA4', GA4, 'event_params[].key', 'event_params.msec'],
])('records of %s', (_, records, wrapped, unwrapped) => {
  test('keep their stored names, with a note, until unwrap is on', async () => {
    const { project, names, notes } = await crawlRecords(records, { unwrap: 'off' });
    expect(names).toContain(wrapped);
    expect(notes).not.toContain('--unwrap');
    expect(await crawlRecords(records, {}, project)).toMatchObject({
      names,
      wrote: false,
      notes: expect.stringContaining('--unwrap on'),
    });

    const renamed = await crawlRecords(records, { unwrap: 'on' }, project);
    expect(renamed.names).toContain(unwrapped);
    expect(typesOf(renamed)).toEqual(typesOf(await crawlRecords(records)));
    expect((await crawlRecords(records, {}, project)).wrote).toBe(false);
  });

  test('give the same in any order, and in shards', async () => {
    const source = { path: 'd.jsonl', dataset: 'd' };
    const project = catalogOf().write({ 'd.jsonl': lines(records) });
    const { json, files } = await onOneMachine(project, source);
    await writePartials(project.write({ 'd.jsonl': lines(records.toReversed()) }), 3, source);
    expect(await merged(project)).toMatchObject({ json, files });
  });
});

test('a setting that names a wrapper keeps it on', async () => {
  const result = await crawlRecords(DYNAMODB, { splitBy: 'Item.kind.S' });
  expect(result.id).toBe('tap');
  expect(result.names).toContain('Item.seats.N');
});

test('events check reads records as the crawl does', () => {
  const schema = { type: 'object', properties: { kind: { type: 'string' }, n: { type: 'integer' } }, required: ['n'] };
  const project = catalogOf().write({ 'd.json': JSON.stringify({ title: 'd', ...schema }) });
  project.ok('import', 'json-schema', 'd.json');
  const good = [{ Item: { n: { N: '1' } } }, { n: { $numberLong: '1' } }, { kind: { string: 'a' }, n: { int: 1 } }];
  project.write({ 'd.jsonl': lines([...good, { Item: { n: { S: '1' } } }]) });
  expect(JSON.parse(project.run('events', 'check', 'd.jsonl', '--dataset', 'd', '--json').stdout)).toMatchObject({
    checked: 4,
    failed: 1,
  });
});

describe('awkward JSON', () => {
  const taps = times(3, (n) => ({ n }));

  test.each([
    ['batch', { batch: taps, sentAt: '2026-03-01T00:00:00Z', writeKey: 'abc' }],
    ['Records', { Records: taps, NextShardIterator: 'AAAA', MillisBehindLatest: 0 }],
    ['hits.hits', { took: 3, timed_out: false, hits: { total: { value: 3 }, hits: taps } }],
  ])('a note names the envelope %s, and following it gives the records', async (records, envelope) => {
    const json = JSON.stringify(envelope);
    expect((await crawlFile('d.json', json)).notes).toContain(`--records ${records}.`);
    expect(await crawlFile('d.json', json, { records })).toMatchObject({ records: 3, names: ['n'] });
  });

  test('orders with their items are no envelope', async () => {
    expect((await crawlRecords(times(2, () => ({ items: taps })))).notes).not.toContain('--records');
  });

  test('NaN and Infinity are null, except inside text', async () => {
    const result = await crawlRecords(
      ['{"x": NaN, "s": "a: NaN,"}', '{"x": -Infinity}', '{"x": 0.5}', '{"x": NaNa}'],
      ALL,
    );
    expect(result).toMatchObject({ records: 3, rejected: 1 });
    expect(result.fields).toMatchObject({ x: { type: 'number', nulls: 2 }, s: { values: ['a: NaN,'] } });
  });

  test('null lines are skipped with a note', async () => {
    const result = await crawlRecords([taps[0], 'null', taps[1], 'null']);
    expect(result).toMatchObject({
      records: 2,
      rejected: 0,
      notes: expect.stringMatching(/d.jsonl:2 .* 2 null records were skipped/),
    });
  });

  test.each([
    ['broken', `{"l":[${'{"a":1},'.repeat(2000)}`],
    ['too deep', `{"l":${'['.repeat(5000)}${']'.repeat(5000)}}`],
  ])('one long line that is %s costs only itself', async (_, line) => {
    expect(await crawlRecords([...taps, line, ...taps])).toMatchObject({ records: 6, rejected: 1 });
  });

  test.each(['k1\t', 'k1:', '{"id":1}\t', 'CreateTime:1\tk1\t'])(
    'a dump keyed like %j is refused, unquoted',
    async (key) => {
      const dump = lines(times(4, () => `${key}{"last_name": "Dravik"}`));
      await expect(crawlFile('dump.txt', dump)).rejects.toThrow(/dump.txt:1 {2}Each line has a key(?!.*Dravik)/);
    },
  );

  test('a keyed dump gives its records with the flags that the refusal names', async () => {
    const dump = lines(times(5, (n) => `k${n}\t{"kind": "tap", "n": ${n}}`));
    const result = await crawlFile('dump.txt', dump, {
      delimiter: 'tab',
      columns: ['key', 'value'],
      expand: ['value'],
    });
    expect(result).toMatchObject({ records: 5, names: ['key', 'value', 'value.kind', 'value.n'] });
  });
});
