import { InputError } from '../../core/model/errors.ts';
import type { Framer } from './block.ts';
import type { CsvLayout } from './csv.ts';
import { NEWLINE, QUOTE } from './json/bytes.ts';

/** Finds the ends of CSV rows, which are the line ends outside quotes. Their cells are parsed in other threads. */
export class RowFramer implements Framer {
  line = 1;
  readonly #file: string;
  readonly #delimiter: number;
  #rowsToSkip: number;

  constructor(file: string, { delimiter, headerRows }: CsvLayout) {
    this.#file = file;
    this.#delimiter = delimiter.charCodeAt(0);
    this.#rowsToSkip = headerRows;
  }

  frame(bytes: Buffer, isLast: boolean, spans: number[]): number {
    let [start, lines, isQuoted, closedAt] = [0, 0, false, -2];
    const endRow = (end: number): void => {
      if (this.#rowsToSkip-- <= 0) spans.push(start, end, this.line);
      this.line += lines;
      [start, lines] = [end + 1, 0];
    };
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === NEWLINE) {
        lines++;
        if (!isQuoted) endRow(at);
      } else if (byte === QUOTE) {
        // A quote opens only at the start of a cell, or as the second of a doubled pair. 5" is just text.
        if (isQuoted) closedAt = at;
        isQuoted = !isQuoted && (at === start || bytes[at - 1] === this.#delimiter || closedAt === at - 1);
      }
    }
    if (!isLast) return start;
    if (isQuoted && lines > 1)
      throw new InputError(
        `${this.#file}:${this.line}  A quote in this row is never closed, which hides all the rows after it. Close or double it.`,
      );
    endRow(bytes.length);
    return bytes.length;
  }

  skipRecord(): boolean {
    return false;
  }
}
