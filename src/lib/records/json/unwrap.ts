import type { Step } from '../../../core/model/field-path.ts';
import { PADDING } from './scanner.ts';
import {
  ARRAY,
  BOOLEAN,
  END,
  INTEGER,
  KEY_END,
  KEY_START,
  NULL,
  OBJECT,
  START,
  STRING,
  type Tape,
  TYPE,
} from './tape.ts';
import {
  DYNAMODB_ITEMS,
  MONGODB_NUMBERS,
  MONGODB_TEXTS,
  PAIR_INTEGERS,
  PAIR_KEYS,
  PAIR_TYPES,
  type WrapperKind,
} from './wrappers.ts';

/** Where a record had wrappers. It has the shape of the unwrapped record, without the parts that had none. */
export interface Wrapping {
  /** The path from the raw value to the real one, such as `N` or `$date.$numberLong`. */
  readonly wrapper?: string | undefined;
  /** For an object that was a list of pairs, the name of their key. */
  readonly pairKey?: string | undefined;
  readonly inner?: readonly (readonly [Exclude<Step, 'values'>, Wrapping])[] | undefined;
}

export interface Unwrapped {
  /** The record without its wrappers, padded for the scanner. */
  readonly bytes: Buffer;
  readonly wrapping: Wrapping;
}

interface Value extends Wrapping {
  readonly json: string;
}

const NOTHING: Value = { json: 'null' };
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const NOT_FINITE = /^(NaN|-?Infinity)$/;
const NEEDS_DECODING = /[\\\x80-\xff]/;
// The years 1 to 9999, which is what a timestamp can hold.
const [EARLIEST_TIME, LATEST_TIME] = [-62_135_596_800_000, 253_402_300_799_999];

/**
 * Takes the wrappers off the record on a tape, which is not yet unescaped: `{"Item":{"n":{"N":"1"}}}` becomes `{"n":1}`.
 * Each record is judged by itself, so the result cannot depend on which records came before it. Avro's unions look too
 * much like ordinary objects for that, and are taken off the finished profile instead.
 */
export class Unwrapper {
  /** The kinds of wrapper that the record has, including those that were kept. */
  readonly found = new Set<WrapperKind>();
  readonly #tape: Tape;
  readonly #kept: readonly WrapperKind[];
  readonly #offset: number;
  /** The record with one character for each byte, so that the tape's positions apply to it. */
  readonly #text: string;

  constructor(tape: Tape, start: number, end: number, kept: readonly WrapperKind[]) {
    this.#tape = tape;
    this.#kept = kept;
    this.#offset = start;
    this.#text = tape.bytes.toString('latin1', start, end);
  }

