import type * as Bindings from '@duckdb/node-bindings';
import type { FieldType } from '../../core/format/field.ts';

/** How a column's values lie in DuckDB's vectors. `numeral` and `json` are text, and `missing` has no vector. */
export type Encoding =
  | 'boolean'
  | 'int64'
  | 'double'
  | 'numeral'
  | 'text'
  | 'json'
  | 'date'
  | 'timestamp'
  | 'timestampTz'
  | 'timestampNs'
  | 'struct'
  | 'list'
  | 'map'
  | 'missing';

/** What a Parquet file declares about a column, or about a part of one. */
export interface ParquetColumn {
  readonly name: string;
  /** DuckDB's name, when it differs: it ignores case, and so calls `id` beside `Id` `id_1`. */
  readonly numberedName?: string | undefined;
  readonly type?: FieldType | undefined;
  /** The fields of a struct, the element of a list, or the key and the value of a map. */
  readonly children: readonly ParquetColumn[];
  readonly encoding: Encoding;
  /** Its place among the vectors of its parent. */
  readonly index: number;
}

/** Where one column of a batch lies in the batch's bytes. */
export interface Vector {
  readonly values: number;
  /** A bit for each value, which is clear for a null. It is -1 when no value is null. */
  readonly validity: number;
  readonly children: readonly Vector[];
}

/** Some rows of a Parquet file, column by column, as DuckDB decodes them. */
export interface ParquetBatch {
  readonly columns: readonly ParquetColumn[];
  readonly vectors: readonly Vector[];
  readonly rows: number;
  /** The number of its first row, counting from 1. */
  readonly firstRow: number;
  /** How many of the block's bytes it fills. */
  readonly length: number;
}

/**
 * DuckDB gives a text 16 bytes: its length, and then the text itself if it fits. Otherwise the last eight point to it,
 * and in a batch they are replaced by its offset.
 */
export const TEXT_BYTES = 16;
export const LONGEST_INLINE = 12;
/** A list or a map has the index of its first item and the number of its items, in eight bytes each. */
export const LIST_BYTES = 16;

const WIDTHS: Readonly<Record<Encoding, number>> = {
  boolean: 1,
  date: 4,
  int64: 8,
  double: 8,
  timestamp: 8,
  timestampTz: 8,
  timestampNs: 8,
  numeral: TEXT_BYTES,
  text: TEXT_BYTES,
  json: TEXT_BYTES,
  list: LIST_BYTES,
  map: LIST_BYTES,
  struct: 0,
  missing: 0,
};

// Texts this close are copied as one run. The gap is far less than a page, so it is never unmapped memory.
const WIDEST_GAP = 16;

/** Copies a DuckDB chunk out of native memory into one buffer, which can be handed to any thread. */
export class VectorCopier {
  bytes: Buffer<ArrayBuffer>;
  length = 0;
  readonly #duckdb: typeof Bindings;

  /** `bytes` is replaced if it proves too small. */
  constructor(duckdb: typeof Bindings, bytes: Buffer<ArrayBuffer>) {
    this.#duckdb = duckdb;
    this.bytes = bytes;
  }

  copyChunk(chunk: Bindings.DataChunk, columns: readonly ParquetColumn[], rows: number): Vector[] {
    return this.#copyAll(columns, rows, (index) => this.#duckdb.data_chunk_get_vector(chunk, index));
  }

  #copyAll(columns: readonly ParquetColumn[], count: number, vectorAt: (index: number) => Bindings.Vector): Vector[] {
    return columns.map((column) =>
      column.encoding === 'missing' || count === 0
        ? { values: 0, validity: -1, children: [] }
        : this.#copy(column, vectorAt(column.index), count),
    );
  }

  #copy({ encoding, children }: ParquetColumn, vector: Bindings.Vector, count: number): Vector {
    const duckdb = this.#duckdb;
    const bits: Uint8Array | null = duckdb.vector_get_validity(vector, Math.ceil(count / 64) * 8);
    const validity = bits ? this.#append(bits) : -1;
    if (encoding === 'struct') {
      const fields = this.#copyAll(children, count, (index) => duckdb.struct_vector_get_child(vector, index));
      return { values: 0, validity, children: fields };
    }
    const data = duckdb.vector_get_data(vector, count * WIDTHS[encoding]);
    const values = this.#append(data);
    if (encoding === 'list' || encoding === 'map') {
      const items = duckdb.list_vector_get_child(vector);
      const parts = this.#copyAll(children, duckdb.list_vector_get_size(vector), (index) =>
        encoding === 'map' ? duckdb.struct_vector_get_child(items, index) : items,
      );
      return { values, validity, children: parts };
    }
    if (WIDTHS[encoding] === TEXT_BYTES) this.#copyLongTexts(data, bits, values);
    return { values, validity, children: [] };
  }

  // DuckDB lays the texts of a chunk end to end, so a few native calls fetch them all.
  #copyLongTexts(data: Uint8Array, bits: Uint8Array | null, values: number): void {
    const words = new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
    let copied = new Uint32Array(this.bytes.buffer, values, words.length);
    let [runWord, runAddress, runLength] = [-1, 0, 0];
    const endRun = (): void => {
      if (runWord < 0) return;
      const pointer = data.byteOffset + (runWord + 2) * 4;
      this.#append(this.#duckdb.get_data_from_pointer(data.buffer as ArrayBuffer, pointer, runLength));
      copied = new Uint32Array(this.bytes.buffer, values, words.length);
    };
    for (let row = 0, word = 0; word < words.length; row++, word += 4) {
      const length = words[word] as number;
      if (length <= LONGEST_INLINE || (bits && ((bits[row >> 3] as number) & (1 << (row & 7))) === 0)) continue;
      const address = (words[word + 2] as number) + (words[word + 3] as number) * 2 ** 32;
      if (
        runWord < 0 ||
        !Number.isSafeInteger(address) ||
        address < runAddress ||
        address > runAddress + runLength + WIDEST_GAP
      ) {
        endRun();
        [runWord, runAddress, runLength] = [word, address, 0];
      }
      copied[word + 2] = this.length + address - runAddress;
      runLength = Math.max(runLength, address - runAddress + length);
    }
    endRun();
  }

  /** Returns where the bytes were put, which is a multiple of eight. */
  #append(part: Uint8Array): number {
    const start = this.length;
    this.length += Math.ceil(part.length / 8) * 8;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(this.length * 2);
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
    }
    this.bytes.set(part, start);
    return start;
  }
}
