import type { Step } from '../../core/model/field-path.ts';
import type { PartitionValue } from './block.ts';
import { COLON, DOT, MINUS, PLUS, ZERO } from './json/bytes.ts';
import {
  ARRAY,
  END,
  HASH,
  hashInto,
  INTEGER,
  NULL,
  NUMBER,
  OBJECT,
  SLOTS,
  START,
  STRING,
  Tape,
  TYPE,
} from './json/tape.ts';
import { type ColumnVisitor, type Constant, jsonOf, type TableScanner, TapeWriter } from './json/tape-writer.ts';
import type { Encoding, ParquetColumn } from './parquet-vectors.ts';
import { LIST_BYTES, LONGEST_INLINE, type ParquetBatch, TEXT_BYTES, type Vector } from './parquet-vectors.ts';

const DAY_SECONDS = 86_400;
// Room for any number or time.
const ROOM = 48;

/** A column of one batch, ready to be read. */
interface Source {
  readonly encoding: Encoding;
  readonly name: string;
  readonly key: Constant;
  readonly values: number;
  readonly validity: number;
  readonly children: readonly Source[];
}

/** Some values of a column: the index of each in its vector, and the row that it is part of. */
interface Places {
  readonly entries: Int32Array;
  readonly rows: Int32Array;
}

/**
 * Puts the rows of a Parquet batch on a tape. A value is known by the hash of its JSON text, so numbers and times are
 * spelt out as bytes, exactly as DuckDB's `to_json` spells them. A JSON column's text is left as one token,
 * which only `jsonOf` can read.
 */
export class ParquetScanner implements TableScanner {
  readonly #writer: TapeWriter;
  readonly #view: DataView;
  readonly #columns: readonly Source[];
  #wanted: readonly Source[];

  constructor(writer: TapeWriter, bytes: Uint8Array, batch: ParquetBatch, partition: readonly PartitionValue[] = []) {
    const { columns, vectors, length } = batch;
    writer.load(
      bytes.subarray(0, length),
      partition.filter(({ name }) => !columns.some((column) => column.name === name)),
    );
    const sourcesOf = (parts: readonly ParquetColumn[], places: readonly Vector[]): Source[] =>
      places.map(({ values, validity, children }, index) => {
        const { encoding, name, children: inner } = parts[index] as ParquetColumn;
        return { encoding, name, key: writer.constant(name), values, validity, children: sourcesOf(inner, children) };
      });
    this.#writer = writer;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, length);
    this.#columns = sourcesOf(columns, vectors);
    this.#wanted = this.#columns;
  }

  scanRow(row: number): void {
    this.#writer.clear();
    this.#fields(this.#wanted, row);
    this.#writer.endRow();
  }

  narrow(isWanted: (keys: readonly string[]) => boolean): void {
    const within = (fields: readonly Source[], outer: readonly string[]): Source[] =>
      fields.flatMap((field) => {
        const keys = [...outer, field.name];
        if (!isWanted(keys)) return [];
        // An only field may be a wrapper, which a path can leave out.
        const isWhole = field.encoding !== 'struct' || field.children.length === 1;
        return isWhole ? field : { ...field, children: within(field.children, keys) };
      });
    this.#wanted = within(this.#columns, []);
  }

