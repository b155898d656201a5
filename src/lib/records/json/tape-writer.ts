import type { Step } from '../../../core/model/field-path.ts';
import type { PartitionValue } from '../block.ts';
import { DOT, MINUS, ZERO } from './bytes.ts';
import { PADDING } from './scanner.ts';
import {
  ARRAY,
  BOOLEAN,
  END,
  HASH,
  hashInto,
  INTEGER,
  KEY_END,
  KEY_HASH,
  KEY_START,
  NULL,
  NUMBER,
  OBJECT,
  SLOTS,
  START,
  STRING,
  type Tape,
  TYPE,
} from './tape.ts';

/** A text in a writer's bytes that is used in many records, and so is hashed once. */
export interface Constant {
  readonly start: number;
  readonly end: number;
  readonly firstHash: number;
  readonly secondHash: number;
}

interface PartitionField {
  readonly name: string;
  readonly key: Constant;
  readonly type: number;
  readonly value: Constant;
}

/**
 * Receives one column, when the tape has a token for each of its values and `rows` has the row of each. An object or an
 * array comes empty, and its contents follow as columns whose `parent` is what this call returns.
 */
export type ColumnVisitor<Node> = (parent: Node, step: Step, rows: Int32Array) => Node;

/** Puts a table on a tape, by rows or by columns. */
export interface TableScanner {
  scanRow(row: number): void;
  /** Makes `scanRow` leave out the fields, named by their keys, that are not wanted. */
  narrow(isWanted: (keys: readonly string[]) => boolean): void;
  scanColumns<Node>(rows: Int32Array, root: Node, visit: ColumnVisitor<Node>): void;
}

// With no more digits than this, the arithmetic in `numeral` is exact.
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/**
 * Puts the rows of a table on a tape, token for token as the scanner would have from their JSON. Its bytes are a copy
 * of a block, then the constants, then any text made for what is now on the tape.
 */
export class TapeWriter {
  readonly tape: Tape;
  bytes = Buffer.alloc(0);
  view = new DataView(this.bytes.buffer);
  #used = 0;
  #constantsEnd = 0;
  readonly #hashes = new Int32Array(2);
  #words: readonly Constant[] = [];
  #partition: readonly PartitionField[] = [];

  constructor(tape: Tape) {
    this.tape = tape;
  }

