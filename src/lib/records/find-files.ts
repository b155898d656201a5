import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { AbsentInput, InputError } from '../../core/model/errors.ts';
import { compareText, count, listOf, quote } from '../../core/model/text.ts';
import { refuseIfOutOfBounds, whyUnreadable } from '../../core/store/confinement.ts';
import { searchFiles, shownPath } from '../../core/store/paths.ts';
import type { PartitionValue } from './block.ts';
import type { StoredBytes } from './byte-stream.ts';
import {
  asPath,
  DATA_ENDING,
  datasetNamer,
  datasetsOfNamed,
  exportIdOf,
  isExportManifest,
  withoutExport,
} from './dataset-names.ts';
import { partitionFolders, partitionsOf } from './partitions.ts';
import { STDIN } from './read-bytes.ts';
import { isS3 } from './s3/url.ts';

export interface StoredFile extends StoredBytes {
  /** The file's name in messages. */
  readonly name: string;
  /** Undefined for an object in S3 until its first bytes have been read. */
  readonly isParquet: boolean | undefined;
}

export interface InputFile extends StoredFile {
  /** The dataset name that the file's path suggests. */
  readonly dataset: string;
  /** The name that it had when the folders of tables and exports were read like any others. */
  readonly formerDataset?: string | undefined;
  readonly partition?: readonly PartitionValue[] | undefined;
  /** For a Parquet file of a Delta or Iceberg table, the table's columns today, which replace the file's own. */
  readonly columns?: readonly TableColumn[] | undefined;
}

/** A column of a table, or a part of one. A file's other columns were dropped, and one that it lacks is null. */
export interface TableColumn {
  readonly name: string;
  /** The Parquet field id that it is found by. With none, it is found by name. */
  readonly id?: number | undefined;
  /** The names that it may have in a file that has no field ids. */
  readonly formerNames?: readonly string[] | undefined;
  /** The fields of a struct, the element of a list, or the key and the value of a map. */
  readonly children?: readonly TableColumn[] | undefined;
}

/** Where files are kept: on this machine, or in S3. A location is an absolute path or a URL, with no last slash. */
export interface Place {
  nameOf(location: string): string;
  /** A file that was named or listed. */
  fileAt(location: string, key?: string): StoredFile;
  /** The paths of the files in a folder, from that folder. There are none when it does not exist. */
  keysUnder(folder: string): Promise<string[]>;
  /** Whether a folder that the user did not name may be listed. */
  mayLookInto(folder: string): boolean;
}

/** What one folder or glob matched. */
export interface Search {
  readonly given: string;
  /** The location that the search started from. */
  readonly root: string;
  readonly isFolder: boolean;
  /** Paths from the root, with forward slashes. */
  readonly matches: readonly string[];
  /** Set when the search had tables too, which are not among the matches. */
  readonly mayHaveNoData?: boolean;
}

/** What some paths or URLs lead to, before it is known which of it is data. */
export interface Found {
  readonly place: Place;
  readonly named: readonly string[];
  readonly searches: readonly Search[];
  readonly workingFolder?: string;
}

const DISK: Place = {
  nameOf: shownPath,
  fileAt(location, key = '') {
    if (location === STDIN) return { path: STDIN, name: 'stdin', bytes: 0, isParquet: false };
    const path = join(location, key);
    refuseIfOutOfBounds(path);
    const stats = statSync(path);
    return { path, name: shownPath(path), bytes: stats.size, isParquet: stats.isFile() && startsWith(path, 'PAR1') };
  },
  keysUnder: async (folder) =>
    statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? searchFiles(folder, folder).matches : [],
  mayLookInto: (folder) => whyUnreadable(folder) === undefined,
};

/** The files that `paths` name, relative to `base`, each once and in a fixed order. A table's log is not consulted. */
export function findFiles(paths: readonly string[], base: string, note: (text: string) => void): InputFile[] {
  return eachOnce(dataFilesIn(searchDisk(paths, base), note));
}

export function searchDisk(paths: readonly string[], base: string): Found {
  const [named, searches]: [string[], Search[]] = [[], []];
  for (const given of paths.toSorted(compareText)) {
    if (isS3(given)) throw new InputError(`Only a crawl reads from S3. Copy ${given} to this machine first.`);
    const path = resolve(base, given);
    if (given === STDIN) named.push(STDIN);
    else if (existsSync(path) && !statSync(path).isDirectory()) named.push(path);
    else searches.push({ given, ...searchFiles(given, base) });
  }
  return { place: DISK, named, searches, workingFolder: base };
}