  scanColumns<Node>(rows: Int32Array, root: Node, visit: ColumnVisitor<Node>): void {
    const scan = (source: Source, step: Step, parent: Node, places: Places, keys?: Source): void => {
      this.#column(source, places.entries);
      if (keys) this.#nameByKeys(keys, places.entries);
      const node = visit(parent, step, places.rows);
      const { encoding, children } = source;
      const inner = children.length > 0 ? this.#placesInside(source, places) : undefined;
      if (!inner?.rows.length) return;
      if (encoding === 'struct') for (const field of children) scan(field, { key: field.name }, node, inner);
      else if (encoding === 'list') scan(children[0] as Source, 'items', node, inner);
      else scan(children[1] as Source, 'values', node, inner, children[0]);
    };
    for (const column of this.#columns) scan(column, { key: column.name }, root, { entries: rows, rows });
    this.#writer.scanPartition(rows, root, visit);
  }

  // The commonest encodings have loops of their own, which the compiler makes far more of.
  #column(source: Source, entries: Int32Array): void {
    const writer = this.#writer;
    const { encoding, values } = source;
    writer.clear();
    if (encoding === 'text') this.#texts(source, entries);
    else if (encoding === 'int64') this.#integers(source, entries);
    else {
      const container = encoding === 'list' ? ARRAY : encoding === 'struct' || encoding === 'map' ? OBJECT : NULL;
      const isDouble = encoding === 'double';
      for (let index = 0; index < entries.length; index++) {
        const entry = entries[index] as number;
        if (this.#isNull(source, entry)) writer.token(NULL, 0, 0);
        else if (isDouble) this.#double(values + entry * 8);
        else if (container === NULL) this.#value(source, entry);
        else writer.token(container, writer.tape.length, 0);
      }
    }
  }

  #texts(source: Source, entries: Int32Array): void {
    const view = this.#view;
    const { tape, view: texts } = this.#writer;
    while (tape.slots.length <= entries.length * SLOTS) tape.grow();
    const { slots } = tape;
    for (let index = 0, token = 0; index < entries.length; index++, token += SLOTS) {
      const entry = entries[index] as number;
      const isNull = this.#isNull(source, entry);
      slots[token + TYPE] = isNull ? NULL : STRING;
      if (isNull) continue;
      const at = source.values + entry * TEXT_BYTES;
      const length = view.getInt32(at, true);
      const start = length <= LONGEST_INLINE ? at + 4 : view.getInt32(at + 8, true);
      slots[token + START] = start;
      slots[token + END] = start + length;
      hashInto(slots, token + HASH, texts, start, start + length);
    }
    tape.length = entries.length * SLOTS;
  }

