// Avro is decoded here and not by avsc, which compiles a file's schema into code, refuses longs over 2^53 and trusts
// the lengths in a damaged file. The tests read what avsc writes.
import { isUtf8 } from 'node:buffer';
import { crc32, inflateRawSync, zstdDecompressSync } from 'node:zlib';
import { snappyUncompressor } from 'hysnappy';
import { InputError } from '../../../core/model/errors.ts';
import type { Step } from '../../../core/model/field-path.ts';
import { formatBytes, LIMITS } from '../../../core/model/limits.ts';
import { quote } from '../../../core/model/text.ts';
import type { Chunks } from '../byte-stream.ts';

type Schema = string | readonly Schema[] | Definition;

interface Definition {
  readonly type: Schema;
  readonly name?: string;
  readonly namespace?: string;
  readonly fields?: readonly { readonly name: string; readonly type: Schema }[];
  readonly symbols?: readonly string[];
  readonly items?: Schema;
  readonly values?: Schema;
  readonly size?: number;
  readonly logicalType?: string;
  readonly scale?: number;
}

/** Reads one value as JSON text. */
type Decoder = (input: Cursor) => string;

/** A place in some bytes. Reading past their end throws a RangeError. */
class Cursor {
  readonly bytes: Buffer;
  at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  /** Moves on, and returns where it was. */
  skip(length: number): number {
    if (!(length >= 0 && this.at + length <= this.bytes.length)) throw new RangeError('a value runs past its block');
    this.at += length;
    return this.at - length;
  }

  take(length = this.int()): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  text(): string {
    return this.bytes.toString('utf8', this.skip(this.int()), this.at);
  }

  int(): number {
    return Number(this.long());
  }

  /** A zigzag varint. Its first seven bytes always fit in a double. */
  long(): number | bigint {
    let low = 0;
    for (let worth = 1; worth < 2 ** 49; worth *= 128) {
      const byte = this.bytes[this.skip(1)] as number;
      low += (byte & 127) * worth;
      if (byte < 128) return low % 2 === 0 ? low / 2 : -(low + 1) / 2;
    }
    let whole = BigInt(low);
    for (let shift = 49n; shift < 70n; shift += 7n) {
      const byte = this.bytes[this.skip(1)] as number;
      whole |= BigInt(byte & 127) << shift;
      if (byte < 128) return (whole >> 1n) ^ -(whole & 1n);
    }
    throw new RangeError('a number is too long');
  }

  /** The items of an array or a map, which come in runs that each start with a count. */
  items(read: Decoder): string[] {
    const items: string[] = [];
    let length = 0;
    for (let count = this.int(); count !== 0; count = this.int()) {
      // A negative count is followed by the run's size in bytes.
      if (count < 0) this.long();
      for (let left = Math.abs(count); left > 0; left--) {
        const item = read(this);
        items.push(item);
        length += item.length;
        if (length > LIMITS.recordBytes) throw new RangeError(`a list is over ${formatBytes(LIMITS.recordBytes)}`);
      }
    }
    return items;
  }
}

const DAY_MILLISECONDS = 86_400_000;
const PER_MILLISECOND: Readonly<Record<string, number>> = { millis: 1, micros: 1e3, nanos: 1e6 };

const PRIMITIVES: Readonly<Record<string, Decoder>> = {
  null: () => 'null',
  boolean: (input) => String(input.bytes[input.skip(1)] !== 0),
  int: (input) => String(input.long()),
  long: (input) => String(input.long()),
  float: (input) => fractional(Number(input.bytes.readFloatLE(input.skip(4)).toPrecision(7))),
  double: (input) => fractional(input.bytes.readDoubleLE(input.skip(8))),
  string: (input) => JSON.stringify(input.text()),
};

/** Writes 2 as 2.0, so that the field keeps its declared type. */
function fractional(value: number): string {
  return Number.isFinite(value) ? String(value).replace(/^-?\d+$/, '$&.0') : 'null';
}

function timeDecoder(logicalType: string): Decoder | undefined {
  const [, kind, unit = ''] =
    /^(date|time|timestamp|local-timestamp)(?:-(millis|micros|nanos))?$/.exec(logicalType) ?? [];
  if (kind === undefined) return undefined;
  const [start, end] = { date: [0, -14], time: [11, -1], 'local-timestamp': [0, -1] }[kind] ?? [];
  return (input) => {
    const value = input.long();
    const units = PER_MILLISECOND[unit];
    const time = new Date(units ? Math.floor(Number(value) / units) : Number(value) * DAY_MILLISECONDS);
    return Number.isNaN(time.getTime()) ? String(value) : `"${time.toISOString().slice(start, end)}"`;
  };
}

