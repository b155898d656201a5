import { InputError } from '../../core/model/errors.ts';
import { type Framer, TOO_LONG, UNCLOSED } from './block.ts';
import type { CsvLayout } from './csv.ts';
import { CellSplitter } from './csv-cells.ts';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from './json/bytes.ts';

const INCOMPLETE = -1;

/** An array or object around the records. */
interface Wrapper {
  /** For an object, how many keys of the path lead to it. */
  readonly depth?: number;
}

/**
 * Finds records that are not one to a line: pretty-printed, run together, in arrays, or under `path` in an object.
 * Anything else in a record's position is passed on as a record, for the scanner to reject.
 */
export class DocumentFramer implements Framer {
  line = 1;
  readonly #path: readonly string[];
  readonly #wrappers: Wrapper[] = [];
  /** In a wrapping object, the key whose value comes next. */
  #key: string | undefined;
  /** The number of bytes of the current line that earlier calls have consumed. */
  #column = 0;
  #linesInValue = 0;

  constructor(path: readonly string[]) {
    this.#path = path;
  }

  frame(bytes: Buffer, isLast: boolean, spans: number[]): number {
    let [at, lineStart] = [0, -this.#column];
    while (at < bytes.length) {
      const byte = bytes[at] as number;
      const wrapper = this.#wrappers.at(-1);
      if (byte === NEWLINE) [this.line, lineStart] = [this.line + 1, at + 1];
      if (
        byte <= 32 ||
        byte === COMMA ||
        (byte === COLON && this.#key !== undefined) ||
        this.#enterOrLeave(byte, wrapper)
      ) {
        at++;
        continue;
      }
      const end = this.#endOfValue(bytes, at, at - lineStart);
      if (end === INCOMPLETE && !isLast) break;
      const stop = end === INCOMPLETE ? bytes.length : end;
      // A truncated file is reported once, as a broken record, and not again as an unclosed list.
      if (end === INCOMPLETE && wrapper?.depth === undefined) this.#wrappers.length = 0;
      if (wrapper?.depth === undefined) spans.push(at, stop, this.line);
      else this.#key = this.#key === undefined ? bytes.toString('utf8', at + 1, stop - 1) : undefined;
      if (this.#linesInValue > 0)
        [this.line, lineStart] = [this.line + this.#linesInValue, bytes.lastIndexOf(NEWLINE, stop - 1) + 1];
      at = stop;
    }
    this.#column = at - lineStart;
    const [unclosed] = this.#wrappers;
    if (isLast && unclosed) spans.push(0, UNCLOSED, this.line);
    return at;
  }

  skipRecord(): boolean {
    return false;
  }

  #enterOrLeave(byte: number, wrapper: Wrapper | undefined): boolean {
    const depth = wrapper?.depth;
    if (wrapper && byte === (depth === undefined ? CLOSE_BRACKET : CLOSE_BRACE)) this.#wrappers.pop();
    else {
      const reached = depth === undefined ? 0 : depth + 1;
      const isOnPath = depth === undefined ? !wrapper : this.#key === this.#path[depth];
      if (!isOnPath || byte !== (reached < this.#path.length ? OPEN_BRACE : OPEN_BRACKET)) return false;
      this.#wrappers.push({ depth: byte === OPEN_BRACE ? reached : undefined });
    }
    this.#key = undefined;
    return true;
  }

  /**
   * Finds the end of a value. A truncated value ends where the next record starts, which is at a "{" that begins a line
   * and is indented no further than the value itself.
   */
  #endOfValue(bytes: Buffer, start: number, column: number): number {
    const open: number[] = [];
    let [previous, lineStart, isIndented] = [0, -1, false];
    this.#linesInValue = 0;
    if (![QUOTE, OPEN_BRACE, OPEN_BRACKET].includes(bytes[start] as number)) return endOfWord(bytes, start);
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (byte <= 32) {
        if (byte === NEWLINE) [this.#linesInValue, lineStart] = [this.#linesInValue + 1, at + 1];
        continue;
      }
      if (lineStart >= 0) {
        const isMisplaced =
          previous !== COLON && !(open.at(-1) === OPEN_BRACKET && (previous === COMMA || previous === OPEN_BRACKET));
        if (byte === OPEN_BRACE && at - lineStart <= column && (isMisplaced || isIndented)) return at;
        isIndented ||= at - lineStart > column;
        lineStart = -1;
      }
      if (byte === QUOTE) at = endOfString(bytes, at + 1);
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) open.push(byte);
      else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) open.pop();
      if (open.length === 0 && at < bytes.length) return at + 1;
      previous = byte;
    }
    return INCOMPLETE;
  }
}

/** The position of the closing quote, or of the last byte of the line when that has none. */
function endOfString(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) return at;
    if (byte === NEWLINE) return at - 1;
    if (byte === BACKSLASH && bytes[at + 1] !== NEWLINE) at++;
  }
  return bytes.length;
}

function endOfWord(bytes: Buffer, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    if ([NEWLINE, COMMA, CLOSE_BRACKET, CLOSE_BRACE].includes(bytes[at] as number)) return at;
  }
  return INCOMPLETE;
}

export class LineFramer implements Framer {
  line = 1;
  #isSkipping = false;

  frame(bytes: Buffer, isLast: boolean, spans: number[]): number {
    let start = 0;
    for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
      if (!this.#isSkipping) spans.push(start, end, this.line);
      this.#isSkipping = false;
      this.line++;
      start = end + 1;
    }
    if (isLast && !this.#isSkipping) spans.push(start, bytes.length, this.line);
    return isLast || this.#isSkipping ? bytes.length : start;
  }

  skipRecord(spans: number[]): boolean {
    spans.push(0, TOO_LONG, this.line);
    this.#isSkipping = true;
    return true;
  }
}

/** Finds the ends of CSV rows, which are the line ends outside quotes. Their cells are parsed in other threads. */
export class RowFramer implements Framer {
  line = 1;
  readonly #file: string;
  readonly #splitter: CellSplitter;
  #rowsToSkip: number;

  constructor(file: string, layout: CsvLayout) {
    this.#file = file;
    this.#splitter = new CellSplitter(layout);
    this.#rowsToSkip = layout.headerRows;
  }

  frame(bytes: Buffer, isLast: boolean, spans: number[]): number {
    const splitter = this.#splitter;
    const find = (byte: number, from: number): number => (bytes.indexOf(byte, from) + 1 || bytes.length + 1) - 1;
    for (let start = 0, quote = -1; ; ) {
      let end = find(NEWLINE, start);
      // Only a line with a quote has to be read byte by byte.
      if (quote < start) quote = find(QUOTE, start);
      const hasQuote = quote < end;
      if (hasQuote) end = splitter.endOfRow(bytes, start);
      if (end === bytes.length && !isLast) return start;
      if (hasQuote && splitter.isUnclosed && splitter.innerLines > 1)
        throw new InputError(
          `${this.#file}:${this.line}  A quote in this row is never closed, which hides all the rows after it. Close or double it.`,
        );
      if (this.#rowsToSkip-- <= 0) spans.push(start, end, this.line);
      if (end === bytes.length) return end;
      this.line += hasQuote ? splitter.innerLines + 1 : 1;
      start = end + 1;
    }
  }

  skipRecord(): boolean {
    return false;
  }
}