/** Leaves out the second mention of a file, even by way of a link, and sorts the rest. */
export function eachOnce(files: readonly InputFile[]): InputFile[] {
  const identityOf = (path: string): string =>
    path !== STDIN && !isS3(path) && statSync(path).isFile() ? realpathSync(path) : path;
  const byIdentity = new Map(files.map((file) => [identityOf(file.path), file]));
  return [...byIdentity.values()].sort((a, b) => compareText(a.path, b.path));
}

/** The data files among those found, each with the dataset and the partition values that its path gives it. */
export function dataFilesIn(
  { place, named, searches, workingFolder }: Found,
  note: (text: string) => void,
): InputFile[] {
  const datasetOf = datasetNamer(searches);
  const placed: { file: InputFile; folders: string[] }[] = [];
  for (const search of searches) {
    const { root } = search;
    for (const key of filterDataFiles(search, note)) {
      const folder = dirname(join(asPath(root), key));
      const [dataset, formerDataset] = [datasetOf(withoutExport(folder), root), datasetOf(folder, root)];
      const folders = partitionFolders(asPath(root), key.split('/').slice(0, -1));
      placed.push({ file: { ...place.fileAt(root, key), dataset, formerDataset }, folders });
    }
  }
  for (const [location, dataset] of datasetsOfNamed(named, workingFolder)) {
    const folders = partitionFolders(dirname(asPath(location)), []);
    placed.push({ file: { ...place.fileAt(location), dataset: location === STDIN ? 'stdin' : dataset }, folders });
  }
  const partitions = new Map<InputFile, PartitionValue[] | undefined>();
  for (const [dataset, ofDataset] of Map.groupBy(placed, ({ file }) => file.dataset)) {
    const exports = new Set(ofDataset.flatMap(({ file }) => exportIdOf(file.path) ?? []));
    if (exports.size > 1)
      note(`${quote(dataset)} is ${exports.size} DynamoDB exports together, so an item is counted once for each.`);
    const values = partitionsOf(ofDataset.map(({ folders }) => folders));
    for (const [index, { file }] of ofDataset.entries()) partitions.set(file, values[index]);
  }
  return placed.map(({ file }) => ({ ...file, partition: partitions.get(file) }));
}

// Matches Spark's _SUCCESS and _temporary/, the .partial files of shards, and Excel's locks. It matches neither
// _events.json nor the partition _day=1/.
const BOOKKEEPING = /(^|\/)(_[^/=]*\/|_[^/.]*$|~\$[^/]*$)|\.partial$/;
/** Text is not Parquet, Avro or zip, so a file with one of these endings need not be opened to rule those out. */
export const TEXT_ENDING = /\.((nd)?json|jsonl|jsonlines|log|csv|tsv|tab|psv|gz|gzip|zst|zstd)$/i;

/** Filters what a search matched down to data files, and notes the ones that are skipped. */
export function filterDataFiles(search: Search, note: (text: string) => void): string[] {
  const { given, root, isFolder, matches, mayHaveNoData } = search;
  const candidates = matches.filter((key) => !BOOKKEEPING.test(key) && !isExportManifest(`${root}/${key}`));
  const isData = (key: string): boolean =>
    DATA_ENDING.test(key) || !/\.[a-z]{1,5}$/i.test(key) || (!isFolder && /\.\w+$/.test(given));
  const {
    data = [],
    orc = [],
    other = [],
  } = Object.groupBy(candidates, (key) => (isData(key) ? 'data' : /\.orc$/i.test(key) ? 'orc' : 'other'));
  if (other.length > 0)
    note(
      `Skipped ${count(other.length, 'file')} in ${given} that did not look like data: ${listOf(other.sort(compareText), 'and', 3)}.`,
    );
  const isEmpty = data.length === 0 && !mayHaveNoData;
  if (orc.length > 0) {
    const problem = `${given} has ${count(orc.length, 'file')} of ORC, which Fieldbook does not read. Export them as Parquet.`;
    if (isEmpty) throw new AbsentInput(problem);
    note(problem);
  }
  if (isEmpty) throw new AbsentInput(`${given} has no JSON, CSV or Parquet files.`);
  return data;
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