  /** Starts on a new block. Each of its rows gains the `partition` values. */
  load(block: Uint8Array, partition: readonly PartitionValue[]): void {
    this.#used = 0;
    const start = this.reserve(block.length + PADDING);
    this.bytes.set(block, start);
    this.#words = ['false', 'true'].map((word) => this.constant(word));
    this.#partition = partition.map(({ name, json }) => {
      const value: unknown = JSON.parse(json);
      const isText = typeof value === 'string';
      const type = isText ? STRING : value === null ? NULL : typeof value === 'boolean' ? BOOLEAN : NUMBER;
      return { name, key: this.constant(name), type, value: this.constant(isText ? value : json) };
    });
  }

  /** Adds a text that lasts until the next `load`. */
  constant(text: string): Constant {
    const start = this.reserve(Buffer.byteLength(text));
    const end = start + this.bytes.write(text, start);
    this.#constantsEnd = end;
    hashInto(this.#hashes, 0, this.view, start, end);
    return { start, end, firstHash: this.#hashes[0] as number, secondHash: this.#hashes[1] as number };
  }

  /** Returns the start of some room that lasts until the next `clear`. It may replace `bytes` and `view`. */
  reserve(length: number): number {
    const start = this.#used;
    this.#used += length;
    if (this.#used + PADDING > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.ceil(this.#used * 1.25) + 4096);
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = this.tape.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return start;
  }

  /** Empties the tape, for a row or a column. */
  clear(): void {
    this.tape.length = 0;
    this.tape.bytes = this.bytes;
    this.#used = this.#constantsEnd;
  }

  endRow(): void {
    for (const field of this.#partition) {
      this.#partitionValue(field);
      this.name(field.key);
    }
    this.token(OBJECT, 0, 0);
  }

  /** The fields that every row gains from the partition. */
  get partitionNames(): string[] {
    return this.#partition.map(({ name }) => name);
  }

  scanPartition<Node>(rows: Int32Array, root: Node, visit: ColumnVisitor<Node>): void {
    for (const field of this.#partition) {
      this.clear();
      for (let row = 0; row < rows.length; row++) this.#partitionValue(field);
      visit(root, { key: field.name }, rows);
    }
  }

  #partitionValue({ type, value }: PartitionField): void {
    if (type !== NUMBER) this.scalar(type, value.start, value.end);
    else if (!this.numeral(value.start, value.end, DOT))
      this.spelt(NUMBER, this.bytes.toString('latin1', value.start, value.end));
  }

  /** Adds a scalar whose text is ASCII and is not in the block. It is the slow way. */
  spelt(type: number, text: string, value = Number(text)): void {
    const start = this.reserve(text.length);
    const { bytes } = this;
    for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
    this.number(type, value, start, start + text.length);
  }

  /** Adds a token with no hash: a null, or an object or array whose first inner token is `start`. */
  token(type: number, start: number, end: number): number {
    const { tape } = this;
    const { slots, length: token } = tape;
    slots[token + TYPE] = type;
    slots[token + START] = start;
    slots[token + END] = end;
    tape.length = token + SLOTS;
    if (tape.length === slots.length) tape.grow();
    return token;
  }

  scalar(type: number, start: number, end: number): void {
    const token = this.token(type, start, end);
    hashInto(this.tape.slots, token + HASH, this.view, start, end);
  }

  boolean(value: boolean): void {
    const word = this.#words[value ? 1 : 0] as Constant;
    const token = this.token(BOOLEAN, word.start, word.end);
    this.tape.slots[token + HASH] = word.firstHash;
    this.tape.slots[token + HASH + 1] = word.secondHash;
  }

  number(type: number, value: number, start: number, end: number): void {
    this.tape.numbers[this.tape.length] = value;
    this.scalar(type, start, end);
  }

  /** Adds the bytes if they are digits with at most a minus and a decimal `mark`, and returns whether they are. */
  numeral(start: number, end: number, mark: number): boolean {
    const { bytes } = this;
    const firstDigit = bytes[start] === MINUS ? start + 1 : start;
    let digits = 0;
    let point = end;
    for (let at = firstDigit; at < end; at++) {
      const digit = (bytes[at] as number) - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === mark - ZERO && point === end) point = at;
      else return false;
    }
    if (point === firstDigit || point === end - 1 || (point - firstDigit > 1 && bytes[firstDigit] === ZERO))
      return false;
    if (point < end && mark !== DOT) {
      const copy = this.reserve(end - start);
      for (let at = start; at < end; at++) this.bytes[copy + at - start] = at === point ? DOT : (bytes[at] as number);
      return this.numeral(copy, copy + end - start, DOT);
    }
    let value = digits;
    if (end - firstDigit > EXACT_DIGITS) value = Number(bytes.toString('latin1', firstDigit, end));
    else if (point < end) value /= POWERS_OF_TEN[end - point - 1] as number;
    this.number(point < end ? NUMBER : INTEGER, firstDigit > start ? -value : value, start, end);
    return true;
  }

  /** Gives the last token its key. */
  name(key: Constant): void {
    const { slots, root: token } = this.tape;
    slots[token + KEY_START] = key.start;
    slots[token + KEY_END] = key.end;
    slots[token + KEY_HASH] = key.firstHash;
    slots[token + KEY_HASH + 1] = key.secondHash;
  }

  /** Gives a token a key that is part of the data. */
  nameByBytes(token: number, start: number, end: number): void {
    const { slots } = this.tape;
    slots[token + KEY_START] = start;
    slots[token + KEY_END] = end;
    hashInto(slots, token + KEY_HASH, this.view, start, end);
  }
}

/** The JSON of a value that a `TapeWriter` wrote. */
export function jsonOf(tape: Tape, token = tape.root): string {
  const type = tape.at(token, TYPE);
  if (type === NULL) return 'null';
  if (type === STRING) return JSON.stringify(tape.text(token));
  if (type !== OBJECT && type !== ARRAY) return tape.text(token);
  const inner = [...tape.inside(token)].reverse();
  if (type === ARRAY) return `[${inner.map((item) => jsonOf(tape, item)).join()}]`;
  return `{${inner.map((member) => `${JSON.stringify(tape.key(member))}:${jsonOf(tape, member)}`).join()}}`;
}
