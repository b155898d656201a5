import { createHash, hash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Finding } from '../model/finding.ts';
import { writeFileAtomically } from './atomic.ts';
import { cacheFile } from './cache-folder.ts';
import { Document, type PlainDocument } from './document.ts';
import { packagePath } from './package.ts';
import type { SourceText } from './source.ts';

/** The cache is written only after this many files were parsed. For fewer, parsing is quicker than writing it. */
export const WORTH_SAVING = 500;

const CHECKSUM_BYTES = 32;
const KEY_LENGTH = 44;

/**
 * The documents that earlier runs parsed, by a hash of each file's path and text. The cache file is a checksum, then a
 * line for each document with its key and its JSON. One JSON array would take twice as long to parse.
 */
export class ParseCache {
  readonly #path: string;
  readonly #saved: ReadonlyMap<string, Buffer>;
  /** How to write the line of each document that this run has seen. */
  readonly #lines: (() => Buffer)[] = [];
  #parsed = 0;

  /** Undefined when FIELDBOOK_NO_CACHE switches it off. */
  static open(root: string): ParseCache | undefined {
    return process.env.FIELDBOOK_NO_CACHE ? undefined : new ParseCache(cacheFile(root, 'parsed', '.cache'));
  }

  private constructor(path: string) {
    this.#path = path;
    this.#saved = linesByKey(readVerified(path));
  }

  /**
   * The cached document for `source`, or else the result of `parse`. A file with findings is never cached, so that they
   * are reported in every run.
   */
  document<T extends object>(source: SourceText, findings: readonly Finding[], parse: () => Document<T>): Document<T> {
    const key = hash('sha256', `${source.file}\0${source.text}`, 'base64');
    const line = this.#saved.get(key);
    if (line) {
      this.#lines.push(() => line);
      const saved = JSON.parse(line.toString('utf8', KEY_LENGTH)) as PlainDocument;
      return new Document(source, saved.data as T, saved);
    }
    const known = findings.length;
    const document = parse();
    const plain = findings.length === known && document.toPlain();
    if (plain) {
      this.#lines.push(() => Buffer.from(`${key}${JSON.stringify(plain)}\n`));
      this.#parsed++;
    }
    return document;
  }

  save(): void {
    if (this.#parsed < WORTH_SAVING) return;
    try {
      const body = Buffer.concat(this.#lines.map((line) => line()));
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      writeFileAtomically(this.#path, Buffer.concat([checksumOf(body), body]));
    } catch {
      // A full or read-only cache folder costs only time.
    }
  }
}

function linesByKey(body: Buffer): Map<string, Buffer> {
  const lines = new Map<string, Buffer>();
  for (let start = 0, end = body.indexOf('\n'); end >= 0; start = end + 1, end = body.indexOf('\n', start)) {
    lines.set(body.toString('latin1', start, start + KEY_LENGTH), body.subarray(start, end + 1));
  }
  return lines;
}

/** Empty when the file is missing, damaged, or written by other code. */
function readVerified(path: string): Buffer {
  try {
    const bytes = readFileSync(path);
    const body = bytes.subarray(CHECKSUM_BYTES);
    if (checksumOf(body).equals(bytes.subarray(0, CHECKSUM_BYTES))) return body;
  } catch {
    // The files are parsed instead.
  }
  return Buffer.alloc(0);
}

/** A hash of the cache's content, and of all the code and schemas that affect how a file is read. */
function checksumOf(body: Uint8Array): Buffer {
  const checksum = createHash('sha256').update(process.version).update(body);
  const { resolve } = createRequire(import.meta.url);
  for (const library of ['js-yaml', 'ajv']) checksum.update(readFileSync(resolve(`${library}/package.json`)));
  for (const folder of [
    import.meta.dirname,
    ...['../model', '../format'].map((path) => join(import.meta.dirname, path)),
    packagePath('schemas'),
  ]) {
    for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
      if (entry.isFile()) checksum.update(readFileSync(join(entry.parentPath, entry.name)));
    }
  }
  return checksum.digest();
}