function binaryToJson(bytes: Buffer, { logicalType, scale = 0 }: Definition): string {
  if (logicalType === 'decimal') {
    const value = BigInt.asIntN(bytes.length * 8, BigInt(`0x0${bytes.toString('hex')}`));
    const digits = String(value < 0n ? -value : value).padStart(Math.min(scale, 1000) + 1, '0');
    return `${value < 0n ? '-' : ''}${scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
  }
  if (logicalType === 'uuid') return `"${bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}"`;
  // Text stays text, so that the detectors of personal data can see it.
  return JSON.stringify(bytes.toString(isUtf8(bytes) ? 'utf8' : 'base64'));
}

function oneOf<T>(choices: readonly T[], input: Cursor): T {
  const choice = choices[input.int()];
  if (choice === undefined) throw new RangeError('a value is not one that its schema allows');
  return choice;
}

interface Compiled {
  readonly decode: Decoder;
  /** The paths of the maps in it. */
  readonly maps: readonly Step[][];
}

function compile(schema: Schema, namespace = '', named = new Map<string, Compiled>()): Compiled {
  if (Array.isArray(schema)) {
    const branches = schema.map((branch: Schema) => compile(branch, namespace, named));
    return { decode: (input) => oneOf(branches, input).decode(input), maps: branches.flatMap(({ maps }) => maps) };
  }
  const definition = (typeof schema === 'string' ? { type: schema } : schema) as Definition;
  const { type, name = '', logicalType = '' } = definition;
  if (typeof type !== 'string') return compile(type, namespace, named);
  const fullName = name.includes('.') ? name : `${definition.namespace ?? namespace}.${name}`;
  const inner = (part: Schema | undefined): Compiled =>
    compile(part as Schema, name ? fullName.replace(/\.[^.]*$/, '') : namespace, named);
  const below = (step: Step, { maps }: Compiled): Step[][] =>
    maps.slice(0, LIMITS.fieldsPerDataset).map((path) => [step, ...path]);
  function define(decode: Decoder, maps: readonly Step[][] = []): Compiled {
    if (name) named.set(fullName, { decode, maps });
    return { decode, maps };
  }

  if (type === 'record' || type === 'error') {
    // It is defined before its fields are, as they can refer to it.
    const decode: Decoder = (input) => `{${fields.map((field) => field.label + field.decode(input)).join()}}`;
    define(decode);
    const fields = (definition.fields ?? []).map((field) => ({
      key: field.name,
      label: `${JSON.stringify(field.name)}:`,
      ...inner(field.type),
    }));
    return define(
      decode,
      fields.flatMap((field) => below({ key: field.key }, field)),
    );
  }
  if (type === 'array') {
    const items = inner(definition.items);
    return define((input) => `[${input.items(items.decode).join()}]`, below('items', items));
  }
  if (type === 'map') {
    const values = inner(definition.values);
    const entry: Decoder = (input) => `${JSON.stringify(input.text())}:${values.decode(input)}`;
    return define((input) => `{${input.items(entry).join()}}`, [[], ...below('values', values)]);
  }
  if (type === 'enum') return define((input) => JSON.stringify(oneOf(definition.symbols ?? [], input)));
  if (type === 'bytes' || type === 'fixed')
    return define((input) => binaryToJson(input.take(type === 'fixed' ? definition.size : undefined), definition));
  if (Object.hasOwn(PRIMITIVES, type))
    return {
      decode: (/^(int|long)$/.test(type) && timeDecoder(logicalType)) || (PRIMITIVES[type] as Decoder),
      maps: [],
    };
  const known = named.get(`${namespace}.${type}`) ?? named.get(type) ?? named.get(`.${type}`);
  if (!known) throw new RangeError(`its schema has the unknown type ${quote(type)}`);
  return known;
}

const SYNC_BYTES = 16;
const WITHIN_LIMIT = { maxOutputLength: LIMITS.avroBlockBytes };
let unsnappy: ReturnType<typeof snappyUncompressor> | undefined;

const CODECS: ReadonlyMap<string, (block: Buffer) => Buffer> = new Map([
  ['null', (block: Buffer) => block],
  ['deflate', (block: Buffer) => inflateRawSync(block, WITHIN_LIMIT)],
  ['zstandard', (block: Buffer) => zstdDecompressSync(block, WITHIN_LIMIT)],
  ['snappy', decodeSnappy],
]);

/** A block of snappy starts with its unpacked length as a plain varint. Avro adds a checksum after it. */
function decodeSnappy(block: Buffer): Buffer {
  const zigzag = new Cursor(block).int();
  const length = zigzag < 0 ? -2 * zigzag - 1 : 2 * zigzag;
  if (length > LIMITS.avroBlockBytes) throw new RangeError(`a block is over ${formatBytes(LIMITS.avroBlockBytes)}`);
  unsnappy ??= snappyUncompressor();
  const bytes = unsnappy(block.subarray(0, -4), length);
  if (crc32(bytes) !== block.readUInt32BE(block.length - 4)) throw new RangeError('a block fails its checksum');
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The header and the blocks of an Avro file, read from a stream. */
class Container {
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #name: string;
  #unread: Buffer = Buffer.alloc(0);

  constructor(chunks: Chunks, name: string) {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#name = name;
  }

  async header(): Promise<Compiled & { codec: string; sync: Buffer }> {
    const metadata = new Map<string, string>();
    const sync = await this.#next((input) => {
      input.skip(4);
      input.items(() => {
        const key = input.text();
        metadata.set(key, input.text());
        return `${key}:`;
      });
      return input.take(SYNC_BYTES);
    });
    const schema = this.checked(() => compile(JSON.parse(metadata.get('avro.schema') ?? '') as Schema));
    return { ...schema, codec: metadata.get('avro.codec') ?? 'null', sync };
  }

  async *blocks(sync: Buffer): AsyncGenerator<{ count: number; bytes: Buffer }> {
    while (this.#unread.length > 0 || (await this.#readMore())) {
      const block = await this.#next((input) => ({
        count: input.int(),
        bytes: input.take(),
        end: input.take(SYNC_BYTES),
      }));
      if (!block.end.equals(sync) || block.count > LIMITS.avroBlockBytes)
        throw this.#damaged('a block does not end where it should');
      yield block;
    }
  }

  /** Runs a step of decoding, whose every failure is the file's. */
  checked<T>(decode: () => T): T {
    try {
      return decode();
    } catch (error) {
      const isOfSchema = error instanceof SyntaxError || error instanceof TypeError;
      throw this.#damaged(isOfSchema ? 'its schema is not valid' : (error as Error).message);
    }
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  /** Reads something whose length is not known beforehand, trying again with more bytes until it is whole. */
  async #next<T>(read: (input: Cursor) => T): Promise<T> {
    for (;;) {
      const input = new Cursor(this.#unread);
      try {
        const value = read(input);
        this.#unread = this.#unread.subarray(input.at);
        return value;
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
      }
      if (this.#unread.length > LIMITS.avroBlockBytes)
        throw this.#damaged(`a block is over ${formatBytes(LIMITS.avroBlockBytes)}`);
      if (!(await this.#readMore())) throw this.#damaged('it is cut off');
    }
  }

  /** Doubles the unread bytes, or returns false at the end of the file. */
  async #readMore(): Promise<boolean> {
    const parts = [this.#unread];
    let added = 0;
    while (added <= this.#unread.length) {
      const { value, done } = await this.#chunks.next();
      if (done) break;
      parts.push(Buffer.from(value));
      added += value.length;
    }
    this.#unread = Buffer.concat(parts);
    return added > 0;
  }

  #damaged(cause: string): InputError {
    return new InputError(`${this.#name} cannot be read as Avro: ${cause}. Fetch it again, or leave it out.`);
  }
}

const BATCH_CHARACTERS = 256 * 1024;

/** The records of an Avro file as JSON Lines. A union is its value, and times, decimals and UUIDs are spelt out. */
export async function* avroLines(chunks: Chunks, name: string): Chunks {
  const file = new Container(chunks, name);
  try {
    const { decode, codec, sync } = await file.header();
    const decompress = CODECS.get(codec);
    if (!decompress)
      throw new InputError(
        `${name} is Avro compressed with ${quote(codec)}, which Fieldbook does not read. Write it with deflate, snappy or zstandard.`,
      );
    for await (let { count, bytes } of file.blocks(sync)) {
      const input = new Cursor(file.checked(() => decompress(bytes)));
      while (count > 0) {
        yield file.checked(() => {
          let lines = '';
          for (; count > 0 && lines.length < BATCH_CHARACTERS; count--) lines += `${decode(input)}\n`;
          if (count === 0 && input.at < input.bytes.length) throw new RangeError('a block has more than its records');
          return Buffer.from(lines);
        });
      }
    }
  } finally {
    await file.close();
  }
}

/** The paths that an Avro file declares to be maps, which its records as JSON no longer show. */
export async function avroMaps(chunks: Chunks, name: string): Promise<Step[][]> {
  const file = new Container(chunks, name);
  try {
    return (await file.header()).maps.filter((path) => path.length > 0);
  } finally {
    await file.close();
  }
}
