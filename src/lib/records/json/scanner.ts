import { LIMITS } from '../../../core/model/limits.ts';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOT,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  ZERO,
} from './bytes.ts';
import {
  ARRAY,
  BOOLEAN,
  END,
  FIRST_SEED,
  HASH,
  hashInto,
  INTEGER,
  KEY_END,
  KEY_HASH,
  KEY_START,
  NULL,
  NUMBER,
  OBJECT,
  SECOND_SEED,
  SLOTS,
  START,
  STRING,
  stepFirst,
  stepSecond,
  Tape,
  TYPE,
} from './tape.ts';
import { DYNAMODB_TYPES, MONGODB_TYPES, PAIR_KEYS } from './wrappers.ts';

/** The scanner reads four bytes at a time, so its buffers must have this many to spare after the last record. */
export const PADDING = 8;

const MALFORMED = -1;
export const TOO_DEEP = -2;

const [TRUE_WORD, FALS_WORD, NULL_WORD] = [0x65757274, 0x736c6166, 0x6c6c756e];
const SHORT_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));
// With no more digits than this, the arithmetic below is exact.
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

// The sum of the hashes of an object's keys tells, at almost no cost, whether it could be a wrapper or a pair.
const WRAPPER_SUMS = new Set(
  [...[...DYNAMODB_TYPES, ...MONGODB_TYPES].map((key) => [key]), ...PAIR_KEYS].map(sumOfKeys),
);
const WRAPPER_FILTER = new Uint8Array(1024);
for (const sum of WRAPPER_SUMS) WRAPPER_FILTER[sum & 1023] = 1;

function sumOfKeys(keys: readonly string[]): number {
  const hashes = new Int32Array(2);
  return keys.reduce((sum, key) => {
    const bytes = padded(key);
    hashInto(hashes, 0, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, key.length);
    return (sum + (hashes[0] as number)) | 0;
  }, 0);
}

/**
 * Accepts exactly what `JSON.parse` does, and is several times faster because it builds no objects or strings.
 * Each method takes a position and returns the one after what it read, or a negative fault.
 */
export class Scanner {
  readonly tape = new Tape();
  /** False when the last value has nothing for an `Unwrapper` to take off. */
  mayHaveWrappers = false;
  #bytes: Buffer = Buffer.alloc(0);
  #view: DataView = new DataView(new ArrayBuffer(0));
  /** The START or KEY_START slots of strings that hold escapes. */
  readonly #escaped: number[] = [];

  /** Reads one value from `start`, and returns the position after it and any white space. */
  scan(bytes: Buffer, start: number, end: number): number {
    if (bytes !== this.#bytes) {
      this.#bytes = this.tape.bytes = bytes;
      this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    this.tape.length = 0;
    this.mayHaveWrappers = false;
    if (this.#escaped.length > 0) this.#escaped.length = 0;
    // A NUL is valid nowhere in JSON, so putting one at the end saves every loop a bounds check.
    const following = bytes[end] as number;
    bytes[end] = 0;
    const after = this.#value(this.#skipSpace(start), 0);
    const next = after < 0 ? after : this.#skipSpace(after);
    bytes[end] = following;
    return next;
  }

  /** Overwrites each string that has escapes with its plain text. The bytes are then no longer JSON. */
  unescape(): void {
    const { slots } = this.tape;
    for (const slot of this.#escaped) {
      const start = slots[slot] as number;
      const end =
        start +
        this.#bytes.write(
          JSON.parse(this.#bytes.toString('utf8', start - 1, (slots[slot + 1] as number) + 1)) as string,
          start,
        );
      slots[slot + 1] = end;
      hashInto(slots, slot + 2, this.#view, start, end);
    }
  }

  #skipSpace(from: number): number {
    const bytes = this.#bytes;
    let at = from;
    for (let byte = bytes[at] as number; byte <= 32; byte = bytes[++at] as number) {
      if (byte !== 32 && byte !== 10 && byte !== 13 && byte !== 9) break;
    }
    return at;
  }

  #push(type: number, start: number, end: number): number {
    const { tape } = this;
    const token = tape.length;
    tape.slots[token + TYPE] = type;
    tape.slots[token + START] = start;
    tape.slots[token + END] = end;
    tape.length += SLOTS;
    if (tape.length === tape.slots.length) tape.grow();
    return token;
  }

  #value(at: number, depth: number): number {
    const byte = this.#bytes[at];
    if (byte === QUOTE) {
      const after = this.#string(at + 1, this.tape.length + START);
      this.#push(STRING, at + 1, after - 1);
      return after;
    }
    if (byte === OPEN_BRACE) return depth === LIMITS.recordDepth ? TOO_DEEP : this.#object(at + 1, depth + 1);
    if (byte === OPEN_BRACKET) return depth === LIMITS.recordDepth ? TOO_DEEP : this.#array(at + 1, depth + 1);
    const word = this.#view.getInt32(at, true);
    if (word === NULL_WORD) return this.#scalar(NULL, at, at + 4);
    if (word === TRUE_WORD) return this.#scalar(BOOLEAN, at, at + 4);
    if (word === FALS_WORD && this.#bytes[at + 4] === 101) return this.#scalar(BOOLEAN, at, at + 5);
    return this.#number(at);
  }

  #scalar(type: number, start: number, end: number): number {
    const token = this.#push(type, start, end);
    hashInto(this.tape.slots, token + HASH, this.#view, start, end);
    return end;
  }

  #object(from: number, depth: number): number {
    const { tape } = this;
    const bytes = this.#bytes;
    const first = tape.length;
    let at = this.#skipSpace(from);
    let keySum = 0;
    for (let more = bytes[at] !== CLOSE_BRACE; more; ) {
      if (bytes[at] !== QUOTE) return MALFORMED;
      // The key is read into the next free token, and moved once it is known which token its value got.
      const keyStart = at + 1;
      const escapes = this.#escaped.length;
      at = this.#string(keyStart, tape.length + KEY_START);
      if (at < 0) return at;
      const keyEnd = at - 1;
      const isEscaped = this.#escaped.length > escapes;
      const firstHash = tape.slots[tape.length + KEY_HASH] as number;
      const secondHash = tape.slots[tape.length + KEY_HASH + 1] as number;
      at = this.#skipSpace(at);
      if (bytes[at] !== COLON) return MALFORMED;
      at = this.#value(this.#skipSpace(at + 1), depth);
      if (at < 0) return at;

      const { slots, root: token } = tape;
      slots[token + KEY_START] = keyStart;
      slots[token + KEY_END] = keyEnd;
      slots[token + KEY_HASH] = firstHash;
      slots[token + KEY_HASH + 1] = secondHash;
      keySum = (keySum + firstHash) | 0;
      if (isEscaped) this.#escaped[escapes] = token + KEY_START;
      at = this.#skipSpace(at);
      more = bytes[at] === COMMA;
      if (more) at = this.#skipSpace(at + 1);
    }
    if (WRAPPER_FILTER[keySum & 1023] === 1 && WRAPPER_SUMS.has(keySum)) this.mayHaveWrappers = true;
    this.#push(OBJECT, first, 0);
    return bytes[at] === CLOSE_BRACE ? at + 1 : MALFORMED;
  }