  #integers(source: Source, entries: Int32Array): void {
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index] as number;
      if (this.#isNull(source, entry)) this.#writer.token(NULL, 0, 0);
      else this.#integer(source.values + entry * 8);
    }
  }

  #nameByKeys(keys: Source, entries: Int32Array): void {
    for (let index = 0; index < entries.length; index++) this.#nameByKey(index * SLOTS, keys, entries[index] as number);
  }

  #nameByKey(token: number, keys: Source, entry: number): void {
    const at = keys.values + entry * TEXT_BYTES;
    const start = this.#textStart(at);
    this.#writer.nameByBytes(token, start, start + this.#view.getInt32(at, true));
  }

  /** The places of the fields or items of those values of a column that are not null. */
  #placesInside(source: Source, places: Places): Places {
    const view = this.#view;
    const isStruct = source.encoding === 'struct';
    const entries: number[] = [];
    const rows: number[] = [];
    if (isStruct && !places.entries.some((entry) => this.#isNull(source, entry))) return places;
    for (let index = 0; index < places.entries.length; index++) {
      const entry = places.entries[index] as number;
      if (this.#isNull(source, entry)) continue;
      const first = isStruct ? entry : view.getInt32(source.values + entry * LIST_BYTES, true);
      const end = first + (isStruct ? 1 : view.getInt32(source.values + entry * LIST_BYTES + 8, true));
      for (let item = first; item < end; item++) {
        entries.push(item);
        rows.push(places.rows[index] as number);
      }
    }
    return { entries: new Int32Array(entries), rows: new Int32Array(rows) };
  }

  #isNull({ validity }: Source, entry: number): boolean {
    return validity >= 0 && (this.#view.getUint8(validity + (entry >> 3)) & (1 << (entry & 7))) === 0;
  }

  #text(at: number): void {
    const start = this.#textStart(at);
    this.#writer.scalar(STRING, start, start + this.#view.getInt32(at, true));
  }

  #fields(fields: readonly Source[], row: number): void {
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index] as Source;
      this.#value(field, row);
      this.#writer.name(field.key);
    }
  }

  #value(source: Source, row: number): void {
    const writer = this.#writer;
    const view = this.#view;
    const { values } = source;
    if (this.#isNull(source, row)) return void writer.token(NULL, 0, 0);
    switch (source.encoding) {
      case 'text':
        return void this.#text(values + row * TEXT_BYTES);
      case 'int64':
        return void this.#integer(values + row * 8);
      case 'double':
        return void this.#double(values + row * 8);
      case 'boolean':
        return void writer.boolean(view.getUint8(values + row) !== 0);
      case 'timestamp':
      case 'timestampTz':
        return void this.#timestamp(values + row * 8, 6, source.encoding === 'timestampTz');
      case 'timestampNs':
        return void this.#timestamp(values + row * 8, 9, false);
      case 'date':
        return void this.#date(view.getInt32(values + row * 4, true));
      case 'struct': {
        const first = writer.tape.length;
        this.#fields(source.children, row);
        return void writer.token(OBJECT, first, 0);
      }
      case 'list':
      case 'map':
        return void this.#items(source, values + row * LIST_BYTES);
      case 'numeral':
      case 'json':
        return void this.#unquoted(values + row * TEXT_BYTES, source.encoding === 'json');
      case 'missing':
        return void writer.token(NULL, 0, 0);
    }
  }

  #textStart(at: number): number {
    return this.#view.getInt32(at, true) <= LONGEST_INLINE ? at + 4 : this.#view.getInt32(at + 8, true);
  }

  #items({ encoding, children }: Source, at: number): void {
    const writer = this.#writer;
    const view = this.#view;
    const firstToken = writer.tape.length;
    const items = children[children.length - 1] as Source;
    const first = view.getInt32(at, true);
    const end = first + view.getInt32(at + 8, true);
    for (let item = first; item < end; item++) {
      this.#value(items, item);
      if (encoding === 'map') this.#nameByKey(writer.tape.root, children[0] as Source, item);
    }
    writer.token(encoding === 'list' ? ARRAY : OBJECT, firstToken, 0);
  }

  #unquoted(at: number, isJson: boolean): void {
    const writer = this.#writer;
    const start = this.#textStart(at);
    const end = start + this.#view.getInt32(at, true);
    if (isJson) writer.token(NUMBER, start, end);
    // DuckDB writes a decimal with no room for whole digits as .5.
    else if (!writer.numeral(start, end, DOT))
      this.#writer.spelt(NUMBER, writer.bytes.toString('latin1', start, end).replace('.', '0.'));
  }

  #int64(at: number): number {
    return this.#view.getInt32(at + 4, true) * 2 ** 32 + this.#view.getUint32(at, true);
  }

  #integer(at: number): void {
    const writer = this.#writer;
    const value = this.#int64(at);
    const size = Math.abs(value);
    if (size > Number.MAX_SAFE_INTEGER)
      return void this.#writer.spelt(INTEGER, String(this.#view.getBigInt64(at, true)), value);
    const end = writer.reserve(ROOM) + ROOM;
    const { bytes } = writer;
    let start: number;
    if (size < 1e9) start = digitsBefore(bytes, end, size | 0, 1);
    else {
      const billions = Math.floor(size / 1e9);
      start = digitsBefore(bytes, digitsBefore(bytes, end, (size - billions * 1e9) | 0, 9), billions | 0, 1);
    }
    if (value < 0) bytes[--start] = MINUS;
    writer.number(INTEGER, value, start, end);
  }

  #double(at: number): void {
    const writer = this.#writer;
    const value = this.#view.getFloat64(at, true);
    const size = Math.abs(value);
    const millionths = Math.round(size * 1e6);
    // No two decimals of 15 digits are the same double, so one that gives this double is its shortest spelling.
    if (!(size < 1e9 && millionths / 1e6 === size)) {
      if (!Number.isFinite(value)) return void writer.token(NULL, 0, 0);
      const text = String(value);
      return void this.#writer.spelt(
        NUMBER,
        size >= 1e21 ? text.replace('+', '') : size % 1 === 0 ? `${text}.0` : text,
        value,
      );
    }
    let end = writer.reserve(ROOM) + ROOM;
    const { bytes } = writer;
    const whole = size | 0;
    const point = digitsBefore(bytes, end, (millionths - whole * 1e6) | 0, 6) - 1;
    bytes[point] = DOT;
    while (end > point + 2 && bytes[end - 1] === ZERO) end--;
    let start = digitsBefore(bytes, point, whole, 1);
    if (this.#view.getInt8(at + 7) < 0) bytes[--start] = MINUS;
    writer.number(NUMBER, value, start, end);
  }

  #date(days: number): void {
    if (Math.abs(days) === 2 ** 31 - 1) return void this.#writer.spelt(STRING, days > 0 ? 'infinity' : '-infinity');
    const writer = this.#writer;
    const end = writer.reserve(ROOM) + ROOM;
    writer.scalar(STRING, dateBefore(writer.bytes, end, days), end);
  }

  /** `places` is how many digits of a second the value counts in. */
  #timestamp(at: number, places: 6 | 9, isUtc: boolean): void {
    const rough = this.#int64(at);
    if (Math.abs(rough) === 2 ** 63) return void this.#writer.spelt(STRING, rough > 0 ? 'infinity' : '-infinity');
    // A double loses the last digits of the value, so the fraction is taken from its low 32 bits.
    const unit = places === 6 ? 1_000_000 : 1_000_000_000;
    let seconds = Math.floor(rough / unit);
    let fraction = (this.#view.getInt32(at, true) - Math.imul(seconds, unit)) | 0;
    if (fraction < 0 || fraction >= unit) {
      seconds += Math.sign(fraction);
      fraction -= Math.sign(fraction) * unit;
    }
    const days = Math.floor(seconds / DAY_SECONDS);
    const time = (seconds - days * DAY_SECONDS) | 0;

    const writer = this.#writer;
    const clock = writer.reserve(ROOM) + ROOM / 2;
    const { bytes } = writer;
    bytes[clock] = 32;
    writePair(bytes, clock + 1, (time / 3600) | 0);
    bytes[clock + 3] = bytes[clock + 6] = COLON;
    writePair(bytes, clock + 4, ((time / 60) | 0) % 60);
    writePair(bytes, clock + 7, time % 60);
    let end = clock + 9;
    if (fraction > 0) {
      bytes[end] = DOT;
      end += places + 1;
      digitsBefore(bytes, end, fraction | 0, places);
      while (bytes[end - 1] === ZERO) end--;
    }
    if (isUtc) {
      bytes[end] = PLUS;
      writePair(bytes, end + 1, 0);
      end += 3;
    }
    writer.scalar(STRING, dateBefore(bytes, clock, days | 0), end);
  }
}

