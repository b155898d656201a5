import { join, posix, sep } from 'node:path';
import {
  type _Object,
  HeadObjectCommand,
  ListObjectsCommand,
  PutObjectCommand,
  paginateListObjectsV2,
} from '@aws-sdk/client-s3';
import { isDynamicPattern } from 'tinyglobby';
import { InputError } from '../../../core/model/errors.ts';
import { compareText } from '../../../core/model/text.ts';
import type { StoredBytes } from '../byte-stream.ts';
import { dataAmong, datasetsByPlace, type InputFile } from '../find-files.ts';
import { s3Client, s3Failure, statusOf } from './client.ts';
import { addressOf } from './url.ts';

// What a search of a disk passes over, and the empty objects that stand for folders.
const PASSED_OVER = /(^|\/)(\.|node_modules\/)|(^|\/|_\$folder\$)$/;

interface Search {
  /** The prefix that the search started from, with its last slash. */
  readonly root: string;
  readonly isFolder: boolean;
  /** By their keys below the root. */
  readonly matches: Map<string, StoredBytes>;
}

/** The objects that some URLs name, with the datasets that the same files on a disk would have. */
export async function findObjects(urls: readonly string[], note: (text: string) => void): Promise<InputFile[]> {
  const placeOf = (url: string): string => join(sep, url.slice('s3://'.length).replace(/\/$/, ''));
  const objects: StoredBytes[] = [];
  const named: string[] = [];
  const searched = new Map<string, string[]>();
  for (const url of urls.toSorted(compareText)) {
    const exact = await findObject(url);
    if (exact) {
      objects.push(exact);
      named.push(placeOf(url));
      continue;
    }
    const { root, isFolder, matches } = await searchObjects(url);
    const found = dataAmong([...matches.keys()], url, isFolder, note).flatMap((key) => matches.get(key) ?? []);
    for (const object of found) objects.push(object);
    searched.set(placeOf(root), [...(searched.get(placeOf(root)) ?? []), ...found.map(({ path }) => placeOf(path))]);
  }
  const datasets = new Map(datasetsByPlace(named, searched));
  return Array.from(new Map(objects.map((object) => [object.path, object])).values(), (object) => ({
    ...object,
    name: object.path,
    isParquet: undefined,
    dataset: datasets.get(placeOf(object.path)) as string,
  })).sort((a, b) => compareText(a.path, b.path));
}

/** The objects under a prefix, which is taken as a folder, or those that match a glob. */
export async function searchObjects(url: string): Promise<Search> {
  const parts = url.replace(/\/$/, '').split('/');
  const firstPattern = parts.findIndex((part) => part !== '' && isDynamicPattern(part));
  const isFolder = firstPattern < 0;
  const root = `${(isFolder ? parts : parts.slice(0, firstPattern)).join('/')}/`;
  const pattern = isFolder ? '' : parts.slice(firstPattern).join('/');
  const matches = new Map<string, StoredBytes>();
  // S3 can narrow a listing by what a pattern starts with, which spares reading through the other days.
  for await (const object of listObjects(root + (/^[\w=.-]*/.exec(pattern)?.[0] ?? ''))) {
    const key = object.path.slice(root.length);
    const isMatch = isFolder || posix.matchesGlob(key, pattern) || posix.matchesGlob(key, `${pattern}/**`);
    if (isMatch && !PASSED_OVER.test(key)) matches.set(key, object);
  }
  if (matches.size === 0) throw new InputError(`There is no object at or under ${url}.`);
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
    // This answer has no body to give a reason in. The listing that follows will have one.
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

/** A server that cannot give the newer kind of listing is asked for the older, from where that left off. */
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

/** S3 shows an object whole or not at all. */
export async function putObject(url: string, Body: Uint8Array): Promise<void> {
  const address = addressOf(url);
  if (/(^|\/)$/.test(address.Key)) throw new InputError(`${url} is a folder. Add the name of a file to it.`);
  try {
    await (await s3Client()).send(new PutObjectCommand({ ...address, Body }));
  } catch (error) {
    throw s3Failure(url, 'written', error);
  }
}
