import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../core/model/errors.ts';
import { formatBytes, LIMITS } from '../../../core/model/limits.ts';
import { quote } from '../../../core/model/text.ts';
import { asText, type Chunks, explainArchiveError, unpack } from '../byte-stream.ts';
import type { InputFile, Place, StoredFile } from '../find-files.ts';
import { NEWLINE } from '../json/bytes.ts';
import { readBytes } from '../read-bytes.ts';
import { isS3 } from '../s3/url.ts';

export type TableFormat = 'Delta' | 'Iceberg';

/** A data file that belongs to a table's latest version. */
export interface LiveFile extends Pick<InputFile, 'partition' | 'columns'> {
  /** Its path inside the table's folder. */
  readonly key: string;
}

/** The folder of a Delta or Iceberg table. Its metadata can lead only to the files that were found inside it. */
export class Table {
  readonly format: TableFormat;
  readonly folder: string;
  /** The paths of all its files, from its folder. */
  readonly keys: ReadonlySet<string>;
  /** How a sentence about it starts. */
  readonly title: string;
  readonly #place: Place;

  constructor(format: TableFormat, folder: string, keys: Iterable<string>, place: Place) {
    this.format = format;
    this.folder = folder;
    this.keys = new Set(keys);
    this.title = `The ${format} table ${place.nameOf(folder) || '.'}`;
    this.#place = place;
  }

  file(key: string): StoredFile {
    if (key.split('/').includes('..')) throw this.#leadsOutside(key);
    if (!this.keys.has(key)) throw this.damaged(`its file ${quote(key)} is missing`);
    const file = this.#place.fileAt(this.folder, key);
    if (!isS3(file.path) && !realpathSync(file.path).startsWith(join(realpathSync(this.folder), '/')))
      throw this.#leadsOutside(key);
    return file;
  }

  /** The key of a path in the metadata. For a table that was moved, `location` says where it was written. */
  keyOf(path: string, location?: string): string {
    for (const folder of location === undefined ? [this.folder] : [location, this.folder]) {
      const prefix = `${withoutScheme(folder).replace(/\/+$/, '')}/`;
      if (withoutScheme(path).startsWith(prefix)) return withoutScheme(path).slice(prefix.length).replace(/^\/+/, '');
    }
    if (/^(\/|[a-z][a-z\d+.-]*:\/)/i.test(path)) throw this.#leadsOutside(path);
    return path;
  }

  /** The text of a metadata file, which may be compressed. */
  async *chunksOf(key: string): Chunks {
    const file = this.file(key);
    try {
      yield* asText(await unpack(readBytes(file), file.name), file.name, undefined).chunks;
    } catch (error) {
      throw explainArchiveError(error, file.name);
    }
  }

  async textOf(key: string): Promise<string> {
    const parts: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of this.chunksOf(key)) {
      bytes += chunk.length;
      if (bytes > LIMITS.importBytes) throw this.damaged(`${key} is over ${formatBytes(LIMITS.importBytes)}`);
      parts.push(Buffer.from(chunk));
    }
    return Buffer.concat(parts).toString();
  }

  /** Parses JSON from the file `key`. An integer too large for a double, such as a snapshot's id, becomes a bigint. */
  parse<T>(json: string, key: string): T {
    const exactly = (_: string, value: unknown, { source = '' }: { source?: string } = {}): unknown =>
      typeof value === 'number' && /^-?\d{16,}$/.test(source) ? BigInt(source) : value;
    try {
      return JSON.parse(json, /[:,[]\s*-?\d{16}/.test(json) ? exactly : undefined) as T;
    } catch {
      throw this.damaged(`${key} is not valid JSON`);
    }
  }

  /** Parses each line of some JSON Lines from the file `key`. */
  async *records<T>(chunks: Chunks, key: string): AsyncGenerator<T> {
    let rest = Buffer.alloc(0);
    for await (const chunk of chunks) {
      const bytes = Buffer.concat([rest, chunk]);
      const end = bytes.lastIndexOf(NEWLINE) + 1;
      rest = bytes.subarray(end);
      if (rest.length > LIMITS.recordBytes)
        throw this.damaged(`${key} has a line of over ${formatBytes(LIMITS.recordBytes)}`);
      for (const line of bytes.toString('utf8', 0, end).split('\n')) if (line.trim()) yield this.parse(line, key);
    }
    if (rest.toString().trim()) yield this.parse(rest.toString(), key);
  }

  unsupported(feature: string, fix = 'Export its rows as Parquet, and crawl that.'): InputError {
    return new InputError(`${this.title} uses ${feature}, which Fieldbook does not read. ${fix}`);
  }

  damaged(cause: string): InputError {
    return new InputError(`${this.title} cannot be read, as ${cause}. Check that all of it was copied.`);
  }

  #leadsOutside(path: string): InputError {
    return new InputError(
      `${this.title} names ${quote(path)}, which is outside its folder and so is not read. Crawl a full copy of the table.`,
    );
  }
}

/** Writers spell one place in several ways: `s3a://` for `s3://`, and `file:/`, `file:///` or nothing for a disk. */
function withoutScheme(path: string): string {
  return path.replace(/^s3[an]:/, 's3:').replace(/^file:\/+/, '/');
}
