import { join } from 'node:path';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openDuckDb } from '../../../src/core/store/duckdb.ts';
import { crawlFile, crawlIn, crawlRecords, lines, times } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

const RECORDS = times(30, (n) => ({ id: n, note: `café {"${n}"] \\`, items: [{ sku: 'a' }, { sku: 'b' }] }));
const JSONL = lines(RECORDS);
const pretty = (data) => JSON.stringify(data, null, 2);

describe('JSON', () => {
  const [head, tail] = [lines(RECORDS.slice(0, 9)), lines(RECORDS.slice(9))];

  test.each([
    ['an array', JSON.stringify(RECORDS)],
    ['a pretty array', pretty(RECORDS)],
    ['pretty objects', RECORDS.map(pretty).join('\n')],
    ['pretty objects with commas', RECORDS.map(pretty).join(',\n')],
    ['objects run together', JSONL.replaceAll('\n', '')],
    ['lines with commas and gaps', JSONL.replaceAll('\n', ',\r\n\r\n')],
    ['a wrapper', pretty({ total: 30, data: RECORDS, next_page: null })],
    ['a wrapper with a record on each line', `{"rows":[\n${JSONL.trim().replaceAll('\n', ',\n')}\n]}`],
    ["AWS's batches", lines([{ Records: RECORDS.slice(0, 9) }, { Records: RECORDS.slice(9) }])],
    ['a BOM', `\ufeff${JSONL}`],
    ['old Mac line ends', JSONL.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${JSONL}`, 'utf16le')],
    ['Windows-1252', Buffer.from(JSONL, 'latin1')],
    ['gzip in two members', Buffer.concat([gzipSync(head), gzipSync(tail)])],
    ['zstd in two frames', Buffer.concat([zstdCompressSync(head), zstdCompressSync(tail)])],
  ])('%s reads like JSON Lines', async (_, content) => {
    const [result, clean] = [await crawlFile('d.json', content), await crawlRecords(RECORDS)];
    expect([result.rejected, result.datasets]).toEqual([0, clean.datasets]);
  });

  test('a record that merely has a list is not unwrapped, unless that is asked for', async () => {
    const order = pretty({ order_id: 1, body: { items: [{ sku: 'a' }, { sku: 'b' }] }, items: [{ sku: 'c' }] });
    expect((await crawlFile('d.json', order)).names).toContain('order_id');
    expect(await crawlFile('d.json', order, { records: 'body.items' })).toMatchObject({ records: 2, names: ['sku'] });
    expect((await crawlFile('d.json', '{"data":[{"a":1}]}', { records: '.' })).names).toEqual(['data', 'data[].a']);
  });

  test('records and characters that straddle blocks are whole', async () => {
    const big = times(40, (n) => ({ n, text: 'é'.repeat(n === 20 ? 1_500_000 : 40_000) }));
    for (const content of [lines(big), pretty(big), zstdCompressSync(lines(big))]) {
      expect(await crawlFile('d.json', content)).toMatchObject({ records: 40, rejected: 0, notes: '' });
    }
  });

  test('another code page is read when it is named', async () => {
    const content = Buffer.concat([Buffer.from('{"a":"'), Buffer.from([0xe4, 0xe0]), Buffer.from('"}')]);
    expect((await crawlFile('d.json', content)).notes).toMatch(/d.json:1 .*Windows-1252.*--encoding/);
    expect((await crawlFile('d.json', content, { encoding: 'windows-1251' })).fields.a.values).toEqual(['да']);
  });
});

describe('broken input', () => {
  test.each(
    [
      ['{"ghost":1,"id":"kim@exam', 'cut off'],
      ['{"ghost":1} oops', 'cut off'],
      ['[1]', 'not a JSON object'],
      [`{"ghost":${'['.repeat(70)}${']'.repeat(70)}}`, 'limit of 64'],
      [`{"ghost":"${'x'.repeat(17 * 2 ** 20)}"}`, 'limit of 16 MiB'],
    ].map(([line, reason]) => [reason, line]),
  )('a line is rejected as %s, and adds nothing', async (reason, line) => {
    const { records, rejected, names, notes } = await crawlRecords(RECORDS.toSpliced(2, 0, line));
    expect([records, rejected, names.includes('ghost')]).toEqual([30, 1, false]);
    expect(notes).toMatch(new RegExp(`d.jsonl:3 .*${reason}`));
    expect(notes).not.toContain('kim');
  });

  test('a pretty record that was cut off costs only itself', async () => {
    const content = [pretty(RECORDS[0]), pretty({ ghost: [1, 2] }).slice(0, 22), ...RECORDS.slice(1).map(pretty)].join(
      '\n',
    );
    expect(await crawlFile('d.json', content)).toMatchObject({
      records: 30,
      rejected: 1,
      notes: expect.stringContaining('d.json:13 '),
    });
  });

  test('an array that was cut off is reported once', async () => {
    expect(await crawlFile('d.json', JSON.stringify(RECORDS).slice(0, -9))).toMatchObject({ records: 29, rejected: 1 });
    expect(await crawlFile('d.json', JSON.stringify(RECORDS).slice(0, -1))).toMatchObject({ records: 30, rejected: 1 });
  });

  test.each([
    ['too many broken lines', lines([...RECORDS, ...times(5, () => '{')]), {}, /5 broken of 35 records.*10%/],
    [
      'a quote that swallows the rest',
      JSON.stringify(times(2000, (n) => ({ n }))).replace(':100}', ':"100}'),
      {},
      /hides 9\d% of it/,
    ],
    ['one broken line when none is allowed', `${JSONL}{`, { maxRejected: 0 }, /over 0%/],
    ['a cut-off gzip', gzipSync(JSONL).subarray(0, -6), {}, /d.json is a damaged or cut-off archive/],
    [
      'a cut-off second zstd frame',
      Buffer.concat([zstdCompressSync(JSONL), zstdCompressSync(JSONL).subarray(0, 40)]),
      {},
      /cut-off archive/,
    ],
    ['a cut-off Parquet file', 'PAR1 and no more', {}, /cannot be read as Parquet/],
    ['a cut-off workbook', Buffer.from('504b030414000600', 'hex'), {}, /damaged or cut-off archive/],
    ['an empty file', '', {}, /no records/],
    ['a huge document', `{"a":1,"b":"${'x'.repeat(17 * 2 ** 20)}"}`, {}, /d.json:1 .*16 MiB.*--records/],
    ['too many fields', lines([Object.fromEntries(times(20_001, (n) => [`f${n}`, 1]))]), {}, /20,000 fields.*--map/],
    ['too many datasets', lines(times(1001, (n) => ({ e: `e${n}` }))), { splitBy: 'e' }, /1,000 datasets/],
    ['a split field that no record has', JSONL, { splitBy: 'evnt' }, /No record has a name in "evnt"/],
  ])('%s is refused, and nothing is written', async (_, content, settings, message) => {
    const project = catalogOf();
    await expect(crawlFile('d.json', content, settings, project)).rejects.toThrow(message);
    expect(project.has('catalog/generated')).toBe(false);
  });
});

describe('CSV', () => {
  const CLEAN =
    'code,price,note,day\n01234,1234.5,"a, ""b""\nc",2026-01-02\n56789,2.25,Café,2026-01-03\n11111,NA,,2026-01-04\n';
  const GERMAN =
    'code;price;note;day\r\n01234;1.234,5;"a, ""b""\nc";2026-01-02\r\n56789;2,25;Café;2026-01-03\r\n11111;NA;;2026-01-04\r\n';

  test('cells get the type of their column', async () => {
    expect((await crawlFile('d.csv', CLEAN)).fields).toMatchObject({
      code: { type: 'string', values: ['01234', '11111', '56789'] },
      price: { type: 'number', nulls: 1, values: [2.25, 1234.5] },
      note: { type: 'string', nulls: 1, values: ['Café', 'a, "b"\nc'] },
      day: { type: 'date' },
    });
  });

  test.each([
    ['semicolons and decimal commas', GERMAN],
    ['tabs in UTF-16', Buffer.from(`\ufeff${GERMAN.replaceAll(';', '\t')}`, 'utf16le')],
    ['Windows-1252', Buffer.from(GERMAN, 'latin1')],
    ['a title and empty rows', `Sales, by day\n\n${GERMAN};;;\n\n`],
    ['a padded title', `Sales,,,\n,,,\n${CLEAN}`],
    ["Excel's sep line", `sep=;\r\n${GERMAN}`],
    ['a delimiter after each row but the header', GERMAN.replace(/(-0\d)\r/g, '$1;\r')],
    ['an empty last column', GERMAN.replaceAll('\r', ';\r')],
  ])('%s reads like a clean file', async (_, content) => {
    const result = await crawlFile('d.csv', content);
    expect([result.rejected, result.datasets]).toEqual([0, (await crawlFile('d.csv', CLEAN)).datasets]);
  });

  test('ambiguities are named, and a setting settles them', async () => {
    const content = 'amount;day\n1.234;01/02/2024\n';
    expect((await crawlFile('d.csv', content)).notes).toMatch(/"day" has dates.*"amount" has numbers.*--decimal/s);
    expect((await crawlFile('d.csv', content, { decimal: 'point' })).fields.amount.values).toEqual([1.234]);
  });

  test('the header can be named, or given', async () => {
    expect(await crawlFile('d.csv', '1,2\n3,4\n', { columns: ['a', 'b'] })).toMatchObject({
      records: 2,
      names: ['a', 'b'],
    });
    expect(await crawlFile('d.csv', 'x,y\n1,2\n3,4\n', { headerRow: 2 })).toMatchObject({
      records: 1,
      names: ['1', '2'],
    });
  });

  test('rows of units and totals are pointed out', async () => {
    const { notes, fields } = await crawlFile(
      'd.csv',
      'item,mass,ratio,day\n,kg,,\na,1,#DIV/0!,2026/01/22\nb,2,0.5,\nTotal,3,,\n',
    );
    expect(notes).toMatch(/d.csv:5 .*totals.*"mass" is mostly numbers/s);
    expect([fields.ratio.type, fields.day.type]).toEqual(['number', 'date']);
  });

  test('a ragged row is rejected with its line, and NA in text is a value', async () => {
    const result = await crawlFile('d.csv', 'country,n,n\n"D\nE",1,1\nNA,2,2\nFR,3\nUS,4,4\n');
    expect(result).toMatchObject({
      names: ['country', 'n', 'n_2'],
      rejected: 1,
      notes: expect.stringMatching(/d.csv:5 .*2 cells/),
    });
    expect(result.fields.country.values).toContain('NA');
  });

  test.each([
    ['kim@example.com,tall\nlee@example.com,short\n', /d.csv:1 .*header/],
    ['Priya,Example\nWei,Sample\n', /--columns/],
    ['web,2026-01-01 10:00:00,view\nweb,2026-01-01 10:00:01,tap\n', /--columns/],
    ['a,b\n1,2\n"3,4\n5,6\n7,8\n', /d.csv:3 .*never closed/],
  ])('%j is refused', async (content, message) => {
    await expect(crawlFile('d.csv', content)).rejects.toThrow(message);
  });
});

test('Parquet keeps its lists, structs and maps', async () => {
  const project = catalogOf();
  const connection = await (await openDuckDb()).connect();
  await connection.run(
    `COPY (SELECT 9007199254740993 AS id, 'nan'::DOUBLE AS t, [{'a': 'NaN'}] AS l, MAP {'k': 1} AS m, TIMESTAMP '2026-01-01 10:00' AS "at") TO '${join(project.dir, 'd[1].parquet')}'`,
  );
  const { fields, names } = await crawlIn(project, { path: 'd[1].parquet', maps: 'off' });
  expect(names).toEqual(['at', 'id', 'l', 'l[].a', 'm', 'm.*', 't']);
  expect(fields).toMatchObject({
    at: { type: 'timestamp' },
    id: { values: ['9007199254740993'] },
    'l[].a': { values: ['NaN'] },
    t: { nulls: 1 },
  });
});

describe('finding datasets', () => {
  const files = [
    'raw/events/dt=2026-01-01/a.jsonl',
    'raw/events/dt=2026-01-02/hour=1/b.json',
    'raw/events/_SUCCESS',
    'raw/events/notes.md',
    'raw/ios/taps/2026/01/01/firehose-1',
    'raw/web/taps/x.jsonl',
    'daily/taps_20260101/a.json',
    'daily/taps_20260102/kim@example.com/a.json',
    'orders.jsonl',
    'users.jsonl',
  ];

  test.each([
    ['raw', { events: 2, 'ios.taps': 1, 'web.taps': 1 }],
    [['raw/ios/taps', 'raw/web/taps'], { 'ios.taps': 1, 'web.taps': 1 }],
    ['daily', { taps: 2 }],
    ['raw/events/', { events: 2 }],
    ['raw/events/*/*.jsonl', { events: 1 }],
    [[files[0], files[1], files[0]], { events: 2 }],
    [['orders.jsonl', 'users.jsonl'], { orders: 1, users: 1 }],
  ])('%j gives %j', async (path, expected) => {
    const project = catalogOf().write(Object.fromEntries(files.map((file) => [file, '{"a":1}'])));
    const { datasets } = await crawlIn(project, { path });
    expect(Object.fromEntries(datasets.map(({ id, records }) => [id, records]))).toEqual(expected);
  });

  test('any split value gives a safe id that it keeps', async () => {
    const events = ['click', 'Click', '../../up', 'a:b', 'a_b', 'kim@example.com', null].map((e) => ({ e }));
    const project = catalogOf();
    await crawlRecords([{ e: 'click' }], { splitBy: 'e' }, project);
    const { datasets } = await crawlRecords(events, { splitBy: 'e' }, project);
    expect(datasets.map(({ id }) => id.replace(/_[\da-f]{8}$/, '_HASH'))).toEqual([
      'Click_HASH',
      '_.._up',
      '_unsplit',
      'a_b',
      'a_b_HASH',
      'click',
    ]);
    expect(project.problems()).toEqual([]);
    expect((await crawlRecords(events, { splitBy: 'e' }, project)).wrote).toBe(false);
    expect(JSON.stringify(project.snapshot('catalog'))).not.toContain('kim@');
  });
});
