import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DuckDBConnection, DuckDBType } from '@duckdb/node-api';
import { InputError } from '../../core/model/errors.ts';
import type { Step } from '../../core/model/field-path.ts';
import { removeTree } from '../../core/store/atomic.ts';
import { openDuckDb } from '../../core/store/duckdb.ts';
import type { Chunks } from './byte-stream.ts';
import type { InputFile } from './find-files.ts';
import { readBytes, readRange } from './read-bytes.ts';
import { isS3 } from './s3/url.ts';

const TABLE = 'read_parquet($1, hive_partitioning = false)';
// A file ends with its footer, the footer's length and "PAR1".
const TRAILER_BYTES = 8;
const USUAL_FOOTER_BYTES = 64 * 1024;

interface OpenFile {
  readonly connection: DuckDBConnection;
  /** The values for `TABLE`. */
  readonly values: string[];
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
  return { connection, values: [literalPath(copy?.path ?? path)], close };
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

/** The paths that a Parquet file declares to be maps, which its rows as JSON no longer show. */
export async function parquetMaps(file: InputFile): Promise<Step[][]> {
  const { connection, values, close } = await open(file, () => footerOf(file));
  try {
    const result = await connection.run(`SELECT * FROM ${TABLE} LIMIT 0`, values);
    return result.columnTypes().flatMap((type, column) => mapsIn(type, [{ key: result.columnName(column) }]));
  } catch (error) {
    throw unreadable(file, error);
  } finally {
    close();
  }
}

function mapsIn(type: DuckDBType, path: Step[]): Step[][] {
  if ('keyType' in type) return [path, ...mapsIn(type.valueType, [...path, 'values'])];
  if ('entryTypes' in type)
    return type.entryTypes.flatMap((entry, index) => mapsIn(entry, [...path, { key: type.entryNames[index] ?? '' }]));
  return 'valueType' in type ? mapsIn(type.valueType, [...path, 'items']) : [];
}

/** The rows of a Parquet file as JSON Lines, or those between two fractions of it. */
export async function* parquetLines(file: InputFile, between?: readonly [from: number, to: number]): Chunks {
  const { connection, values, close } = await open(file, () => readBytes(file));
  try {
    let rowsRead = TABLE;
    if (between) {
      const total = Number((await connection.runAndReadAll(`SELECT count(*) FROM ${TABLE}`, values)).value(0, 0));
      const [first, end] = between.map((fraction) => Math.floor(fraction * total)) as [number, number];
      rowsRead = `(FROM ${TABLE} LIMIT ${end - first} OFFSET ${first})`;
    }
    const query = `SELECT to_json("fieldbook row")::VARCHAR FROM ${rowsRead} AS "fieldbook row"`;
    const result = await connection.stream(query, values);
    for await (const rows of result.yieldRows()) yield Buffer.from(`${withoutNaN(rows.join('\n'))}\n`);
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

interface ScratchCopy {
  readonly path: string;
  remove(): void;
}

let folder: string | undefined;

/** Streams raw data into a temporary folder that only this user can read, and that is removed on exit. */
async function scratchCopy(chunks: Chunks): Promise<ScratchCopy> {
  if (folder === undefined) {
    const made = mkdtempSync(join(tmpdir(), 'fieldbook-'));
    process.once('exit', () => removeTree(made));
    folder = made;
  }
  const path = join(folder, randomUUID());
  await writeFile(path, chunks);
  return { path, remove: () => rmSync(path, { force: true }) };
}
