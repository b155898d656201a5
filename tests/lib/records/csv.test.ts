import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { crawlFile, crawlIn, lines, merged, onOneMachine, times, writePartials } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';
import { awkwardText } from '../../support/seeded.ts';

describe('dialects', () => {
  const SPARK = 'id,title\n1,"7\\" reel"\n2,"bell, book"\n3,"go \\"on\\", then"\n4,"C:\\\\"\n';

  test('quotes that a backslash escapes are detected, with a note', async () => {
    const { records, fields, notes } = await crawlFile('d.csv', SPARK);
    expect([records, fields.title.values]).toEqual([4, ['7" reel', 'C:\\', 'bell, book', 'go "on", then']]);
    expect(notes).toContain('--escape quote');
  });

  test('a setting overrules the detected escape', async () => {
    const { fields } = await crawlFile('d.csv', SPARK, { escape: 'quote' });
    expect(fields.title.values).toContain('7\\" reel');
  });

  test('a backslash at the end of a quoted cell is no escape', async () => {
    const { fields, notes } = await crawlFile('d.csv', 'dir,n\n"C:\\a\\",1\n"say ""x\\""",2\n');
    expect([fields.dir.values, notes]).toEqual([['C:\\a\\', 'say "x\\"'], '']);
  });

  test('an escaped quote that first comes after the detected rows is rejected with the flag to pass', async () => {
    const content = `id,title\n${'1,plain\n'.repeat(600)}2,"7\\" reel"\n`;
    const { rejected, notes } = await crawlFile('d.csv', content);
    expect([rejected, notes]).toEqual([1, expect.stringMatching(/d.csv:602 .*--escape backslash/)]);
    expect((await crawlFile('d.csv', content, { escape: 'backslash' })).fields.title.values).toContain('7" reel');
  });

  test('a quote opens a cell after a space', async () => {
    const { records, names, fields } = await crawlFile(
      'd.csv',
      'id, "part", "cost"\n1, "Bolts,\nM4", 6.5\n2, "Wax", 2\n',
    );
    expect([records, names, fields.part.values]).toEqual([2, ['cost', 'id', 'part'], ['Bolts,\nM4', 'Wax']]);
  });

  const HIVE = 'open\u00011\u0001"half\nshut\u0001\\N\u0001whole\n';

  test("Hive's text has numbered columns, no header and no quoting", async () => {
    const { records, fields, notes } = await crawlIn(catalogOf().write({ 'hive/000000_0': HIVE }), { path: 'hive' });
    expect([records, notes]).toEqual([2, expect.stringContaining('--columns')]);
    expect(fields).toMatchObject({
      column_1: { values: ['open', 'shut'] },
      column_2: { type: 'integer', nulls: 1 },
      column_3: { values: ['"half', 'whole'] },
    });
  });

  test('a file with Ctrl-A can be said to have a header', async () => {
    const settings = { headerRow: 1, delimiter: 'ctrl-a' };
    expect(await crawlFile('d.txt', `a\u0001b\u0001c\n${HIVE}`, settings)).toMatchObject({
      records: 2,
      names: ['a', 'b', 'c'],
    });
  });

  test('an infinity leaves a column of numbers one', async () => {
    const { fields } = await crawlFile('d.csv', 'id,gain\n1,0.5\n2,inf\n3,-Infinity\n4,3\n');
    expect(fields.gain).toMatchObject({ type: 'number', nulls: 2, values: [0.5, 3] });
  });

  test('a NUL stays in its cell', async () => {
    const { records, fields } = await crawlFile('d.csv', 'id,tag\n1,p\0q\n2,r\n');
    expect([records, fields.tag.values]).toEqual([2, ['p\0q', 'r']]);
  });

  test('a binary file is still refused', async () => {
    await expect(crawlFile('d.csv', Buffer.from(times(256, (n) => (n + 65) % 256)))).rejects.toThrow(/not text/);
  });
});

test('a table gives the profile that its records give as JSON, in any dialect and any shards', async () => {
  const maybe = (values) => fc.option(values, { freq: 6 });
  const record = fc.record({
    user_id: fc.integer({ min: 1, max: 9 }),
    build: fc.constantFrom('1.2.0', '1.10.0', '2.0.0-rc.1'),
    whole: maybe(fc.maxSafeInteger()),
    real: maybe(fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((value) => value + 0)),
    flag: maybe(fc.boolean()),
    day: maybe(fc.constantFrom('2026-01-02', '2026-03-04T05:06:07Z')),
    text: maybe(
      fc.oneof(
        fc.constant('<same>'),
        awkwardText.map((text) => `<${text.toWellFormed().replaceAll('\0', '')}>`),
      ),
    ),
  });
  const dialect = fc.record({
    delimiter: fc.constantFrom(',', ';', '|'),
    escape: fc.constantFrom('quote', 'backslash'),
    gap: fc.constantFrom('', ' '),
    end: fc.constantFrom('\n', '\r\n'),
  });
  const cases = fc.tuple(fc.array(record, { minLength: 1, maxLength: 60, size: 'max' }), dialect, fc.boolean());
  const runs = Number(process.env.FIELDBOOK_FUZZ_RUNS ?? 15);
  for (const [records, { gap, end, ...settings }, isShared] of await fc.sample(cases, { seed: 1, numRuns: runs })) {
    const escaped = (text) =>
      settings.escape === 'quote' ? text.replaceAll('"', '""') : text.replace(/["\\]/g, '\\$&');
    const cell = (value) => (typeof value === 'string' ? `"${escaped(value)}"` : String(value ?? ''));
    const rows = [Object.keys(records[0]), ...records.map(Object.values)];
    const project = catalogOf().write({
      'd.csv': rows.map((row) => row.map(cell).join(settings.delimiter + gap) + end).join(''),
      'd.jsonl': lines(records),
    });
    const source = { dataset: 'd', buildField: 'build', samples: isShared ? 'shared' : 'all' };
    const table = { ...source, ...settings, decimal: 'point', path: 'd.csv' };
    const expected = await onOneMachine(project, { ...source, path: 'd.jsonl' });
    expect(expected.json.datasets[0].records).toBe(records.length);
    expect((await onOneMachine(project, table)).json).toEqual(expected.json);
    await writePartials(project, 2, table);
    expect((await merged(project)).json).toEqual(expected.json);
  }
});
