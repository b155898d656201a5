import { beforeAll, describe, expect, test } from 'vitest';
import { crawlRecords, times } from '../support/crawl.ts';
import { ENGINES, loadRaw, readAll } from '../support/engines.ts';
import { AWKWARD_KEYS, AWKWARD_TEXT, awkwardDataset, exported, exposing, typed } from '../support/exposed.ts';

describe.each(Object.keys(ENGINES))('in %s', (target) => {
  let engine;
  beforeAll(async () => {
    engine = await ENGINES[target]();
  });

  async function viewOver(project, records) {
    expect(project.problems().filter(({ severity }) => severity === 'error')).toEqual([]);
    await loadRaw(engine, records);
    await engine.run(exported(project, target));
    return readAll(engine, 'd');
  }

  test('a renamed field is one column, a wrong type is NULL, and unmapped and personal fields are absent', async () => {
    const records = [
      { action_name: 'volume down', success: true, new_vol: 3, old_vol: 7, build_version: 2 },
      { action_name: 'volume up', success: false, new_vol: 10, old_volume: 3, build_version: 1 },
    ];
    const fields = [
      { name: 'old_vol', friendly: 'OLD_VOLUME_LEVEL' },
      { name: 'old_volume', friendly: 'OLD_VOLUME_LEVEL' },
      { name: 'new_vol', friendly: 'NEW_VOLUME_LEVEL' },
      { name: 'action_name', friendly: 'ACTION_TYPE', personal: true },
    ];
    const project = exposing({ fields });
    const all = [...records, { new_vol: 'loud' }];
    const expected = [
      { NEW_VOLUME_LEVEL: 3, OLD_VOLUME_LEVEL: 7 },
      { NEW_VOLUME_LEVEL: 10, OLD_VOLUME_LEVEL: 3 },
      { NEW_VOLUME_LEVEL: null, OLD_VOLUME_LEVEL: null },
    ];
    // The column keeps its type when a later crawl has seen the wrong value too.
    for (const crawled of [records, all]) {
      await crawlRecords(crawled, { buildField: 'build_version' }, project);
      expect(await viewOver(project, all)).toEqual(expected);
    }
  });

  test("each record gets its build's field, in version order, or else whichever it has", async () => {
    const project = exposing({ fields: ['early', 'late'].map((name) => ({ name, friendly: 'V' })) });
    const crawled = [
      { b: '1.2', early: 'x' },
      { b: '1.10.0-beta.1', early: 'x' },
      { b: '1.10', late: 'x' },
      { b: '1.11', late: 'x' },
    ];
    await crawlRecords(crawled, { buildField: 'b' }, project);
    const both = (b) => ({ b, early: 'early', late: 'late' });
    const cases = [
      ...['0.1', '1.9', 'v1.9.5', '1.10.0-beta.1'].map((b) => [both(b), 'early']),
      ...['1.10', '1.10.0+7', '1.11', 10, null, 'dev', { a: [] }].map((b) => [both(b), 'late']),
      [{ early: 'early' }, 'early'],
      [{ b: '9.0', early: 'early', late: null }, 'early'],
      [{ b: '1.9', late: 'late' }, 'late'],
      [{ b: '1.9', early: 5, late: 'late' }, null],
    ];
    expect(
      (
        await viewOver(
          project,
          cases.map(([record]) => record),
        )
      ).map(({ V }) => V),
    ).toEqual(cases.map(([, value]) => value));
  });

  test.each([
    [
      'integer',
      [7, 7],
      ['-3.0', -3],
      ['1e3', 1000],
      [1.5],
      ['"7"'],
      [true],
      ['1e30'],
      ['99999999999999999999'],
      [[7]],
      [{}],
    ],
    ['number', [1.5, 1.5], [2, 2], ['1e400'], ['"1.5"'], ['"NaN"'], [false]],
    ['string', ['"a"', 'a'], ['""', ''], [1], [{ a: 1 }], [null]],
    ['boolean', [true, true], [false, false], ['"true"'], [1]],
    ['date', ['"2024-02-29"', '2024-02-29'], ['"2026-02-29"'], ['"today"'], [20260101]],
    ['object', [{ a: 1 }, { a: 1 }], [[]], ['"x"']],
    [
      'array',
      [
        [1, 'a'],
        [1, 'a'],
      ],
      [{}],
    ],
    [
      'timestamp',
      ...[
        '2026-01-02T03:04:00Z',
        '2026-01-02 03:04',
        '2026-01-02T05:04+02:00',
        '2026-01-01 22:04:00.000 -0500',
        '2026-01-02 03:04:00 UTC',
      ].map((text) => [`"${text}"`, '2026-01-02 03:04:00']),
      ...[
        '2026-04-31T00:00:00Z',
        '2026-01-02T25:00:00Z',
        '0000-00-00 00:00:00',
        'infinity',
        'now',
        '1767225600',
        '',
      ].map((text) => [`"${text}"`]),
      [1767225600],
    ],
  ])('a column of type %s takes what fits, and never fails', async (type, ...cases) => {
    const records = cases.map(([sent]) => `{"o":{"x":${typeof sent === 'string' ? sent : JSON.stringify(sent)}}}`);
    const rows = await viewOver(exposing({ fields: [{ name: 'o.x', type, friendly: 'X' }] }), [
      ...records,
      '{"o":5}',
      '[]',
      'null',
    ]);
    expect(rows.map(({ X }) => X)).toEqual([...cases.map(([, read = null]) => read), null, null, null]);
  });

  test('large integers, epochs and fields inside arrays', async () => {
    const fields = [
      ...typed({ id: 'integer' }),
      { name: 't', epoch: 'milliseconds', friendly: 'T' },
      { name: 'items[].tags[].k', type: 'string', friendly: 'K' },
    ];
    const rows = await viewOver(exposing({ fields }), [
      '{"id":9007199254740993,"t":1767323040000,"items":[{"tags":[{"k":"a"},{"k":{"email":"x"}}]},{"tags":1}]}',
      { t: 1e30, items: {} },
    ]);
    expect(rows).toMatchObject([
      { T: '2026-01-02 03:04:00', K: [['a', null], null] },
      { T: null, K: null },
    ]);
    expect(await engine.rows('SELECT CAST("ID" AS text) FROM d LIMIT 1')).toEqual([['9007199254740993']]);
  });

  test('calculated fields mean the same everywhere', async () => {
    const expected = {
      'a / b': 3.5,
      'length(s) * 2000000000': 4e9,
      'A / (b - 2)': null,
      '-a + b * 2 % 3': -6,
      'round(a / 3, 2)': 2.33,
      'CAST(a / b AS integer)': 4,
      "upper(s) || ':' || a::text": 'HI:7',
      "CASE WHEN a BETWEEN 1 AND 7 AND NOT s IN ('x', 'y') THEN 'in' ELSE NULL END": 'in',
      'CASE b WHEN 1 THEN 1 WHEN 2 THEN 2.5 END': 2.5,
      "s NOT LIKE 'h%' OR a IS NOT NULL": true,
      'extract(hour from t) + length(substr(s, 2)) + coalesce(nullif(a, 7), 10)': 14,
      "t > '2026-01-01'": true,
    };
    const calculated = Object.keys(expected).map((sql, index) => ({ name: `C${index}`, sql }));
    const [row] = await viewOver(
      exposing({ fields: typed({ a: 'integer', b: 'integer', s: 'string', t: 'timestamp' }), calculated }),
      [{ a: 7, b: 2, s: 'hi', t: '2026-01-02T03:00:00Z' }],
    );
    expect(Object.fromEntries(calculated.map(({ name, sql }) => [sql, row[name]]))).toEqual(expected);
  });

  test('personal data is exposed only where someone allowed it', async () => {
    const fields = [
      { name: 'email', type: 'string', personal: true, friendly: 'EMAIL' },
      {
        name: 'user',
        type: 'object',
        friendly: 'USER',
        fields: [{ name: 'ip', type: 'string', suspectedPersonal: 'x' }],
      },
      { name: 'city', type: 'string', personal: true, friendly: 'CITY', exposePersonal: true },
    ];
    const calculated = [
      { name: 'LOUD', sql: 'upper(EMAIL)' },
      { name: 'HOST', sql: "split_part(EMAIL, '@', 2)", exposePersonal: true },
    ];
    const rows = await viewOver(exposing({ fields, calculated }), [
      { email: 'kim@example.com', user: { ip: '203.0.113.7' }, city: 'Oslo' },
    ]);
    expect(rows).toEqual([{ CITY: 'Oslo', HOST: 'example.com' }]);
  });

  test('JSON that a crawl expanded is parsed by the view too', async () => {
    const records = [{ blob: '{"k":5}' }, { blob: { k: 6 } }, { blob: '{broken' }];
    const { project } = await crawlRecords(
      records,
      { expand: ['blob'] },
      exposing({ fields: [{ name: 'blob.k', friendly: 'K' }] }),
    );
    expect(await viewOver(project, records)).toEqual([{ K: 5 }, { K: 6 }, { K: null }]);
  });

  test('a refresh fails, and changes nothing, when the table has another shape', async () => {
    const summing = (name) =>
      exposing({
        aggregates: {},
        fields: typed({ at: 'timestamp', a: 'integer', b: 'integer' }).map((field) => ({
          ...field,
          role: field.name === name ? 'measure' : 'identifier',
        })),
      });
    await viewOver(summing('a'), [{ a: 1, b: 2 }]);
    await expect(engine.run(exported(summing('b'), target, { refresh: true }))).rejects.toThrow('B_SUM');
    await engine.run('ROLLBACK');
    expect(await readAll(engine, 'd_hourly')).toMatchObject([{ A_SUM: 1 }]);
  });

  test('datasets that were split from one stream can share its table', async () => {
    const records = [
      { e: 'd', n: 1 },
      { e: 'other', n: 2 },
    ];
    const { project } = await crawlRecords(
      records,
      { splitBy: 'e' },
      exposing({ fields: [{ name: 'n', friendly: 'N' }] }),
    );
    expect(await viewOver(project, records)).toEqual([{ N: 1 }]);
  });

  test('aggregates equal totals worked out here, also after two refreshes', async () => {
    const event = (n) => ({
      at:
        n % 97 === 0
          ? 'unknown'
          : new Date(Date.UTC(2026, 0, 1, 20) + n * 77_777 + 7_200_000).toISOString().replace('Z', '+02:00'),
      kind: ['a', 'b', null][n % 3],
      status: 200 + (n % 2),
      user_id: n,
      amount: n % 11 === 0 ? 'n/a' : (n % 13) / 4,
    });
    const project = exposing({
      fields: typed({ at: 'timestamp', kind: 'string', status: 'integer', user_id: 'integer', amount: 'number' }),
      aggregates: {},
    });
    await viewOver(project, times(300, event));
    const events = times(500, event);
    for (const record of events.slice(300))
      await engine.rows(`INSERT INTO raw VALUES ($1::text::${engine.jsonType})`, [JSON.stringify(record)]);

    for (let round = 0; round < 2; round++) {
      await engine.run(exported(project, target, { refresh: true }));
      for (const [table, kept] of [
        ['d_hourly', 13],
        ['d_daily', 10],
      ]) {
        const periodOf = ({ at }) =>
          at === 'unknown'
            ? null
            : new Date(at).toISOString().slice(0, kept).replace('T', ' ') + '0000-00-00 00:00:00'.slice(kept);
        const expected = [...Map.groupBy(events, (one) => `${periodOf(one)} ${one.kind} ${one.status}`).values()].map(
          (group) => {
            const amounts = group.map(({ amount }) => amount).filter((amount) => amount !== 'n/a');
            const sum = amounts.length > 0 ? amounts.reduce((a, b) => a + b) : null;
            return {
              PERIOD_START: periodOf(group[0]),
              KIND: group[0].kind,
              STATUS: group[0].status,
              ROW_COUNT: group.length,
              AMOUNT_SUM: sum,
              AMOUNT_AVG: sum === null ? null : expect.closeTo(sum / amounts.length, 9),
            };
          },
        );
        const rows = await readAll(engine, table);
        expect(rows).toHaveLength(expected.length);
        expect(rows).toEqual(expect.arrayContaining(expected));
      }
    }
  });

  test('awkward names and descriptions stay text, and the script runs twice', async () => {
    await loadRaw(
      engine,
      [Object.fromEntries(AWKWARD_KEYS.map((key, index) => [key, index]))],
      '"Raw ""table"""',
      '"The.Column"',
    );
    const project = exposing(awkwardDataset());
    expect(project.problems().filter(({ severity }) => severity === 'error')).toEqual([]);
    await engine.run(
      `${exported(project, target)}\n${exported(project, target)}\n${exported(project, target, { refresh: true })}`,
    );
    expect(await engine.rows(`SELECT * FROM "select o'clock"`)).toEqual([
      [...AWKWARD_KEYS.keys(), null, `${AWKWARD_TEXT}1`],
    ]);
    expect(await engine.comments()).toContain(AWKWARD_TEXT);
  });
});
