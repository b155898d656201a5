import type { PartitionValue } from '../block.ts';
import { PADDING, padded, Scanner } from './scanner.ts';
import { END, KEY_END, KEY_START, OBJECT, SLOTS, START, type Tape, TYPE } from './tape.ts';

const OFFSET_SLOTS = [START, END, KEY_START, KEY_END];

/** Adds a file's partition values to its JSON records, as tokens, so that no record has to be scanned twice. */
export class PartitionAdder {
  readonly #scanner = new Scanner();
  #fields: readonly { readonly name: string; readonly path: readonly Buffer[] }[] = [];
  /** A copy of the record at the same offsets, and at the end the text of the values. */
  #bytes = Buffer.alloc(0);
  #valuesStart = -1;

  /** Starts on the records of another file. */
  load(partition: readonly PartitionValue[] = []): void {
    this.#fields = partition.map(({ name }) => ({ name, path: [Buffer.from(name)] }));
    const text = padded(`{${partition.map(({ name, json }) => `${JSON.stringify(name)}:${json}`).join()}}`);
    this.#scanner.scan(text, 0, text.length - PADDING);
    this.#scanner.unescape();
    this.#valuesStart = -1;
  }

  get isEmpty(): boolean {
    return this.#fields.length === 0;
  }

  /**
   * Adds the values that the record lacks, and returns their names. The record lies from `start` to `end`, already
   * unescaped. The tape is left pointing at other bytes.
   */
  addTo(tape: Tape, start: number, end: number): string[] {
    const values = this.#scanner.tape;
    if (end > this.#valuesStart) {
      if (this.#bytes.length < end + values.bytes.length)
        this.#bytes = Buffer.allocUnsafeSlow(Math.max(end, tape.bytes.length) + values.bytes.length);
      this.#valuesStart = this.#bytes.length - values.bytes.length;
      this.#bytes.set(values.bytes, this.#valuesStart);
    }
    tape.bytes.copy(this.#bytes, start, start, end);
    tape.bytes = this.#bytes;

    const added: string[] = [];
    for (const [index, { name, path }] of this.#fields.entries()) {
      if (tape.find(path) >= 0) continue;
      // The value takes the place of the record's own token, which is always the last.
      const [token, first] = [tape.root, tape.at(tape.root, START)];
      tape.length += SLOTS;
      if (tape.length === tape.slots.length) tape.grow();
      const { slots } = tape;
      for (let slot = 0; slot < SLOTS; slot++) slots[token + slot] = values.at(index * SLOTS, slot);
      for (const slot of OFFSET_SLOTS) (slots[token + slot] as number) += this.#valuesStart;
      tape.numbers[token] = values.numbers[index * SLOTS] as number;
      slots[tape.root + TYPE] = OBJECT;
      slots[tape.root + START] = first;
      added.push(name);
    }
    return added;
  }
}
