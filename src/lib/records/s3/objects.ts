import { join, posix, sep } from 'node:path';
import { isDynamicPattern } from 'tinyglobby';
import { InputError } from '../../../core/model/errors.ts';
import { compareText } from '../../../core/model/text.ts';
import { datasetsByPlace } from '../dataset-names.ts';
import { dataAmong, type InputFile } from '../find-files.ts';
import type { StoredBytes } from '../read-bytes.ts';
import { findObject, listObjects } from './objects-objects.ts';

// What a search of a disk passes over, and the empty objects that stand for folders.
const PASSED_OVER = /(^|\/)(\.|node_modules\/)|(^|\/|_\$folder\$)$/;

export interface Search {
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
