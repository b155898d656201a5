import { count } from '../../core/model/text.ts';
import type { PartitionValue } from './block.ts';
import { type CsvLayout, MARKERS, NULLS, numberIn } from './csv.ts';
import { CellSplitter } from './csv-cells.ts';
import { COMMA, DOT, MINUS, ZERO } from './json/bytes.ts';
import { INTEGER, NULL, NUMBER, STRING } from './json/tape.ts';
import type { ColumnVisitor, Constant, TableScanner, TapeWriter } from './json/tape-writer.ts';

const SLASH = 47;

/** What `split` returns for a row with nothing in it. */
export const BLANK = Symbol('blank');

// Nulls and markers by their first byte and length, so that most cells are told from them by one look-up.
const shapeOf = (first: number, length: number): number => length * 256 + first;
const WORDS = [...NULLS, ...MARKERS]
  .filter(Boolean)
  .map((word) => ({ bytes: Buffer.from(word), isNull: NULLS.has(word) }));
const LONGEST_WORD = Math.max(...WORDS.map(({ bytes }) => bytes.length));
const WORDS_BY_SHAPE = Array.from({ length: shapeOf(256, LONGEST_WORD) }, (): typeof WORDS | undefined => undefined);
for (const word of WORDS) {
  const shape = shapeOf(word.bytes[0] as number, word.bytes.length);
  WORDS_BY_SHAPE[shape] = [...(WORDS_BY_SHAPE[shape] ?? []), word];
}

const [TRUE_WORD, FALS_WORD, LOWER_CASE] = [0x65757274, 0x736c6166, 0x20202020];
// Beside digits, the bytes of a number with groups or an exponent.
const IN_NUMBERS = new Uint8Array(256);
for (const byte of Buffer.from(".,' eE+-\u00a0\u202f")) IN_NUMBERS[byte] = 1;

/** Puts CSV rows on a tape, with each cell typed by its looks. */
export class CsvScanner implements TableScanner {
  /** The number of rows that have been split. Lowering it forgets the last ones. */
  rows = 0;
  /** The column of each cell on the tape that is a marker, such as NA. */
  readonly markers: number[] = [];
  readonly #writer: TapeWriter;
  readonly #layout: CsvLayout;
  readonly #splitter: CellSplitter;
  readonly #keys: readonly Constant[];
  readonly #isUnnamed: readonly boolean[];
  readonly #mark: number;
  /** The start and the end of each cell of those rows. */
  #bounds = new Int32Array(0);
  #wanted: readonly number[];

  /** `bytes` are UTF-8, and hold the rows. */
  constructor(writer: TapeWriter, bytes: Uint8Array, layout: CsvLayout, partition: readonly PartitionValue[] = []) {
    writer.load(
      bytes,
      partition.filter(({ name }) => !layout.columns.includes(name)),
    );
    this.#writer = writer;
    this.#layout = layout;
    this.#splitter = new CellSplitter(layout);
    this.#keys = layout.columns.map((name) => writer.constant(name));
    this.#isUnnamed = layout.columns.map((_, column) => layout.unnamed.includes(column));
    this.#wanted = [...layout.columns.keys()];
    this.#mark = layout.decimal === 'comma' ? COMMA : DOT;
  }

