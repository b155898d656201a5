import { isAvroBranch } from './wrappers.ts';

export const NULL = 0;
export const BOOLEAN = 1;
export const INTEGER = 2;
export const NUMBER = 3;
export const STRING = 4;
export const OBJECT = 5;
export const ARRAY = 6;

// The slots of one token.
export const TYPE = 0;
/** Where a scalar's text starts, or the first token inside an object or array. */
export const START = 1;
export const END = 2;
/** A text is identified by two 32-bit hashes, so that the hot path never compares bytes or makes a string. */
export const HASH = 3;
export const KEY_START = 5;
export const KEY_END = 6;
export const KEY_HASH = 7;
export const SLOTS = 9;

/**
 * One parsed JSON value, as a flat list of tokens that point into its bytes. A token is the index of its first slot.
 * An object or array comes after its contents, so the last token is the root.
 */
export class Tape {
  bytes: Buffer = Buffer.alloc(0);
  slots = new Int32Array(SLOTS * 1024);
  /** The value of each number token, at the same index. */
  numbers = new Float64Array(SLOTS * 1024);
  length = 0;

  get root(): number {
    return this.length - SLOTS;
  }

  grow(): void {
    const [slots, numbers] = [new Int32Array(this.slots.length * 2), new Float64Array(this.slots.length * 2)];
    slots.set(this.slots);
    numbers.set(this.numbers);
    [this.slots, this.numbers] = [slots, numbers];
  }

  at(token: number, slot: number): number {
    return this.slots[token + slot] as number;
  }

  /** The token of the previous value in the same object or array. It is below the parent's START if there is none. */
  before(token: number): number {
    return (this.at(token, TYPE) >= OBJECT ? this.at(token, START) : token) - SLOTS;
  }

  /** The last value in an object or array. It is below the parent's START if there is none. */
  last(token: number): number {
    return token - SLOTS;
  }

  /** The value in an object that has exactly one, or -1. */
  onlyMember(token: number): number {
    const [member, first] = [this.last(token), this.at(token, START)];
    return this.at(token, TYPE) === OBJECT && member >= first && this.before(member) < first ? member : -1;
  }

  /** The value inside an object that could be an Avro union, such as `{"string": "a"}`, or else -1. */
  branchOf(token: number): number {
    const member = this.onlyMember(token);
    return member >= 0 && isAvroBranch(this.key(member)) ? member : -1;
  }

  /** The values in an object or array, last first. */
  *inside(token: number): Generator<number> {
    for (let inner = token - SLOTS; inner >= this.at(token, START); inner = this.before(inner)) yield inner;
  }

  text(token: number, mostBytes = Infinity): string {
    const start = this.at(token, START);
    return this.bytes.toString('utf8', start, Math.min(this.at(token, END), start + mostBytes));
  }

  key(token: number): string {
    return this.bytes.toString('utf8', this.at(token, KEY_START), this.at(token, KEY_END));
  }

  keyHas(token: number, byte: number): boolean {
    for (let at = this.at(token, KEY_START); at < this.at(token, KEY_END); at++)
      if (this.bytes[at] === byte) return true;
    return false;
  }

  /**
   * The token at the end of a path of keys, or -1. When a key is repeated, the last one wins, as in `JSON.parse`. The
   * path may leave out the branches of Avro's unions.
   */
  find(keys: readonly Buffer[]): number {
    let token = this.root;
    for (const key of keys) {
      const member = this.#memberOf(token, key);
      token = member >= 0 ? member : this.#memberOf(this.branchOf(token), key);
      if (token < 0) return -1;
    }
    const branch = this.branchOf(token);
    return branch >= 0 ? branch : token;
  }

  #memberOf(object: number, key: Buffer): number {
    if (object < 0 || this.at(object, TYPE) !== OBJECT) return -1;
    const first = this.at(object, START);
    let member = this.last(object);
    while (member >= first && !this.#hasKey(member, key)) member = this.before(member);
    return member < first ? -1 : member;
  }

  #hasKey(token: number, key: Buffer): boolean {
    const start = this.at(token, KEY_START);
    if (this.at(token, KEY_END) - start !== key.length) return false;
    for (let index = 0; index < key.length; index++) if (this.bytes[start + index] !== key[index]) return false;
    return true;
  }

  /** Both hashes of a slot as one number, to be a key of a Map. */
  identity(token: number, slot: typeof HASH | typeof KEY_HASH): number {
    return this.at(token, slot) * 0x200000 + (this.at(token, slot + 1) >>> 11);
  }
}

// Two unrelated multiply-and-shift hashes, each taking four bytes at a step. They decide which values are sampled, so
// changing them would change every stored profile.

export const FIRST_SEED = 0x243f6a88;
export const SECOND_SEED = 0x13198a2e;

export function stepFirst(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export function stepSecond(hash: number, word: number): number {
  const mixed = Math.imul((hash + word) | 0, 0x85ebca77);
  return mixed ^ (mixed >>> 13);
}

/** Writes both hashes of some bytes to `slots` at `slot`. The last step takes the 0 to 3 bytes that are left. */
export function hashInto(slots: Int32Array, slot: number, view: DataView, start: number, end: number): void {
  let first = FIRST_SEED;
  let second = SECOND_SEED;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    first = stepFirst(first, word);
    second = stepSecond(second, word);
  }
  const bits = (end - at) * 8;
  const tail = (view.getInt32(at, true) & ((1 << bits) - 1)) | (1 << bits);
  slots[slot] = stepFirst(first, tail);
  slots[slot + 1] = stepSecond(second, tail);
}

/** A value's place in the sampling order, spread evenly over 0 to 2^31. */
export function rankOf(first: number, second: number): number {
  return stepSecond(stepFirst(first, second), first) >>> 1;
}
