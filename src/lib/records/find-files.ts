import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { AbsentInput, InputError } from '../../core/model/errors.ts';
import { compareText, count, listOf } from '../../core/model/text.ts';
import { refuseIfOutOfBounds } from '../../core/store/confinement.ts';
import { searchFiles, shownPath } from '../../core/store/paths.ts';
import { personalKindOf } from '../privacy/values.ts';
import type { PartitionValue } from './block.ts';
import type { StoredBytes } from './byte-stream.ts';
import { STDIN } from './read-bytes.ts';
import { isS3 } from './s3/url.ts';

export interface InputFile extends StoredBytes {
  /** The file's name in messages. */
  readonly name: string;
  /** Undefined for an object in S3 until its first bytes have been read. */
  readonly isParquet: boolean | undefined;
  /** The dataset name that the file's path suggests. */
  readonly dataset: string;
  readonly partition?: readonly PartitionValue[] | undefined;
  /** For a Parquet file of a Delta or Iceberg table, the table's columns today, which replace the file's own. */
  readonly columns?: readonly TableColumn[] | undefined;
}

/** A column of a table, or a part of one. A file's other columns were dropped, and one that it lacks is null. */
export interface TableColumn {
  readonly name: string;
  /** The Parquet field id that it is found by. With none, it is found by name. */
  readonly id?: number | undefined;
  /** The fields of a struct, the element of a list, or the key and the value of a map. */
  readonly children?: readonly TableColumn[] | undefined;
}

// Matches Spark's _SUCCESS and _delta_log/, and the .partial files of shards. It does not match _events.json.
const BOOKKEEPING = /(^|\/)(_[^/]*\/|_[^/.]*$)|\.partial$/;

/** The files that `paths` name, relative to `base`, each once and in a fixed order. */
export function findFiles(paths: readonly string[], base: string, note: (text: string) => void): InputFile[] {
  const found = new Map<string, InputFile>();
  const add = (path: string, dataset: string): void => {
    refuseIfOutOfBounds(path);
    const stats = statSync(path);
    const isParquet = stats.isFile() && startsWith(path, 'PAR1');
    const file = { path, name: shownPath(path), bytes: stats.size, isParquet, dataset };
    found.set(stats.isFile() ? realpathSync(path) : path, file);
  };

  const named: string[] = [];
  const searched = new Map<string, string[]>();
  for (const given of paths.toSorted(compareText)) {
    if (isS3(given)) throw new InputError(`Only a crawl reads from S3. Copy ${given} to this machine first.`);
    const path = resolve(base, given);
    if (given === STDIN) found.set(STDIN, { path: STDIN, name: 'stdin', bytes: 0, isParquet: false, dataset: 'stdin' });
    else if (existsSync(path) && !statSync(path).isDirectory()) named.push(path);
    else {
      const { root, isFolder, matches } = searchFiles(given, base);
      const files = filterDataFiles(matches, given, isFolder, note).map((file) => join(root, file));
      searched.set(root, [...(searched.get(root) ?? []), ...files]);
    }
  }
  for (const [file, dataset] of datasetsByPath(named, searched, base)) add(file, dataset);
  return [...found.values()].sort((a, b) => compareText(a.path, b.path));
}

/** Filters the paths found in the folder or glob `given` down to data files, and notes the ones that are skipped. */
export function filterDataFiles(
  found: readonly string[],
  given: string,
  isFolder: boolean,
  note: (text: string) => void,
): string[] {
  const matches = found.filter((file) => !BOOKKEEPING.test(file));
  const isData = (file: string): boolean =>
    DATA_ENDING.test(file) || !/\.[a-z]{1,5}$/i.test(file) || (!isFolder && /\.\w+$/.test(given));
  const [files, skipped] = [matches.filter(isData), matches.filter((file) => !isData(file)).sort(compareText)];
  if (skipped.length > 0)
    note(
      `Skipped ${count(skipped.length, 'file')} in ${given} that did not look like data: ${listOf(skipped, 'and', 3)}.`,
    );
  if (files.length === 0) throw new AbsentInput(`${given} has no JSON, CSV or Parquet files.`);
  return files;
}

function startsWith(path: string, magic: string): boolean {
  const head = Buffer.alloc(magic.length);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, head);
    return head.toString('latin1') === magic;
  } finally {
    closeSync(descriptor);
  }
}

const DATA_ENDING = /(\.(json|jsonl|ndjson|jsonlines|log|csv|tsv|tab|psv|parquet|pq|snappy|gz|gzip|zst|zstd))+$/i;
// dt=2026-01-01, or the 2026/01/01/00 that Firehose writes.
const PARTITION = /^[^=]+=|^\d+([-_T]\d+)*$/;
// events_20260101 is one day of events.
const DAY_SUFFIX = /(?<=.)[_-]20\d\d-?\d\d-?\d\d$/;

/** The dataset name that each file's path suggests. `searched` maps each searched folder to the files found in it. */
export function* datasetsByPath(
  named: readonly string[],
  searched: ReadonlyMap<string, readonly string[]>,
  workingFolder?: string,
): Generator<[file: string, dataset: string]> {
  // ios/events and android/events are told apart by the folder above.
  for (const sameNamed of Map.groupBy(searched.keys(), (root) => basename(root)).values()) {
    for (const root of sameNamed) {
      const from = sameNamed.length > 1 && !PARTITION.test(basename(dirname(root))) ? dirname(dirname(root)) : root;
      for (const file of searched.get(root) ?? []) yield [file, datasetOfFolder(dirname(file), from)];
    }
  }
  for (const [folder, files] of Map.groupBy(named, (path) => dirname(path))) {
    for (const file of files) {
      const stem = basename(file)
        .replace(/\.txt$/i, '')
        .replace(DATA_ENDING, '');
      const isPart =
        PARTITION.test(basename(folder)) ||
        /^(part\b|\d)/.test(stem) ||
        personalKindOf(stem) !== undefined ||
        (files.length > 1 && folder !== workingFolder);
      yield [file, isPart ? datasetOfFolder(folder, folder) : stem];
    }
  }
}

/** The folders below `root`, joined by dots, or else the nearest folder above that is not a partition. */
function datasetOfFolder(folder: string, root: string): string {
  const named = (path: string): string[] =>
    path
      .split(sep)
      .filter((part) => part !== '' && !PARTITION.test(part) && !personalKindOf(part))
      .map((part) => part.replace(DAY_SUFFIX, ''));
  return named(relative(root, folder)).join('.') || (named(root).at(-1) ?? 'records');
}
