import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { InputError } from '../../../core/model/errors.ts';
import { formatBytes, LIMITS } from '../../../core/model/limits.ts';
import { type Chunks, damagedArchive } from '../byte-stream.ts';
import type { Zip } from './zip.ts';

export interface Sheet {
  readonly name: string;
  /** Whether it is visible, and has enough rows for a header and a record. */
  readonly isTable: boolean;
  /** Its cells as CSV, with a line for each row, so that its header and its types are found as in any table. */
  csv(): Chunks;
}

type Attributes = Readonly<Record<string, string | undefined>>;

/** Names of elements and attributes are given without their prefixes, which differ between writers. */
interface XmlHandlers {
  open?(name: string, attributes: Attributes): void;
  /** `text` is what the element held after its last child. */
  close?(name: string, text: string): void;
}

type NumberStyle = 'date' | 'timestamp' | 'time' | undefined;

/** What is needed to tell a cell's value. */
interface Workbook {
  readonly strings: readonly string[];
  readonly styles: readonly NumberStyle[];
  readonly isFrom1904: boolean;
}

/** The worksheets of an Excel workbook, in the order of their tabs. */
export async function sheetsOf(zip: Zip): Promise<Sheet[]> {
  const parts = new Map<string | undefined, { kind: string; key: string }>();
  await readXml(zip, 'xl/_rels/workbook.xml.rels', {
    open(_, { Id, Type = '', Target = '' }) {
      parts.set(Id, { kind: posix.basename(Type), key: posix.resolve('/xl', Target).slice(1) });
    },
  });
  const keyOf = (kind: string): string | undefined => parts.values().find((part) => part.kind === kind)?.key;
  const tabs: Attributes[] = [];
  let isFrom1904 = false;
  await readXml(zip, 'xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'sheet') tabs.push(attributes);
      if (name === 'workbookPr') isFrom1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
    },
  });
  const strings = await sharedStrings(zip, keyOf('sharedStrings'));
  const workbook = { strings, styles: await numberStyles(zip, keyOf('styles')), isFrom1904 };
  const sheets: Sheet[] = [];
  for (const { id, name = '', state = 'visible' } of tabs) {
    const part = parts.get(id);
    if (part?.kind !== 'worksheet') continue;
    const rows = (): AsyncGenerator<Row[]> => rowsOf(zip, part.key, workbook);
    sheets.push({ name, isTable: state === 'visible' && (await hasTwoRows(rows())), csv: () => toCsv(rows()) });
  }
  return sheets;
}

async function hasTwoRows(batches: AsyncIterable<Row[]>): Promise<boolean> {
  let rows = 0;
  for await (const { length } of batches) {
    rows += length;
    if (rows > 1) return true;
  }
  return false;
}

/** Parses a part of the workbook, and pauses after each chunk. The parser expands no entities but XML's own. */
async function* parseXml(zip: Zip, key: string, { open, close }: XmlHandlers): AsyncGenerator<void> {
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  const parser = new SaxesParser();
  let [text, tagAt] = ['', 0];
  parser.on('opentag', ({ name, attributes }) => {
    [text, tagAt] = ['', parser.position];
    for (const name in attributes) if (name.includes(':')) attributes[local(name)] ??= attributes[name] as string;
    open?.(local(name), attributes);
  });
  function addText(more: string): void {
    text += more;
  }
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', ({ name }) => close?.(local(name), text));
  parser.on('error', () => {
    throw damagedArchive(zip.name, `${key} is not valid XML`);
  });
  const decoder = new TextDecoder();
  for await (const chunk of zip.read(key)) {
    parser.write(decoder.decode(chunk, { stream: true }));
    if (parser.position - tagAt > LIMITS.recordBytes)
      throw damagedArchive(zip.name, `${key} has a cell of over ${formatBytes(LIMITS.recordBytes)}`);
    yield;
  }
  parser.close();
}

async function readXml(zip: Zip, key: string | undefined, handlers: XmlHandlers): Promise<void> {
  if (key !== undefined) for await (const _ of parseXml(zip, key, handlers));
}

/** Joins the runs of a text that has several fonts, and leaves out the phonetic guides of Japanese text. */
class RichText {
  #text = '';
  #beforeGuide = '';

  open(name: string): void {
    if (name === 'rPh') this.#beforeGuide = this.#text;
  }

  close(name: string, text: string): void {
    if (name === 't' || name === 'v') this.#text += text;
    else if (name === 'rPh') this.#text = this.#beforeGuide;
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  }
}

async function sharedStrings(zip: Zip, key: string | undefined): Promise<string[]> {
  if (key !== undefined && (zip.sizeOf(key) ?? 0) > LIMITS.workbookTextBytes)
    throw new InputError(
      `${zip.name} has more than the limit of ${formatBytes(LIMITS.workbookTextBytes)} of different texts. Save its sheets as CSV.`,
    );
  const [strings, rich] = [[] as string[], new RichText()];
  await readXml(zip, key, {
    open: (name) => rich.open(name),
    close: (name, text) => (name === 'si' ? void strings.push(rich.take()) : rich.close(name, text)),
  });
  return strings;
}

