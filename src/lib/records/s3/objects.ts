import { posix } from 'node:path';
import {
  type _Object,
  HeadObjectCommand,
  ListObjectsCommand,
  PutObjectCommand,
  paginateListObjectsV2,
} from '@aws-sdk/client-s3';
import { isDynamicPattern } from 'tinyglobby';
import { AbsentInput, InputError } from '../../../core/model/errors.ts';
import { compareText } from '../../../core/model/text.ts';
import { isConfined } from '../../../core/store/confinement.ts';
import type { StoredBytes } from '../byte-stream.ts';
import type { Found, Place, Search } from '../find-files.ts';
import { s3Client, s3Failure, statusOf } from './client.ts';
import { addressOf, namesBucket } from './url.ts';

// Matches what a search on disk skips too (hidden files and node_modules), and the empty objects that mark folders.
const SKIPPED = /(^|\/)(\.|node_modules\/)|(^|\/|_\$folder\$)$/;

interface Listing {
  /** The prefix that the search started from, with its last slash. */
  readonly root: string;
  readonly isFolder: boolean;
  /** The objects found, by their keys relative to the root. */
  readonly matches: Map<string, StoredBytes>;
}

/** The objects, prefixes and globs that some URLs name. */
export async function searchS3(urls: readonly string[]): Promise<Found> {
  const objects = new Map<string, StoredBytes>();
  const place: Place = {
    nameOf: (url) => url,
    fileAt(url, key) {
      const object = objects.get(key === undefined ? url : `${url}/${key}`) as StoredBytes;
      return { ...object, name: object.path, isParquet: undefined };
    },
    async keysUnder(folder) {
      const keys: string[] = [];
      for await (const object of listObjects(`${folder}/`)) {
        objects.set(object.path, object);
        keys.push(object.path.slice(folder.length + 1));
      }
      return keys;
    },
    // A sync is allowed only the prefixes that it was given.
    mayLookInto: (folder) => !isConfined() && namesBucket(folder),
  };
  const [named, searches]: [string[], Search[]] = [[], []];
  for (const given of urls.toSorted(compareText)) {
    const exact = await findObject(given);
    if (exact) {
      objects.set(given, exact);
      named.push(given);
      continue;
    }
    const { root, isFolder, matches } = await searchObjects(given);
    for (const object of matches.values()) objects.set(object.path, object);
    searches.push({ given, root: root.slice(0, -1), isFolder, matches: [...matches.keys()] });
  }
  return { place, named, searches };
}

/** The objects under a prefix, which is taken as a folder, or those that match a glob. */
export async function searchObjects(url: string): Promise<Listing> {
  const parts = url.replace(/\/$/, '').split('/');
  const firstPattern = parts.findIndex((part) => part !== '' && isDynamicPattern(part));
  const isFolder = firstPattern < 0;
  const root = `${(isFolder ? parts : parts.slice(0, firstPattern)).join('/')}/`;
  const pattern = isFolder ? '' : parts.slice(firstPattern).join('/');
  const matches = new Map<string, StoredBytes>();
  // The pattern's literal prefix narrows the listing, so `dt=2026-01*` does not list the other months.
  for await (const object of listObjects(root + (/^[\w=.-]*/.exec(pattern)?.[0] ?? ''))) {
    const key = object.path.slice(root.length);
    const isMatch = isFolder || posix.matchesGlob(key, pattern) || posix.matchesGlob(key, `${pattern}/**`);
    if (isMatch && !SKIPPED.test(key)) matches.set(key, object);
  }
  if (matches.size === 0) throw new AbsentInput(`There is no object at or under ${url}.`);
  return { root, isFolder, matches };
}

/** The object with exactly this key, if there is one. */
export async function findObject(url: string): Promise<StoredBytes | undefined> {
  const address = addressOf(url);
  if (/(^|\/)$/.test(address.Key)) return undefined;
  try {
    const { ContentLength = 0, ETag } = await (await s3Client()).send(new HeadObjectCommand(address));
    return { path: url, bytes: ContentLength, etag: ETag };
  } catch (error) {
    // The reply to a HEAD request has no body to give a reason in. The listing that follows reports the real error.
    if ([400, 403, 404].includes(statusOf(error) ?? 0)) return undefined;
    throw s3Failure(url, 'read', error);
  }
}

/** Every object whose URL starts with `prefix`, a page at a time. */
async function* listObjects(prefix: string): AsyncGenerator<StoredBytes> {
  const { Bucket, Key: Prefix } = addressOf(prefix);
  try {
    for await (const page of pagesOf(Bucket, Prefix)) {
      for (const { Key, Size = 0, ETag } of page) yield { path: `s3://${Bucket}/${Key}`, bytes: Size, etag: ETag };
    }
  } catch (error) {
    throw s3Failure(prefix, 'listed', error);
  }
}

/** Lists with ListObjectsV2. If the server does not support it, the older ListObjects continues from the last key. */
async function* pagesOf(Bucket: string, Prefix: string): AsyncGenerator<_Object[]> {
  const client = await s3Client();
  let Marker: string | undefined;
  try {
    for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket, Prefix })) {
      Marker = Contents.at(-1)?.Key ?? Marker;
      yield Contents;
    }
    return;
  } catch (error) {
    if (![500, 501].includes(statusOf(error) ?? 0)) throw error;
  }
  for (;;) {
    const {
      Contents = [],
      IsTruncated,
      NextMarker,
    } = await client.send(new ListObjectsCommand({ Bucket, Prefix, Marker }));
    yield Contents;
    if (!IsTruncated) return;
    const next = NextMarker || Contents.at(-1)?.Key;
    if (next === undefined || next === Marker) throw new Error('the server does not go on to the next page');
    Marker = next;
  }
}

/** The write is atomic, because S3 never shows a partly written object. */
export async function putObject(url: string, Body: Uint8Array): Promise<void> {
  const address = addressOf(url);
  if (/(^|\/)$/.test(address.Key)) throw new InputError(`${url} is a folder. Add the name of a file to it.`);
  try {
    await (await s3Client()).send(new PutObjectCommand({ ...address, Body }));
  } catch (error) {
    throw s3Failure(url, 'written', error);
  }
}
