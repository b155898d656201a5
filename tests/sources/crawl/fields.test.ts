import { describe, expect, test } from 'vitest';
import { crawlRecords, times } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

describe('fields', () => {
  test('a key and a fraction that first come in record 50,000 are found', async () => {
    const { fields } = await crawlRecords([...times(50_000, (n) => ({ n })), { n: 1.5, late: true }]);
    expect(fields.late).toMatchObject({ type: 'boolean', count: 1, absent: 50_000 });
    expect(fields.n).toMatchObject({ type: 'number', min: 0, max: 49_999 });
    expect(fields.n.values).toHaveLength(200);
    expect(Math.abs(fields.n.distinct / 50_001 - 1)).toBeLessThan(0.2);
  });

  test('large integers keep every digit', async () => {
    const { fields } = await crawlRecords(['{"id":9007199254740993}', '{"id":9007199254740992}']);
    expect(fields.id).toMatchObject({
      type: 'integer',
      values: ['9007199254740992', '9007199254740993'],
      max: '9007199254740993',
    });
  });

  test('null and absent are counted apart, and neither is a type', async () => {
    const { fields } = await crawlRecords([...times(99, () => ({ a: null, b: null })), { a: 'x' }, {}, {}]);
    expect(fields.a).toMatchObject({ type: 'string', count: 100, nulls: 99, absent: 2 });
    expect(fields.b.type).toBe('null');
  });

  test('mixed types have their shares, and times their range', async () => {
    const { fields } = await crawlRecords([
      { a: 1, t: '2026-01-02T01:00:00+02:00', d: '2026-01-05' },
      { a: '1', t: '2026-01-01 23:30:00', d: '2025-12-31' },
      { a: 1 },
    ]);
    expect(fields.a).toMatchObject({ type: 'mixed', types: { integer: 2, string: 1 }, values: [1, '1'] });
    expect(fields.t).toMatchObject({ type: 'timestamp', min: '2026-01-01T23:00:00Z', max: '2026-01-01T23:30:00Z' });
    expect(fields.d).toMatchObject({ type: 'date', min: '2025-12-31', max: '2026-01-05' });
  });

  test('odd keys are ordinary, and the result validates', async () => {
    const record =
      '{"id":1,"Id":2,"a.b":3,"a":{"b":4},"":5,"__proto__":{"x":6},"l":[[1],[{"k":2}]],"twice":1,"twice":"last"}';
    const { names, fields, project } = await crawlRecords([record]);
    expect(names).toEqual([
      '""',
      '__proto__',
      '__proto__.x',
      'a',
      'a.b',
      '"a.b"',
      'Id',
      'id',
      'l',
      'l[]',
      'l[][]',
      'l[][].k',
      'twice',
    ]);
    expect(fields.twice).toMatchObject({ type: 'string', count: 1 });
    expect(project.problems()).toEqual([]);
  });

  test('a setting that names no field is pointed out', async () => {
    expect((await crawlRecords([{ a: {} }], { mapFields: ['a', 'typo'] })).notes).toBe(
      'No record has the field "typo". Check the path.',
    );
  });

  test('long values are cut', async () => {
    expect((await crawlRecords([{ a: 'word '.repeat(500) }])).fields.a.values[0]).toMatch(/^[word ]{98,99}…$/);
  });

  test.each([
    [['1.10.0-beta.2', '1.10.0', '1.9.0'], '1.9.0', '1.10.0'],
    [[10, 9, 'unknown'], '9', '10'],
    [['10.0.0.1', '9.0.0.1'], '9.0.0.1', '10.0.0.1'],
  ])('the builds %j are ordered as versions', async (builds, minBuild, maxBuild) => {
    const result = await crawlRecords([...builds.map((version) => ({ app: { version } })), { other: 1 }], {
      buildField: 'app.version',
    });
    expect(result).toMatchObject({
      minBuild,
      maxBuild,
      fields: { app: { minBuild, maxBuild }, other: { minBuild: null } },
    });
  });

  test('JSON inside a string is expanded on request, also for splitting', async () => {
    const inner = JSON.stringify({ kind: 'tap', more: JSON.stringify([{ é: 1 }]) });
    expect((await crawlRecords([{ body: inner }])).names).toEqual(['body']);
    const result = await crawlRecords([{ body: inner, text: '{not json' }], {
      expand: ['*', 'body.more'],
      splitBy: 'body.kind',
    });
    expect([result.id, result.names]).toEqual(['tap', ['body', 'body.kind', 'body.more', 'body.more[].é', 'text']]);
  });
});

