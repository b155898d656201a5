import type { CsvLayout } from './csv.ts';
import type { ParquetBatch } from './parquet-vectors.ts';

/** Whole records of one file, for any thread to profile. */
export interface Block {
  /** The index of the source whose settings apply. */
  readonly source: number;
  readonly file: string;
  /** The dataset that records go to when the source is not split by a field. */
  readonly dataset: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** For each record its start, its end and its line in the file. A negative end is `TOO_LONG` or `UNCLOSED`. */
  readonly spans: readonly number[];
  readonly csv?: CsvLayout;
  /** For Parquet, where its columns are in `bytes`. It has no spans. */
  readonly parquet?: ParquetBatch;
  /** Whether each record is a line of JSON, so that a broken one cannot swallow the next. */
  readonly isLines?: boolean;
  /** The file's partition values, which each record gains. */
  readonly partition?: readonly PartitionValue[] | undefined;
}

/** A top-level field with one value for a whole file, such as `dt=2026-01-01`. A record's own field of that name wins. */
export interface PartitionValue {
  readonly name: string;
  /** A string, a number, a boolean or null, as JSON text, so that a large integer keeps its digits. */
  readonly json: string;
}

/** The fallback decoder for a record that is not valid UTF-8. */
export const WINDOWS_1252 = new TextDecoder('windows-1252');

export const TOO_LONG = -1;
export const UNCLOSED = -2;

/** Finds where records start and end, without parsing them. It keeps its place from one call to the next. */
export interface Framer {
  /** The line that the bytes not yet used start on. */
  readonly line: number;
  /** Adds the whole records in `bytes` to `spans`, and returns how many bytes are used up. */
  frame(bytes: Buffer, isLast: boolean, spans: number[]): number;
  /** Skips the current record, which is past the size limit. Returns false when the next record cannot be found. */
  skipRecord(spans: number[]): boolean;
}
