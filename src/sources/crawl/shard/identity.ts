import { createHash, createHmac } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import pLimit from 'p-limit';
import { InputError, UsageError } from '../../../core/model/errors.ts';
import { compareText } from '../../../core/model/text.ts';
import type { InputFile } from '../../../lib/records/find-files.ts';
import { readRange, STDIN } from '../../../lib/records/read-bytes.ts';
import { isS3 } from '../../../lib/records/s3/url.ts';
import type { ListedSource } from '../scan-sources.ts';
import { isPartial } from './partial-file.ts';

/** Values that every shard of one crawl derives from the settings and the input, without communicating. */
export interface RunIdentity {
  /** A hash that changes when the settings or the input do. */
  readonly run: string;
  /** A keyed hash of a text. Only someone who can read the input could check a guess against it. */
  tokenOf(text: string): string;
  /** What a partial is sealed with. It too takes the input to know it. */
  readonly secret: Buffer;
}

// Each shard hashes about this much of the input to identify it, and at least one page from each end of every file.
const SAMPLED_BYTES = 16 * 1024 * 1024;
const PAGE_BYTES = 4096;
const FILES_AT_ONCE = 8;

/** File times and full paths are ignored, because each machine may have its own copy of the files in another folder. */
export async function identityOf(whole: readonly ListedSource[]): Promise<RunIdentity> {
  const files = whole.reduce((sum, { pieces }) => sum + pieces.length, 0);
  const atEachEnd = Math.max(PAGE_BYTES, Math.floor(SAMPLED_BYTES / files / 2));
  const hash = createHash('sha256');
  for (const { settings, pieces } of whole) {
    const { path: _path, ...rest } = settings;
    hash.update(JSON.stringify(Object.entries(rest).sort(([a], [b]) => compareText(a, b))));
    const marks = await pLimit(FILES_AT_ONCE).map(pieces, async ({ file }) =>
      JSON.stringify([
        basename(file.path),
        file.dataset,
        file.bytes,
        file.partition,
        file.columns,
        await versionOf(file, atEachEnd),
      ]),
    );
    for (const mark of marks) hash.update(mark);
    // A listing gives ETags, and must not be enough to unseal a partial.
    const object = pieces.find(({ file }) => isS3(file.path) && file.bytes > 0)?.file;
    if (object && settings.samples) hash.update(await readRange(object, 0, Math.min(object.bytes, PAGE_BYTES)));
  }
  const secret = hash.digest();
  const sign = (text: string): string => createHmac('sha256', secret).update(text).digest('base64url').slice(0, 16);
  return { run: sign('run'), tokenOf: (text) => sign(`key ${text}`), secret };
}

async function versionOf(file: InputFile, atEachEnd: number): Promise<string | undefined> {
  const { path, name, bytes, etag } = file;
  if (isS3(path)) return etag;
  if (path === STDIN || !statSync(path).isFile())
    throw new UsageError(`Shards cannot share ${name}, as it can be read only once. Save it to a file.`);
  const head = await readRange(file, 0, Math.min(bytes, atEachEnd));
  if (isPartial(head)) throw new InputError(`${name} is a partial, and is among the input. Keep partials elsewhere.`);
  const hash = createHash('sha256').update(head);
  if (bytes > atEachEnd) hash.update(await readRange(file, bytes - atEachEnd, bytes));
  return hash.digest('base64url');
}