/** Each row of a batch as JSON, with its number. */
export function* parquetRecords(bytes: Uint8Array, batch: ParquetBatch): Generator<[json: string, row: number]> {
  const tape = new Tape();
  const scanner = new ParquetScanner(new TapeWriter(tape), bytes, batch);
  for (let row = 0; row < batch.rows; row++) {
    scanner.scanRow(row);
    yield [jsonOf(tape), batch.firstRow + row];
  }
}

function writePair(bytes: Buffer, at: number, value: number): void {
  const tens = ((value | 0) / 10) | 0;
  bytes[at] = ZERO + tens;
  bytes[at + 1] = ZERO + value - tens * 10;
}

/** Writes a whole number below 2^31 so that it ends at `end`, with at least `width` digits, and returns its start. */
function digitsBefore(bytes: Buffer, end: number, value: number, width: number): number {
  let at = end;
  for (let rest = value | 0; rest > 0 || end - at < width; ) {
    const tens = (rest / 10) | 0;
    bytes[--at] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return at;
}

const CYCLE_DAYS = 146_097;

/** Writes the date that is `days` after 1970 so that it ends at `end`, and returns its start. */
function dateBefore(bytes: Buffer, end: number, days: number): number {
  // The calendar repeats every 400 years. Years are counted from March, which puts the leap day last.
  const cycle = Math.floor((days + 719_468) / CYCLE_DAYS);
  const day = (days + 719_468 - cycle * CYCLE_DAYS) | 0;
  const years = ((day - ((day / 1460) | 0) + ((day / 36_524) | 0) - ((day / 146_096) | 0)) / 365) | 0;
  const dayOfYear = day - (365 * years + (years >> 2) - ((years / 100) | 0));
  const months = ((5 * dayOfYear + 2) / 153) | 0;
  const year = (cycle * 400 + years + (months < 10 ? 0 : 1)) | 0;

  const at = year < 1 ? end - bytes.write(' (BC)', end - 5) : end;
  bytes[at - 6] = bytes[at - 3] = MINUS;
  writePair(bytes, at - 5, months < 10 ? months + 3 : months - 9);
  writePair(bytes, at - 2, dayOfYear - (((153 * months + 2) / 5) | 0) + 1);
  return digitsBefore(bytes, at - 6, year > 0 ? year : 1 - year, 4);
}
