import { Readable } from 'node:stream';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import * as fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/core/model/errors.ts';
import { unpack } from '../../../src/lib/records/byte-stream.ts';
import { avroLines } from '../../../src/lib/records/formats/avro.ts';
import { avroFile, avroRecord } from '../../support/avro.ts';
import { crawlFile, crawlIn, lines, merged, onOneMachine, times, writePartials } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

const TAPS = times(30, (n) => ({ n, screen: n % 2 ? 'home' : null }));
const TAP = avroRecord({ n: 'int', screen: ['null', 'string'] });
const zipOf = (entries, options) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(entries).map(([key, data]) => [key, Buffer.from(data)])), options),
  );
const recordsBy = ({ datasets }) => Object.fromEntries(datasets.map(({ id, records }) => [id, records]));
const crawlNamed = (name, content) => crawlIn(catalogOf().write({ [name]: content }), { path: name });

describe('Avro', () => {
  async function decoded(file, chunkBytes = 5) {
    async function* chunks() {
      for (let at = 0; at < file.length; at += chunkBytes) yield file.subarray(at, at + chunkBytes);
    }
    return Buffer.concat(await Array.fromAsync(avroLines(chunks(), 'a.avro'))).toString();
  }

  test.each(['null', 'deflate', 'snappy', 'zstandard'])('with the codec %s reads like JSON Lines', async (codec) => {
    const result = await crawlFile('taps.avro', avroFile(TAP, TAPS, codec));
    expect(result.records).toBe(30);
    expect(result.datasets).toEqual((await crawlFile('taps.jsonl', lines(TAPS))).datasets);
  });

  test.each([
    [{ type: 'int', logicalType: 'date' }, 20_513, '"2026-03-01"'],
    [{ type: 'long', logicalType: 'timestamp-micros' }, 1_772_359_200_123_456, '"2026-03-01T10:00:00.123Z"'],
    [{ type: 'long', logicalType: 'local-timestamp-millis' }, 1_772_359_200_000, '"2026-03-01T10:00:00.000"'],
    [{ type: 'int', logicalType: 'time-millis' }, 3_600_000, '"01:00:00.000"'],
    [{ type: 'bytes', logicalType: 'decimal', precision: 5, scale: 2 }, Buffer.from([0xfb]), '-0.05'],
    [{ type: 'enum', name: 'e', symbols: ['a', 'b'] }, 'b', '"b"'],
    ['double', 2, '2.0'],
    ['double', Number.NaN, 'null'],
    ['float', 0.1, '0.1'],
    [['null', 'row'], { v: { v: null } }, '{"v":{"v":null}}'],
  ])('a value of %j is spelt out', async (type, v, json) => {
    expect(await decoded(avroFile(avroRecord({ v: type }), [{ v }]))).toBe(`{"v":${json}}\n`);
  });

  test('any longs and texts come back exactly', async () => {
    const schema = avroRecord({ n: 'long', texts: { type: 'array', items: 'string' } });
    const record = fc.record({
      n: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      texts: fc.array(fc.string({ unit: 'grapheme' })),
    });
    const property = fc.asyncProperty(
      fc.array(record),
      fc.integer({ min: 1, max: 99 }),
      async (records, chunkBytes) => {
        const expected = records.map(({ n, texts }) => `{"n":${n},"texts":${JSON.stringify(texts)}}\n`);
        expect(await decoded(avroFile(schema, records), chunkBytes)).toBe(expected.join(''));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('a file with any byte changed is read or refused, and never crashes', async () => {
    const schema = avroRecord({ tags: { type: 'array', items: ['null', 'string'] } });
    const file = avroFile(
      schema,
      times(3, () => ({ tags: ['a', null] })),
    );
    for (const at of file.keys()) {
      const outcome = await decoded(Buffer.from(file).fill(0xff, at, at + 1), 999).catch((error) => error);
      expect(typeof outcome === 'string' || outcome instanceof InputError).toBe(true);
    }
  });

  test('a declared map is a map', async () => {
    const file = avroFile(avroRecord({ seen: { type: 'map', values: 'int' } }), [{ seen: { tdravik: 1 } }]);
    expect((await crawlFile('d.avro', file)).names).toEqual(['seen', 'seen.*']);
  });
});

describe('archives', () => {
  test('gzip inside gzip is read', async () => {
    const twice = gzipSync(Buffer.concat(times(3, (n) => gzipSync(JSON.stringify({ n })))));
    expect(recordsBy(await crawlIn(catalogOf().write({ 'cwlogs/x-1.gz': twice }), { path: 'cwlogs' }))).toEqual({
      cwlogs: 3,
    });
  });

  test("Amplitude's zip of gzipped hours is one dataset", async () => {
    const hour = gzipSync(lines(TAPS.slice(0, 3)));
    const zip = zipOf({ '187520/187520_2026-03-01_7#412.json.gz': hour, '187520/187520_2026-03-01_8#9.json.gz': hour });
    expect(recordsBy(await crawlNamed('amplitude.zip', zip))).toEqual({ amplitude: 6 });
  });

  test('differently named entries are different datasets, and other files are skipped', async () => {
    const result = await crawlNamed(
      'export.zip',
      zipOf({
        'export/orders_1.csv': 'id,total\n1,2\n',
        'export/orders_2.csv': 'id,total\n2,3\n',
        'export/taps/dt=2026-03-01/a.avro': avroFile(TAP, TAPS),
        'export/README.md': 'Hello',
        '__MACOSX/export/._orders_1.csv': '\0',
      }),
    );
    expect(recordsBy(result)).toEqual({ 'export.orders': 2, 'export.taps': 30 });
    expect(result.datasets[1].fields[0]).toMatchObject({ name: 'dt', type: 'date' });
    expect(result.notes).toContain('README.md');
  });

  test('a broken record is placed in its entry', async () => {
    const { notes } = await crawlNamed('a.zip', zipOf({ 'taps.jsonl': lines([...TAPS, '{']) }));
    expect(notes).toMatch(/a\.zip\/taps\.jsonl:31 +Rejected/);
  });

  function edited(zip, offset, value) {
    const copy = Buffer.from(zip);
    copy.writeUInt32LE(value, copy.indexOf('PK\x01\x02') + offset);
    return copy;
  }
  const ZIP = zipOf({ 'a.jsonl': lines(TAPS) });

  test.each([
    ['ORC with no ending', Buffer.from('ORC\x11\0\0\x0a\x06'), /is ORC\./],
    ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls workbook/],
    ['Avro in bzip2', avroFile(TAP, TAPS, 'bzip2'), /Avro compressed with "bzip2"/],
    ['cut-off Avro', avroFile(TAP, TAPS).subarray(0, -20), /as Avro: it is cut off/],
    ['a zip that declares a huge size', edited(ZIP, 24, 2 ** 31), /unpacks to over 256 MiB/],
    ['a zip that understates its size', edited(ZIP, 24, 10), /damaged/],
    ['a zip with a wrong checksum', edited(ZIP, 16, 1), /fails its checksum/],
    ['an encrypted zip', edited(ZIP, 8, 0x80001), /encrypted/],
    ['zips three deep', zipOf({ 'a.zip': zipOf({ 'b.zip': ZIP }) }), /inside two others/],
    ['gzip four deep', gzipSync(gzipSync(gzipSync(gzipSync('{}')))), /limit of 3 times/],
  ])('%s is refused by name', async (_, content, message) => {
    await expect(crawlFile('000000_0', content)).rejects.toThrow(message);
  });

  test('a bomb of two layers is stopped as it unpacks', async () => {
    const bomb = gzipSync(Buffer.concat(Array(300).fill(zstdCompressSync(Buffer.alloc(2 ** 20)))));
    const { chunks } = await unpack(Readable.from([bomb]), 'bomb');
    await expect(Readable.from(chunks).forEach(() => {})).rejects.toThrow(/over 500 times its size/);
  });

  test('a folder of ORC files is refused as ORC, and a column named ORCID is not', async () => {
    const project = catalogOf().write({ 'hive/part-0.orc': 'ORC' });
    await expect(crawlIn(project, { path: 'hive' })).rejects.toThrow(/1 file of ORC/);
    expect((await crawlFile('d.csv', 'ORCID,n\nx,1\n')).names).toEqual(['n', 'ORCID']);
  });
});

function workbook(sheets, { strings = [], properties = '' } = {}) {
  const tabs = Object.keys(sheets).map(
    (name, n) => `<sheet name="${name}" r:id="s${n}" ${name === 'Hidden' ? 'state="hidden"' : ''}/>`,
  );
  const link = (id, kind, target) => `<Relationship Id="${id}" Type="http://example.com/${kind}" Target="${target}"/>`;
  const links = tabs.map((_, n) => link(`s${n}`, 'worksheet', `/xl/worksheets/${n}.xml`));
  return zipOf({
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}${link('t', 'sharedStrings', 'texts.xml')}${link('y', 'styles', 'styles.xml')}</Relationships>`,
    'xl/texts.xml': `<sst>${strings.map((xml) => `<si>${xml}</si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d/m/yy h:mm"/><numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;;[Red]0"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, n) => [
        `xl/worksheets/${n}.xml`,
        `<x:worksheet><x:sheetData>${rows.map((cells) => `<x:row>${cells}</x:row>`).join('')}</x:sheetData></x:worksheet>`,
      ]),
    ),
  });
}

const texts = (...all) => all.map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join('');
const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const TABLE = [texts('id', 'total'), ...times(3, (n) => number(n) + number(n * 2))];

describe('xlsx', () => {
  test('cells have their types, under a header that follows a title', async () => {
    const row = `<c t="s"><v>0</v></c>${number(46_082, 1)}${number(46_082.5, 2)}${number(1.5, 3)}<c r="F4" t="b"><f>1=1</f><v>1</v></c>`;
    const rows = [texts('Sales report'), '', texts('item', 'day', 'at', 'lead', 'gap', 'paid'), row, row];
    const strings = ['<r><t>tea, </t></r><r><t>"green" &amp; hot</t></r><rPh><t>cha</t></rPh>'];
    const { fields, records, notes } = await crawlNamed('sales.xlsx', workbook({ Sheet1: rows }, { strings }));
    expect(records).toBe(2);
    expect(notes).toContain('the header is taken to be row 3');
    expect(fields).toMatchObject({
      item: { values: ['tea, "green" & hot'] },
      day: { type: 'date', values: ['2026-03-01'] },
      at: { type: 'timestamp', values: ['2026-03-01T12:00:00'] },
      lead: { values: [1.5] },
      gap: { nulls: 2 },
      paid: { type: 'boolean' },
    });
  });

  test('dates that count from 1904 are the same dates', async () => {
    const book = workbook({ A: [texts('day'), number(44_620, 1)] }, { properties: 'date1904="1"' });
    expect((await crawlNamed('a.xlsx', book)).fields.day.values).toEqual(['2026-03-01']);
  });

  test('each visible sheet with a table is a dataset', async () => {
    const book = workbook({ Orders: TABLE, Refunds: TABLE.slice(0, 2), Hidden: TABLE, Cover: [texts('Hello')] });
    const result = await crawlNamed('shop.xlsx', book);
    expect(recordsBy(result)).toEqual({ 'shop.Orders': 3, 'shop.Refunds': 1 });
    expect(result.notes).toContain('Skipped 2 sheets');
  });

  test('a workbook in a zip archive is read', async () => {
    expect(recordsBy(await crawlNamed('mail.zip', zipOf({ 'a.xlsx': workbook({ A: TABLE }) })))).toEqual({ mail: 3 });
  });
});

test('shards that cut Avro, zip and xlsx files give what one machine does', async () => {
  const project = catalogOf().write({
    'raw/avro/dt=2026-03-01/a.avro': avroFile(TAP, TAPS),
    'raw/zip/a.zip': zipOf({ 'a_1.jsonl': lines(TAPS), 'a_2.jsonl': lines(TAPS) }),
    'raw/xlsx/a.xlsx': workbook({ A: TABLE, B: TABLE }),
  });
  await writePartials(project, 9, { path: 'raw' });
  const whole = await onOneMachine(project, { path: 'raw' });
  expect(recordsBy(whole.json)).toEqual({ avro: 30, 'xlsx.A': 3, 'xlsx.B': 3, zip: 60 });
  expect(await merged(project)).toEqual(whole);
});
