import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { InputError } from '../../../core/model/errors.ts';
import { formatBytes, LIMITS } from '../../../core/model/limits.ts';
import { compareText } from '../../../core/model/text.ts';
import { writeFileAtomically } from '../../../core/store/atomic.ts';
import { readRange, type StoredBytes } from '../../../lib/records/read-bytes.ts';
import { isS3 } from '../../../lib/records/s3/url.ts';
import type { PartialCrawl } from './partial.ts';
import { decodePartial, encodePartial, KEY_VARIABLE } from './partial-file.ts';

const MOST_HEADER_BYTES = 1024;

/** Writes a partial to a file or to S3, whole or not at all. */
export async function savePartial(place: string, partial: PartialCrawl): Promise<{ isEncrypted: boolean }> {
  const passphrase = process.env[KEY_VARIABLE];
  const bytes = encodePartial(partial, passphrase);
  if (isS3(place)) await (await import('../../../lib/records/s3/objects-objects.ts')).putObject(place, bytes);
  else writeFileAtomically(place, bytes);
  return { isEncrypted: Boolean(passphrase) };
}

export async function loadPartial(stored: StoredBytes): Promise<PartialCrawl> {
  if (stored.bytes > LIMITS.importBytes + MOST_HEADER_BYTES)
    throw new InputError(
      `${stored.path} is not a partial, as it is past the limit of ${formatBytes(LIMITS.importBytes)}.`,
    );
  return decodePartial(await readRange(stored, 0, stored.bytes), stored.path, process.env[KEY_VARIABLE]);
}

/** The files that some files, folders, globs and S3 prefixes come to. One that is named twice is listed twice. */
export async function findPartials(places: readonly string[]): Promise<StoredBytes[]> {
  const found: StoredBytes[] = [];
  for (const place of places) found.push(...(isS3(place) ? await inS3(place) : onDisk(place)));
  return found;
}

async function inS3(url: string): Promise<StoredBytes[]> {
  const exact = await (await import('../../../lib/records/s3/objects-objects.ts')).findObject(url);
  return exact
    ? [exact]
    : [...(await (await import('../../../lib/records/s3/objects.ts')).searchObjects(url)).matches.values()];
}

function onDisk(place: string): StoredBytes[] {
  const search = (): string[] => {
    if (!existsSync(place)) return isDynamicPattern(place) ? globSync(place) : [];
    return statSync(place).isDirectory() ? globSync('**', { cwd: place }).map((file) => join(place, file)) : [place];
  };
  const paths = search().sort(compareText);
  if (paths.length === 0)
    throw new InputError(`There is no partial at ${resolve(place)}. Check that its shard has run.`);
  return paths.map((path) => ({ path, bytes: statSync(path).size }));
}
