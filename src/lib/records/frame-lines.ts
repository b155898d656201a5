import { type Framer, TOO_LONG } from './block.ts';
import { NEWLINE } from './json/bytes.ts';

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
