import { createCipheriv, createDecipheriv, createHash, randomBytes, scryptSync } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { InputError } from '../../../core/model/errors.ts';
import { formatBytes, LIMITS } from '../../../core/model/limits.ts';
import { compareText, quote } from '../../../core/model/text.ts';
import { writeFileAtomically } from '../../../core/store/atomic.ts';
import { PACKAGE_VERSION } from '../../../core/store/package.ts';
import type { StoredBytes } from '../../../lib/records/byte-stream.ts';
import { readRange } from '../../../lib/records/read-bytes.ts';
import { isS3 } from '../../../lib/records/s3/url.ts';
import type { PartialCrawl } from './partial.ts';

// A partial file is one header line and then its content, which is plain JSON that anyone can audit, or that JSON
// encrypted.

/** The environment variable with the passphrase of encrypted partials. */
const KEY_VARIABLE = 'FIELDBOOK_PARTIAL_KEY';

const MAGIC = '{"fieldbookPartial":';
/** The layout of the content. Partials that did not count subjects have none. */
const LAYOUT = 2;
const CIPHER = 'aes-256-gcm';
const TAG_BYTES = 16;

interface Header {
  readonly fieldbookPartial: string;
  readonly layout: number;
  readonly sha256: string;
  /** Present only when the content is encrypted. */
  readonly salt?: string | undefined;
}

export function isPartial(head: Buffer): boolean {
  return head.toString('latin1', 0, MAGIC.length) === MAGIC;
}

function encodePartial(partial: PartialCrawl, passphrase: string | undefined): Buffer {
  let content = Buffer.from(jsonOf(partial));
  const salt = passphrase ? randomBytes(16).toString('hex') : undefined;
  if (passphrase && salt) {
    const cipher = createCipheriv(CIPHER, ...keyAndNonce(passphrase, salt));
    content = Buffer.concat([cipher.update(content), cipher.final(), cipher.getAuthTag()]);
  }
  const header: Header = { fieldbookPartial: PACKAGE_VERSION, layout: LAYOUT, sha256: checksum(content, salt), salt };
  return Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), content]);
}

function decodePartial(bytes: Buffer, name: string, passphrase: string | undefined): PartialCrawl {
  if (!isPartial(bytes))
    throw new InputError(
      `${name} is not a partial. Give --merge only the files that --partial wrote, as it wrote them.`,
    );
  const start = bytes.indexOf('\n') + 1;
  const content = bytes.subarray(start);
  const { fieldbookPartial: version, layout, sha256, salt } = headerIn(bytes.toString('utf8', 0, start));
  if (sha256 !== checksum(content, salt))
    throw new InputError(`${name} is damaged or cut off. Copy it again, or run its shard again.`);
  if (version !== PACKAGE_VERSION)
    throw new InputError(
      `${name} was written by Fieldbook ${quote(String(version))}, and this is ${PACKAGE_VERSION}. Run the shards and the merge with one version.`,
    );
  if (layout !== LAYOUT)
    throw new InputError(
      `${name} was written by an earlier Fieldbook, which did not count who sent each value. Run its shard again with this one.`,
    );
  return JSON.parse((salt ? decrypted(content, name, salt, passphrase) : content).toString()) as PartialCrawl;
}

function jsonOf(partial: PartialCrawl): string {
  try {
    const json = `${JSON.stringify(partial)}\n`;
    if (Buffer.byteLength(json) < LIMITS.importBytes) return json;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new InputError(
    `The partial would be past the limit of ${formatBytes(LIMITS.importBytes)}. Crawl fewer sources at a time.`,
  );
}

function headerIn(line: string): Partial<Header> {
  try {
    return JSON.parse(line) as Header;
  } catch {
    return {};
  }
}

function checksum(content: Buffer, salt: string | undefined): string {
  return createHash('sha256')
    .update(salt ?? '')
    .update(content)
    .digest('hex');
}

// Each partial has a salt of its own, so no key is used twice.
function keyAndNonce(passphrase: string, salt: string): [Buffer, Buffer] {
  const derived = scryptSync(passphrase, salt, 44);
  return [derived.subarray(0, 32), derived.subarray(32)];
}

function decrypted(content: Buffer, name: string, salt: string, passphrase: string | undefined): Buffer {
  if (!passphrase) throw new InputError(`${name} is encrypted. Set ${KEY_VARIABLE} as it was set for the shards.`);
  const decipher = createDecipheriv(CIPHER, ...keyAndNonce(passphrase, salt)).setAuthTag(content.subarray(-TAG_BYTES));
  try {
    return Buffer.concat([decipher.update(content.subarray(0, -TAG_BYTES)), decipher.final()]);
  } catch {
    throw new InputError(`${name} was encrypted with another ${KEY_VARIABLE}. Set it as it was set for the shards.`);
  }
}

const MOST_HEADER_BYTES = 1024;

export function encryptsPartials(): boolean {
  return Boolean(process.env[KEY_VARIABLE]);
}

/** Writes a partial to a file or to S3, whole or not at all. */
export async function savePartial(place: string, partial: PartialCrawl): Promise<{ isEncrypted: boolean }> {
  const passphrase = process.env[KEY_VARIABLE];
  const bytes = encodePartial(partial, passphrase);
  if (isS3(place)) await (await import('../../../lib/records/s3/objects.ts')).putObject(place, bytes);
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

/** Expands files, folders, globs and S3 prefixes into a list of files. A file that is named twice is listed twice. */
export async function findPartials(places: readonly string[]): Promise<StoredBytes[]> {
  const found: StoredBytes[] = [];
  for (const place of places) found.push(...(isS3(place) ? await inS3(place) : onDisk(place)));
  return found;
}

async function inS3(url: string): Promise<StoredBytes[]> {
  const exact = await (await import('../../../lib/records/s3/objects.ts')).findObject(url);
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
