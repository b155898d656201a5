import type { CrawlSource } from '../../core/format/crawl.ts';
import { BACKSLASH, NEWLINE, QUOTE } from './json/bytes.ts';

const SPACE = 32;

/** How a CSV file marks off its cells. */
export interface CsvDialect {
  readonly delimiter: string;
  readonly escape: NonNullable<CrawlSource['escape']>;
  /** Whether a quote still opens a cell after spaces, as in `1, "a, b"`. */
  readonly skipsSpaces: boolean;
}

/** Finds the rows and cells of a dialect in UTF-8 bytes. */
export class CellSplitter {
  /** The start and the end of each cell of the last row, without its quotes and the white space around it. */
  bounds = new Int32Array(256);
  /** The quotes in the last row that neither close a cell nor are escaped. They are kept as text. */
  strayQuotes = 0;
  /** Whether one of those follows a backslash. */
  hasBackslashQuote = false;
  /** The line ends inside the row that `endOfRow` last found. */
  innerLines = 0;
  /** Whether that row ran out inside quotes. */
  isUnclosed = false;
  readonly #delimiter: number;
  readonly #quote: number;
  readonly #escape: number;
  readonly #skipsSpaces: boolean;
  #textEnd = 0;

  constructor(dialect: CsvDialect) {
    this.#delimiter = dialect.delimiter.charCodeAt(0);
    // No byte is -1.
    this.#quote = dialect.escape === 'none' ? -1 : QUOTE;
    this.#escape = dialect.escape === 'backslash' ? BACKSLASH : -1;
    this.#skipsSpaces = dialect.skipsSpaces;
  }

  /** The first line end outside quotes, or the end of the bytes. */
  endOfRow(bytes: Buffer, start: number): number {
    const { length } = bytes;
    const quote = this.#quote;
    this.innerLines = 0;
    this.isUnclosed = false;
    for (let at = start, closedAt = -2; at < length; at++) {
      if (bytes[at] === NEWLINE) return at;
      // A quote opens only at the start of a cell, or as the second of a doubled pair. 5" is just text.
      if (bytes[at] !== quote || (closedAt !== at - 1 && !this.#startsCell(bytes, start, at))) continue;
      for (at++; at < length && bytes[at] !== QUOTE; at++) {
        if (bytes[at] === NEWLINE) this.innerLines++;
        else if (bytes[at] === this.#escape && bytes[at + 1] !== NEWLINE) at++;
      }
      closedAt = at;
      this.isUnclosed = at >= length;
    }
    return length;
  }

  #startsCell(bytes: Buffer, rowStart: number, quote: number): boolean {
    let at = quote;
    if (this.#skipsSpaces) while (at > rowStart && bytes[at - 1] === SPACE) at--;
    return at === rowStart || bytes[at - 1] === this.#delimiter;
  }

  /** Fills `bounds` from one row, and returns the number of cells. Escapes are removed from the bytes in place. */
  split(bytes: Buffer, rowStart: number, rowEnd: number): number {
    const delimiter = this.#delimiter;
    let cells = 0;
    this.strayQuotes = 0;
    this.hasBackslashQuote = false;
    for (let at = rowStart; at <= rowEnd; at++, cells++) {
      if (this.#skipsSpaces) while (at < rowEnd && bytes[at] === SPACE) at++;
      let start = at;
      let end: number;
      if (at < rowEnd && bytes[at] === this.#quote) {
        at = this.#unquote(bytes, ++start, rowEnd);
        end = this.#textEnd;
      } else {
        while (at < rowEnd && bytes[at] !== delimiter) at++;
        end = at;
      }
      if (mayBeSpace(bytes[start] as number) || mayBeSpace(bytes[end - 1] as number)) {
        start = afterSpace(bytes, start, end);
        end = beforeSpace(bytes, start, end);
      }
      if (cells * 2 === this.bounds.length) this.bounds = Int32Array.from([...this.bounds, ...this.bounds]);
      this.bounds[cells * 2] = start;
      this.bounds[cells * 2 + 1] = end;
    }
    return cells;
  }

  /** Reads a quoted cell whose text then ends at `#textEnd`, and returns the position of the delimiter after it. */
  #unquote(bytes: Buffer, start: number, rowEnd: number): number {
    let written = start;
    for (let at = start; at < rowEnd; at++) {
      const byte = bytes[at];
      if (byte === QUOTE || byte === this.#escape) {
        const next = at + 1 < rowEnd ? bytes[at + 1] : undefined;
        if (next === QUOTE || next === byte) at++;
        else if (byte === QUOTE) {
          let after = at + 1;
          while (after < rowEnd && bytes[after] !== this.#delimiter && (bytes[after] as number) <= SPACE) after++;
          this.#textEnd = written;
          if (after === rowEnd || bytes[after] === this.#delimiter) return after;
          this.strayQuotes++;
          this.hasBackslashQuote ||= bytes[written - 1] === BACKSLASH;
        }
      }
      bytes[written++] = bytes[at] as number;
    }
    this.strayQuotes++;
    this.#textEnd = written;
    return rowEnd;
  }

  /** The cells of one row as text. A blank row has none. */
  cellsOf(row: string): string[] {
    const bytes = Buffer.from(row);
    const cells = this.split(bytes, 0, bytes.length);
    return Array.from({ length: row.trimEnd() === '' ? 0 : cells }, (_, cell) =>
      bytes.toString('utf8', this.bounds[cell * 2], this.bounds[cell * 2 + 1]),
    );
  }
}

/** Empty cells past the last column do no harm. */
export function isRagged(cells: readonly string[], columns: readonly string[]): boolean {
  return cells.length < columns.length || cells.slice(columns.length).some(Boolean);
}

// What `String.trim` removes, each as the number that its UTF-8 bytes spell.
const SPACES = new Set(
  Array.from(
    '\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff',
    (space) => Buffer.from(space).reduce((code, byte) => code * 256 + byte),
  ),
);

function mayBeSpace(byte: number): boolean {
  return byte <= SPACE || byte >= 0x80;
}

function isSpace(bytes: Buffer, start: number, end: number): boolean {
  let code = 0;
  for (let at = start; at < end; at++) code = (code << 8) | (bytes[at] as number);
  return SPACES.has(code);
}

function afterSpace(bytes: Buffer, from: number, end: number): number {
  let start = from;
  while (start < end) {
    const lead = bytes[start] as number;
    const next = start + (lead < 0x80 ? 1 : lead < 0xe0 ? 2 : 3);
    if (!isSpace(bytes, start, next)) break;
    start = next;
  }
  return start;
}

function beforeSpace(bytes: Buffer, start: number, to: number): number {
  let end = to;
  while (end > start) {
    let lead = end - 1;
    while (lead > start && ((bytes[lead] as number) & 0xc0) === 0x80) lead--;
    if (!isSpace(bytes, lead, end)) break;
    end = lead;
  }
  return end;
}