  /** Undefined when nothing was taken off. */
  unwrap(): Unwrapped | undefined {
    const { root } = this.#tape;
    const record = this.#dynamoRecord(root) ?? this.#object(root, this.#member);
    if (this.found.values().every((kind) => this.#kept.includes(kind))) return undefined;
    return { bytes: Buffer.from(record.json + '\0'.repeat(PADDING), 'latin1'), wrapping: record };
  }

  #takesOff(kind: WrapperKind): boolean {
    this.found.add(kind);
    return !this.#kept.includes(kind);
  }

  readonly #value = (token: number): Value => {
    const type = this.#type(token);
    if (type === OBJECT) return this.#mongoValue(token) ?? this.#object(token, this.#member);
    if (type === ARRAY) return this.#pairs(token) ?? this.#array(token, this.#value);
    return { json: type === STRING ? `"${this.#literal(token)}"` : this.#literal(token) };
  };

  readonly #member = (token: number): Value =>
    (DYNAMODB_ITEMS.has(this.#key(token)) ? this.#dynamoItem(token) : undefined) ?? this.#value(token);

  // DynamoDB. One {"S": …} could be anything, so it takes an object in which every member is such a value.

  #dynamoRecord(root: number): Value | undefined {
    const members = this.#inside(root);
    const [only = -1] = members;
    if (members.length !== 1) return this.#dynamoItem(root);
    const item = this.#key(only) === 'Item' ? this.#dynamoItem(only) : undefined;
    return item && wrappedIn('Item', item);
  }

  #dynamoItem(token: number): Value | undefined {
    const members = this.#type(token) === OBJECT ? this.#inside(token) : [];
    const isItem = members.length > 0 && members.every(this.#isAttribute);
    return isItem && this.#takesOff('dynamodb') ? this.#object(token, this.#attribute) : undefined;
  }

  readonly #isAttribute = (token: number): boolean => {
    const inner = this.#tape.onlyMember(token);
    if (inner < 0) return false;
    const [key, type] = [this.#key(inner), this.#type(inner)];
    if (key === 'S' || key === 'B') return type === STRING;
    if (key === 'N') return this.#isNumberText(inner);
    if (key === 'BOOL' || key === 'NULL') return type === BOOLEAN;
    if (type !== (key === 'M' ? OBJECT : ARRAY)) return false;
    if (key === 'M' || key === 'L') return this.#inside(inner).every(this.#isAttribute);
    if (key === 'NS') return this.#inside(inner).every((item) => this.#isNumberText(item));
    return (key === 'SS' || key === 'BS') && this.#inside(inner).every((item) => this.#type(item) === STRING);
  };

  readonly #attribute = (token: number): Value => {
    const inner = this.#tape.onlyMember(token);
    const wrapper = this.#key(inner);
    if (wrapper === 'NULL') return NOTHING;
    if (wrapper === 'N') return { json: this.#literal(inner), wrapper };
    if (wrapper === 'M') return wrappedIn(wrapper, this.#object(inner, this.#attribute));
    if (wrapper === 'L') return wrappedIn(wrapper, this.#array(inner, this.#attribute));
    if (wrapper === 'NS')
      return wrappedIn(
        wrapper,
        this.#array(inner, (item) => ({ json: this.#literal(item) })),
      );
    return { json: this.#value(inner).json, wrapper };
  };

  // MongoDB's extended JSON, canonical or relaxed. Its keys are reserved, so one is evidence enough.

  #mongoValue(token: number): Value | undefined {
    const inner = this.#tape.onlyMember(token);
    const value = inner < 0 ? undefined : this.#mongoContent(inner, this.#key(inner));
    return value && this.#takesOff('mongodb') ? value : undefined;
  }

  #mongoContent(token: number, wrapper: string): Value | undefined {
    const type = this.#type(token);
    if (type === STRING && (wrapper === '$date' || MONGODB_TEXTS.has(wrapper)))
      return { json: this.#value(token).json, wrapper };
    if (type === STRING && MONGODB_NUMBERS.has(wrapper)) {
      if (NOT_FINITE.test(this.#literal(token))) return NOTHING;
      return this.#isNumberText(token) ? { json: this.#literal(token), wrapper } : undefined;
    }
    if (wrapper === '$date' && type === INTEGER) return timeAt(this.#literal(token), wrapper);
    if (type !== OBJECT || (wrapper !== '$date' && wrapper !== '$binary')) return undefined;
    const wanted = wrapper === '$date' ? '$numberLong' : 'base64';
    const content = this.#inside(token).find((member) => this.#key(member) === wanted);
    if (content === undefined || this.#type(content) !== STRING) return undefined;
    if (wrapper === '$binary') return { json: this.#value(content).json, wrapper: '$binary.base64' };
    return this.#isNumberText(content) ? timeAt(this.#literal(content), '$date.$numberLong') : undefined;
  }

  // A list in which each item has a key and a value, and nothing else.

  #pairs(token: number): Value | undefined {
    const pairs = new Map<string, number | undefined>();
    let pairKey: string | undefined;
    for (const item of this.#inside(token)) {
      const members = this.#type(item) === OBJECT ? this.#inside(item) : [];
      const key = members.find((member) => PAIR_KEYS.has(this.#key(member)));
      if (key === undefined || this.#type(key) !== STRING) return undefined;
      pairKey ??= this.#key(key);
      const valueKey = PAIR_KEYS.get(pairKey);
      // BigQuery leaves out a value that is null.
      const value = members.find((member) => this.#key(member) === valueKey);
      if (this.#key(key) !== pairKey || members.length !== (value === undefined ? 1 : 2)) return undefined;
      if (!pairs.has(this.#literal(key))) pairs.set(this.#literal(key), value);
    }
    if (pairs.values().every((value) => value === undefined) || !this.#takesOff('pairs')) return undefined;
    const members = Array.from(pairs, ([key, value]): [string, Value] => [
      key,
      value === undefined ? NOTHING : this.#pairValue(value),
    ]);
    const { json, inner } = objectOf(members);
    return { json, inner, pairKey };
  }

  #pairValue(token: number): Value {
    if (this.#type(token) !== OBJECT) return this.#value(token);
    // A user property of GA4 also has the time when it was set.
    const members = this.#inside(token).filter((member) => this.#key(member) !== 'set_timestamp_micros');
    if (!members.every((member) => PAIR_TYPES.has(this.#key(member)) && this.#type(member) < OBJECT))
      return this.#value(token);
    const [member, another] = members.filter((one) => this.#type(one) !== NULL);
    if (member === undefined) return NOTHING;
    if (another !== undefined) return this.#value(token);
    const wrapper = this.#key(member);
    const isNumber = PAIR_INTEGERS.has(wrapper) && this.#isNumberText(member);
    return { json: isNumber ? this.#literal(member) : this.#value(member).json, wrapper };
  }

  #object(token: number, read: (member: number) => Value): Value {
    return objectOf(this.#inside(token).map((member) => [this.#key(member), read(member)]));
  }

  #array(token: number, read: (item: number) => Value): Value {
    const items = this.#inside(token).map(read);
    const inner = items.filter(wasWrapped).map((item) => ['items', item] as const);
    return { json: `[${items.map(({ json }) => json).join()}]`, inner };
  }

  #inside(token: number): number[] {
    const tape = this.#tape;
    const tokens: number[] = [];
    for (let inner = tape.last(token); inner >= tape.at(token, START); inner = tape.before(inner)) tokens.push(inner);
    return tokens.reverse();
  }

  #isNumberText(token: number): boolean {
    return this.#type(token) === STRING && JSON_NUMBER.test(this.#literal(token));
  }

  #type(token: number): number {
    return this.#tape.at(token, TYPE);
  }

  #literal(token: number): string {
    return this.#text.slice(this.#tape.at(token, START) - this.#offset, this.#tape.at(token, END) - this.#offset);
  }

  #key(token: number): string {
    const tape = this.#tape;
    return this.#text.slice(tape.at(token, KEY_START) - this.#offset, tape.at(token, KEY_END) - this.#offset);
  }
}

function objectOf(members: readonly (readonly [key: string, Value])[]): Value {
  const inner: [{ key: string }, Value][] = [];
  let json = '';
  for (const [key, value] of members) {
    json += `${json && ','}"${key}":${value.json}`;
    if (wasWrapped(value)) inner.push([stepTo(key), value]);
  }
  return { json: `{${json}}`, inner };
}

function wrappedIn(wrapper: string, { json, inner }: Value): Value {
  return { json, inner, wrapper };
}

function wasWrapped({ wrapper, pairKey, inner }: Value): boolean {
  return wrapper !== undefined || pairKey !== undefined || (inner !== undefined && inner.length > 0);
}

function stepTo(literal: string): { key: string } {
  if (!NEEDS_DECODING.test(literal)) return { key: literal };
  return { key: (JSON.parse(`"${Buffer.from(literal, 'latin1').toString()}"`) as string).toWellFormed() };
}

function timeAt(milliseconds: string, wrapper: string): Value {
  const time = Number(milliseconds);
  return time >= EARLIEST_TIME && time <= LATEST_TIME
    ? { json: `"${new Date(time).toISOString()}"`, wrapper }
    : NOTHING;
}