  /** Adds a row to `rows`, or returns the reason for rejecting it. */
  split(start: number, end: number): string | typeof BLANK | undefined {
    const writer = this.#writer;
    const keys = this.#keys;
    const cells = this.#splitter.split(writer.bytes, start, end);
    const { bounds, hasBackslashQuote } = this.#splitter;
    let filled = cells;
    while (filled > 0 && bounds[filled * 2 - 2] === bounds[filled * 2 - 1]) filled--;
    if (filled === 0) return BLANK;
    if (hasBackslashQuote && this.#layout.isEscapeAssumed)
      return 'It has \\" inside quotes. Pass --escape backslash if that stands for a quote, or else --escape quote.';
    if (cells < keys.length || filled > keys.length)
      return `It has ${count(cells, 'cell')}, and the header has ${keys.length}.`;

    const width = keys.length * 2;
    const first = this.rows++ * width;
    if (first + width > this.#bounds.length) {
      const larger = new Int32Array((first + width) * 4);
      larger.set(this.#bounds);
      this.#bounds = larger;
    }
    const kept = this.#bounds;
    for (let index = 0; index < width; index++) kept[first + index] = bounds[index] as number;
    return undefined;
  }

  /** Whether a row has an empty cell in a column with no name, which is then left out. Only `scanRow` can read it. */
  hasGap(row: number): boolean {
    for (const column of this.#layout.unnamed) {
      const at = (row * this.#keys.length + column) * 2;
      if (this.#bounds[at] === this.#bounds[at + 1]) return true;
    }
    return false;
  }

  scanRow(row: number): void {
    const writer = this.#writer;
    this.#clear();
    for (const column of this.#wanted) {
      const at = (row * this.#keys.length + column) * 2;
      if (this.#isUnnamed[column] && this.#bounds[at] === this.#bounds[at + 1]) continue;
      this.#cell(column, at);
      writer.name(this.#keys[column] as Constant);
    }
    writer.endRow();
  }

  narrow(isWanted: (keys: readonly string[]) => boolean): void {
    this.#wanted = this.#layout.columns.flatMap((name, column) => (isWanted([name]) ? column : []));
  }

  scanColumns<Node>(rows: Int32Array, root: Node, visit: ColumnVisitor<Node>): void {
    for (const [column, key] of this.#layout.columns.entries()) {
      this.#column(column, rows);
      visit(root, { key }, rows);
    }
    this.#clear();
    this.#writer.scanPartition(rows, root, visit);
  }

  #column(column: number, rows: Int32Array): void {
    const { length } = this.#keys;
    this.#clear();
    for (let index = 0; index < rows.length; index++)
      this.#cell(column, ((rows[index] as number) * length + column) * 2);
  }

  #clear(): void {
    if (this.markers.length > 0) this.markers.length = 0;
    this.#writer.clear();
  }

  #cell(column: number, at: number): void {
    const writer = this.#writer;
    const start = this.#bounds[at] as number;
    const end = this.#bounds[at + 1] as number;
    if (start === end) return void writer.token(NULL, start, end);
    const { bytes } = writer;
    const first = bytes[start] as number;
    const length = end - start;
    if (isDigit(first === MINUS && length > 1 ? (bytes[start + 1] as number) : first)) {
      if (!writer.numeral(start, end, this.#mark)) this.#figure(start, end);
      return;
    }
    if (length === 4 || length === 5) {
      const word = writer.view.getInt32(start, true) | LOWER_CASE;
      const isFalse = length === 5 && word === FALS_WORD && ((bytes[start + 4] as number) | 32) === 101;
      if (isFalse || (length === 4 && word === TRUE_WORD)) return void writer.boolean(!isFalse);
    }
    const alike = length > LONGEST_WORD ? undefined : WORDS_BY_SHAPE[shapeOf(first, length)];
    const word = alike && wordAt(alike, bytes, start);
    if (word?.isNull) return void writer.token(NULL, start, end);
    if (word) this.markers.push(column);
    writer.scalar(STRING, start, end);
  }

  /** Adds a cell that starts like a number, and is no plain one. */
  #figure(start: number, end: number): void {
    const writer = this.#writer;
    const { bytes } = writer;
    if (bytes[start + 4] === SLASH && /^\d{4}\/\d\d\/\d\d($| )/.test(bytes.toString('latin1', start, end)))
      bytes[start + 4] = bytes[start + 7] = MINUS;
    const number = mayBeNumber(bytes, start, end) ? this.#numberIn(bytes.toString('utf8', start, end)) : undefined;
    if (number === undefined) writer.scalar(STRING, start, end);
    else writer.spelt(/[.eE]/.test(number) ? NUMBER : INTEGER, number);
  }

  // The file's decimal mark decides only for cells such as 1,234, which are a number with either mark.
  #numberIn(cell: string): string | undefined {
    const { decimal, delimiter } = this.#layout;
    // In a comma-delimited file, "1,2" is taken as text unless the file is known to use decimal commas.
    const other = decimal === 'comma' ? 'point' : delimiter === ',' ? undefined : 'comma';
    return numberIn(cell, decimal) ?? (other && numberIn(cell, other));
  }
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

function wordAt(words: typeof WORDS, bytes: Buffer, start: number): (typeof WORDS)[number] | undefined {
  for (const word of words) {
    let same = 1;
    while (same < word.bytes.length && word.bytes[same] === bytes[start + same]) same++;
    if (same === word.bytes.length) return word;
  }
  return undefined;
}

/** Rules out dates, versions, codes and ids without making a string of them. */
function mayBeNumber(bytes: Buffer, start: number, end: number): boolean {
  if (bytes[start] === ZERO && isDigit(bytes[start + 1] as number)) return false;
  for (let at = start + 1, lastDot = -1; at < end; at++) {
    const byte = bytes[at] as number;
    if (isDigit(byte)) continue;
    if (IN_NUMBERS[byte] === 0 || (byte === MINUS && isDigit(bytes[at - 1] as number))) return false;
    if (byte !== DOT) continue;
    if (lastDot >= 0 && at - lastDot < 4) return false;
    lastDot = at;
  }
  return true;
}