/** A date is stored as a number of days, and only the format of its cell's style shows that it is one. */
async function numberStyles(zip: Zip, key: string | undefined): Promise<NumberStyle[]> {
  const [styles, formats] = [[] as NumberStyle[], new Map<string | undefined, string | undefined>()];
  let isInCellStyles = false;
  await readXml(zip, key, {
    open(name, { numFmtId, formatCode }) {
      if (name === 'numFmt') formats.set(numFmtId, formatCode);
      if (name === 'xf' && isInCellStyles)
        styles.push(styleOf(formats.get(numFmtId) ?? builtInFormat(Number(numFmtId))));
      isInCellStyles ||= name === 'cellXfs';
    },
    close(name) {
      if (name === 'cellXfs') isInCellStyles = false;
    },
  });
  return styles;
}

// Those from 27 on are the dates and times of East Asian locales.
function builtInFormat(id: number): string {
  if (id === 22) return 'yyyy-mm-dd hh:mm';
  if ([18, 19, 20, 21, 32, 33, 45, 47].includes(id)) return 'hh:mm';
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'yyyy-mm-dd' : '0';
}

function styleOf(format: string): NumberStyle {
  // [h]:mm is a duration.
  if (/\[(h+|m+|s+)\]/i.test(format)) return undefined;
  const codes = format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, '');
  if (/[hs]/i.test(codes)) return /[dy]/i.test(codes) ? 'timestamp' : 'time';
  return /[dmy]/i.test(codes) ? 'date' : undefined;
}

const DAY_SECONDS = 86_400;
const [DAYS_FROM_1900_TO_1970, DAYS_FROM_1904_TO_1970] = [25_569, 24_107];
const ISO_PARTS = { date: [0, 10], timestamp: [0, 19], time: [11, 19] } as const;

function cellText(text: string, { t: type = 'n', s: style = '0' }: Attributes, workbook: Workbook): string {
  if (text === '') return '';
  if (type === 's') return workbook.strings[Number(text)] ?? '';
  if (type === 'b') return String(text === '1');
  if (type !== 'n') return text;
  const [value, kind] = [Number(text), workbook.styles[Number(style)]];
  // Excel counts 29 February 1900, which never was.
  const days = value - (workbook.isFrom1904 ? DAYS_FROM_1904_TO_1970 : DAYS_FROM_1900_TO_1970 - Number(value < 60));
  const time = kind && new Date(Math.round(days * DAY_SECONDS) * 1000);
  // Excel shows 15 digits, and stores 0.1 + 0.2 with its error.
  if (!kind || !time || !(value >= 0 && time.getUTCFullYear() <= 9999))
    return /^-?\d+$/.test(text) ? text : String(Number(value.toPrecision(15)));
  return time.toISOString().slice(...ISO_PARTS[kind]);
}

interface Row {
  /** Counts from 1. */
  readonly number: number;
  readonly cells: readonly string[];
}

const [MOST_ROWS, MOST_COLUMNS] = [2 ** 20, 2 ** 14];

/** The rows that have any value, some at a time. */
async function* rowsOf(zip: Zip, key: string, workbook: Workbook): AsyncGenerator<Row[]> {
  const [rows, rich] = [[] as Row[], new RichText()];
  let [number, column, cells, cell] = [0, 0, [] as string[], {} as Attributes];
  const handlers: XmlHandlers = {
    open(name, attributes) {
      rich.open(name);
      if (name === 'row') [number, column, cells] = [Number(attributes.r ?? number + 1), 0, []];
      if (name !== 'c') return;
      cell = attributes;
      const letters = [...(/^[A-Z]+/.exec(cell.r ?? '')?.[0] ?? '')];
      column = letters.reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) || column + 1;
      if (!(column <= MOST_COLUMNS && number <= MOST_ROWS))
        throw damagedArchive(zip.name, `${key} has a cell beyond the edge of a sheet`);
    },
    close(name, text) {
      rich.close(name, text);
      if (name === 'row' && cells.length > 0) rows.push({ number, cells });
      const value = name === 'c' ? cellText(rich.take(), cell, workbook) : '';
      if (value !== '') cells[column - 1] = value;
    },
  };
  for await (const _ of parseXml(zip, key, handlers)) yield rows.splice(0);
}

const MEASURED_ROWS = 500;

/** A sheet stores no empty cells, so each row is filled out to the width of the first ones. */
async function* toCsv(batches: AsyncIterable<Row[]>): Chunks {
  const waiting: Row[] = [];
  let [width, lastNumber] = [0, 0];
  function flush(): Buffer {
    width ||= waiting.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
    const lines = waiting.splice(0).map(({ number, cells }) => {
      const gap = '\n'.repeat(Math.max(0, number - lastNumber - 1));
      lastNumber = Math.max(number, lastNumber);
      const row = Array.from({ length: Math.max(width, cells.length) }, (_, column) => cells[column] ?? '');
      return `${gap}${row.map((text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)).join()}\n`;
    });
    return Buffer.from(lines.join(''));
  }
  for await (const rows of batches) {
    waiting.push(...rows);
    if (width > 0 || waiting.length >= MEASURED_ROWS) yield flush();
  }
  yield flush();
}