  #array(from: number, depth: number): number {
    const bytes = this.#bytes;
    const first = this.tape.length;
    let at = this.#skipSpace(from);
    for (let more = bytes[at] !== CLOSE_BRACKET; more; ) {
      at = this.#value(at, depth);
      if (at < 0) return at;
      at = this.#skipSpace(at);
      more = bytes[at] === COMMA;
      if (more) at = this.#skipSpace(at + 1);
    }
    this.#push(ARRAY, first, 0);
    return bytes[at] === CLOSE_BRACKET ? at + 1 : MALFORMED;
  }

  /** Finds the end of a string and hashes it in the same pass. The hashes go two slots after `startSlot`. */
  #string(from: number, startSlot: number): number {
    const view = this.#view;
    let first = FIRST_SEED;
    let second = SECOND_SEED;
    for (let at = from; ; at += 4) {
      const word = view.getInt32(at, true);
      const quotes = word ^ 0x22222222;
      const backslashes = word ^ 0x5c5c5c5c;
      // The top bit of the first byte that is a quote, a backslash or a control character.
      const stops =
        (((quotes - 0x01010101) | (backslashes - 0x01010101) | (word - 0x20202020)) & ~word & 0x80808080) | 0;
      if (stops === 0) {
        first = stepFirst(first, word);
        second = stepSecond(second, word);
        continue;
      }
      const bits = 24 - Math.clz32(stops & -stops);
      const end = at + (bits >> 3);
      if (((word >>> bits) & 0xff) !== QUOTE) return this.#escapedString(end, startSlot);
      const tail = (word & ((1 << bits) - 1)) | (1 << bits);
      const { slots } = this.tape;
      slots[startSlot + 2] = stepFirst(first, tail);
      slots[startSlot + 3] = stepSecond(second, tail);
      return end + 1;
    }
  }

  #escapedString(from: number, startSlot: number): number {
    const bytes = this.#bytes;
    this.#escaped.push(startSlot);
    for (let at = from; ; at++) {
      const byte = bytes[at] as number;
      if (byte === QUOTE) return at + 1;
      if (byte < 32) return MALFORMED;
      if (byte !== BACKSLASH || SHORT_ESCAPES.has(bytes[++at] as number)) continue;
      if (!/^u[0-9a-fA-F]{4}/.test(bytes.toString('latin1', at, at + 5))) return MALFORMED;
    }
  }

  #number(start: number): number {
    const bytes = this.#bytes;
    const firstDigit = bytes[start] === MINUS ? start + 1 : start;
    let [at, digits, point] = [firstDigit, 0, -1];
    for (; ; at++) {
      const digit = (bytes[at] as number) - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === DOT - ZERO && point < 0) point = at;
      else break;
    }
    const wholeDigits = (point < 0 ? at : point) - firstDigit;
    if (wholeDigits === 0 || point === at - 1 || (wholeDigits > 1 && bytes[firstDigit] === ZERO)) return MALFORMED;

    const hasExponent = ((bytes[at] as number) | 32) === 101;
    if (hasExponent) {
      const exponent = bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1;
      for (at = exponent; (bytes[at] as number) >= ZERO && (bytes[at] as number) < ZERO + 10; ) at++;
      if (at === exponent) return MALFORMED;
    }
    const scaled = point < 0 ? digits : digits / (POWERS_OF_TEN[at - point - 1] ?? 1);
    const isExact = !hasExponent && at - firstDigit <= EXACT_DIGITS;
    this.tape.numbers[this.tape.length] = isExact
      ? firstDigit > start
        ? -scaled
        : scaled
      : Number(bytes.toString('latin1', start, at));
    return this.#scalar(point < 0 && !hasExponent ? INTEGER : NUMBER, start, at);
  }
}

/** A copy of some JSON text that the scanner can read from 0 to its length less the padding. */
export function padded(text: string | Uint8Array): Buffer {
  return Buffer.concat([typeof text === 'string' ? Buffer.from(text) : text, Buffer.alloc(PADDING)]);
}