describe('maps', () => {
  const keyedBy = (length, key) => times(length, (n) => ({ m: { [key(n)]: { score: n } } }));

  test.each([
    ['numbers', keyedBy(5000, (n) => 1000 + n)],
    ['UUIDs', keyedBy(3, (n) => `6ff20eb7-e80d-4452-b45f-2ea7e63547a${n}`)],
    ['prefixed ids', keyedBy(40, (n) => `user_${n}`)],
    [
      'words that never repeat',
      keyedBy(300, (n) => `nick${'abcdefghij'[n % 10]}${'klmnopqrst'[((n / 10) % 10) | 0]}${'uvw'[(n / 100) | 0]}`),
    ],
    ['addresses', keyedBy(1, () => 'kim@example.com')],
  ])('an object keyed by %s is one map', async (_, records) => {
    const { names, fields } = await crawlRecords(records);
    expect([names, fields.m.type, fields['m.*.score'].count]).toEqual([
      ['m', 'm.*', 'm.*.score'],
      'map',
      records.length,
    ]);
  });

  test.each([
    ['a wide object', times(5, () => ({ m: Object.fromEntries(times(400, (n) => [`column_${n}`, n])) })), 400],
    [
      'a bag of optional properties',
      times(3000, (n) => ({ m: { [`${'abcdefghij'[n % 10]}_${'klmnopqrst'[((n / 10) % 10) | 0]}`]: n } })),
      100,
    ],
    ['a few status codes', [{ m: { 200: 1, 404: 2, 500: 3 } }], 3],
  ])('%s stays an object', async (_, records, keys) => {
    const { names, fields } = await crawlRecords(records);
    expect([fields.m.type, names.length]).toEqual(['object', keys + 1]);
  });

  test('settings overrule the detection either way, and a map stays one on a quiet day', async () => {
    const ids = keyedBy(300, (n) => 1000 + n);
    const project = catalogOf();
    expect((await crawlRecords(ids, { maps: 'off' }, project)).names).toHaveLength(601);
    expect((await crawlRecords(ids, {}, project)).names).toEqual(['m', 'm.*', 'm.*.score']);
    expect((await crawlRecords([{ m: { 7: { score: 1 } } }], {}, project)).names).toEqual(['m', 'm.*', 'm.*.score']);
    expect((await crawlRecords(ids, { objectFields: ['m'] }, project)).names).toHaveLength(601);
    expect((await crawlRecords([{ m: { a: 1 } }], { mapFields: ['m'] })).names).toEqual(['m', 'm.*']);
  });
});

describe('crawling again', () => {
  const first = [{ b: '1.0', old_volume: 1, size: 1, only_here: true }];
  const second = times(2, () => ({ b: '2.0', old_vol: 1, size: 'L' }));

  test('fields, types and builds accumulate, and counts are of the latest crawl', async () => {
    const project = catalogOf({ 'datasets/d.yaml': 'fields: [{ name: size, description: Mine. }]' });
    await crawlRecords(first, { buildField: 'b' }, project);
    const { fields, changes, records } = await crawlRecords(second, { buildField: 'b' }, project);
    expect(records).toBe(2);
    expect(fields.size).toMatchObject({ type: 'mixed', count: 2, minBuild: '1.0', maxBuild: '2.0' });
    expect(fields.old_volume).toMatchObject({ type: 'integer', count: 0, noLongerSeen: true, maxBuild: '1.0' });
    expect(changes).toEqual({
      newFields: ['old_vol'],
      noLongerSeen: ['old_volume', 'only_here'],
      changedTypes: [{ field: 'size', from: 'integer', to: 'mixed' }],
      renames: [{ from: 'old_volume', to: 'old_vol', build: '2.0' }],
    });
    expect(project.catalog().get('dataset', 'd').fields.at(-1)).toMatchObject({
      name: 'size',
      description: 'Mine.',
      types: ['integer', 'string'],
    });
    expect((await crawlRecords(second, { buildField: 'b' }, project)).wrote).toBe(false);
    expect((await crawlRecords(first, { buildField: 'b' }, project)).fields.old_volume.noLongerSeen).toBeUndefined();
  });

  test('new values change the profile and leave the schema alone', async () => {
    const { project } = await crawlRecords([{ a: 1 }]);
    const schema = project.read('catalog/generated/crawl/datasets/d.yaml');
    expect((await crawlRecords([{ a: 2 }, { a: 3 }], {}, project)).wrote).toBe(true);
    expect(project.read('catalog/generated/crawl/datasets/d.yaml')).toBe(schema);
  });

  test('a damaged schema is not overwritten', async () => {
    const project = catalogOf({ 'generated/crawl/datasets/d.yaml': 'fields: [' });
    await expect(crawlRecords([{ a: 1 }], {}, project)).rejects.toThrow('fieldbook validate');
  });
});
