import type { DuckDBConnection } from '@duckdb/node-api';
import { InputError } from '../../core/model/errors.ts';
import type { Step } from '../../core/model/field-path.ts';
import { openDuckDb } from '../../core/store/duckdb.ts';
import type { Chunks } from './byte-stream.ts';
import type { InputFile } from './find-files.ts';
import { partsOf, readSchema, TABLE } from './parquet-schema.ts';
import type { ParquetColumn } from './parquet-vectors.ts';
import { type ParquetBatch, VectorCopier } from './parquet-vectors.ts';
import { readBytes, readRange } from './read-bytes.ts';
import { isS3 } from './s3/url.ts';
import { scratchCopy } from './scratch.ts';

// A file ends with its footer, the footer's length and "PAR1".
const TRAILER_BYTES = 8;
const USUAL_FOOTER_BYTES = 64 * 1024;

interface OpenFile {
  readonly connection: DuckDBConnection;
  /** The value for `TABLE`. */
  readonly path: string;
  close(): void;
}

/**
 * Opens a Parquet file. DuckDB reads only from disk here, so for an object in S3, `remote` is first copied to a
 * temporary file.
 */
async function open({ path }: InputFile, remote: () => Chunks): Promise<OpenFile> {
  const copy = isS3(path) ? await scratchCopy(remote()) : undefined;
  const connection = await (await openDuckDb()).connect();
  function close(): void {
    connection.closeSync();
    copy?.remove();
  }
  return { connection, path: literalPath(copy?.path ?? path), close };
}

/** A Parquet file with the schema of this one, and none of its data. */
async function* footerOf(file: InputFile): Chunks {
  const last = (bytes: number): Promise<Buffer> => readRange(file, Math.max(0, file.bytes - bytes), file.bytes);
  const usual = await last(USUAL_FOOTER_BYTES);
  const isWhole = usual.length >= TRAILER_BYTES && usual.toString('latin1', usual.length - 4) === 'PAR1';
  const needed = isWhole ? usual.readUInt32LE(usual.length - TRAILER_BYTES) + TRAILER_BYTES : 0;
  yield Buffer.from('PAR1');
  yield needed > usual.length ? await last(needed) : usual;
}

// DuckDB takes every path as a glob.
function literalPath(path: string): string {
  return path.replace(/[*?[]/g, '[$&]');
}

function unreadable({ name }: InputFile, error: unknown): InputError {
  return new InputError(
    `${name} cannot be read as Parquet, and may be cut off: ${(error as Error).message.split('\n')[0]}`,
  );
}

/** The paths that a Parquet file declares to be maps. */
export async function parquetMaps(file: InputFile): Promise<Step[][]> {
  const { connection, path, close } = await open(file, () => footerOf(file));
  try {
    const { columns } = await readSchema(connection, path, file);
    return columns.flatMap((column) => mapsIn(column, [{ key: column.name }]));
  } catch (error) {
    throw unreadable(file, error);
  } finally {
    close();
  }
}

function mapsIn(column: ParquetColumn, path: Step[]): Step[][] {
  const inner = partsOf(column).flatMap(([step, part]) => mapsIn(part, [...path, step]));
  return column.type === 'map' ? [path, ...inner] : inner;
}

/** Some rows of a file, the bytes that hold them, and their share of all its rows. */
type Batch = [batch: ParquetBatch, bytes: Buffer<ArrayBuffer>, share: number];

/** The rows between two fractions of a Parquet file, in order. DuckDB decodes them on threads of its own. */
export async function* parquetBatches(
  file: InputFile,
  between: readonly [from: number, to: number],
  newBuffer: () => Buffer<ArrayBuffer>,
): AsyncIterable<Batch> {
  const { connection, path, close } = await open(file, () => readBytes(file));
  const { default: duckdb } = await import('@duckdb/node-bindings');
  try {
    const { columns, select } = await readSchema(connection, path, file);
    const counted = await connection.runAndReadAll('SELECT num_rows FROM parquet_file_metadata($1)', [path]);
    const total = Number(counted.value(0, 0));
    const [first, end] = between.map((fraction) => Math.floor(fraction * total)) as [number, number];
    const limit = between[0] === 0 && between[1] === 1 ? '' : `LIMIT ${end - first} OFFSET ${first}`;
    const result = await connection.stream(`SELECT ${select} FROM ${TABLE} ${limit}`, [path]);
    let firstRow = 1;
    for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
      const [copier, rows] = [new VectorCopier(duckdb, newBuffer()), chunk.rowCount];
      const vectors = copier.copyChunk(chunk.chunk, columns, rows);
      // Its texts would otherwise be freed only when the garbage collector next runs.
      chunk.reset();
      yield [{ columns, vectors, rows, firstRow, length: copier.length }, copier.bytes, rows / total];
      firstRow += rows;
    }
    // A stream that fails part of the way through just ends.
    if (firstRow <= end - first) throw new Error(`only ${firstRow - 1} of ${end - first} rows could be decoded.`);
  } catch (error) {
    throw unreadable(file, error);
  } finally {
    close();
  }
}

function withoutNaN(json: string): string {
  if (!/NaN|Infinity/.test(json)) return json;
  return json.replace(/"(?:[^"\\]|\\.)*"|NaN|-?Infinity/g, (match) => (match.startsWith('"') ? match : 'null'));
}

/** The rows of a file of metadata, such as a Delta checkpoint, as JSON Lines. */
export async function* parquetAsJson(file: InputFile): Chunks {
  const { connection, path, close } = await open(file, () => readBytes(file));
  try {
    const result = await connection.stream(`SELECT to_json("the row")::VARCHAR FROM ${TABLE} AS "the row"`, [path]);
    let rows = 0;
    for await (const batch of result.yieldRows()) {
      rows += batch.length;
      yield Buffer.from(`${withoutNaN(batch.join('\n'))}\n`);
    }
    // A stream that fails part of the way through just ends.
    const counted = await connection.runAndReadAll('SELECT num_rows FROM parquet_file_metadata($1)', [path]);
    if (rows !== Number(counted.value(0, 0))) throw new Error('some of its rows could not be decoded.');
  } catch (error) {
    throw unreadable(file, error);
  } finally {
    close();
  }
}
