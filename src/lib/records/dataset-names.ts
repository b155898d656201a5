import { basename, dirname, join, relative, sep } from 'node:path';
import { personalKindOf } from '../privacy/values.ts';
import { isPartitionFolder } from './partitions.ts';
import { isS3 } from './s3/url.ts';

export const DATA_ENDING =
  /(\.(json|jsonl|ndjson|jsonlines|log|csv|tsv|tab|psv|parquet|pq|avro|xlsx|xlsm|snappy|gz|gzip|zst|zstd|zip))+$/i;
// events_20260101 is one day of events.
const DAY_SUFFIX = /(?<=.)[_-]20\d\d-?\d\d-?\d\d$/;
// DynamoDB writes an export to AWSDynamoDB/01772348400000-ab12cd34/data, or an incremental one to AWSDynamoDB/data.
const EXPORT_FOLDERS = /(([\\/]AWSDynamoDB)?[\\/]\d{13,14}-[\da-f]{8}|[\\/]AWSDynamoDB)([\\/]data)?$/;

/** Objects in S3 are named as the same files on a disk would be. */
export function asPath(location: string): string {
  return isS3(location) ? join(sep, location.slice('s3://'.length)) : location;
}

/** For a folder of a DynamoDB export, the folder that it was exported to. Any other is returned as it is. */
export function withoutExport(folder: string): string {
  return folder.replace(EXPORT_FOLDERS, '');
}

export function exportIdOf(file: string): string | undefined {
  return EXPORT_FOLDERS.exec(dirname(file))?.[1]?.match(/\d.*/)?.[0];
}

export function isExportManifest(path: string): boolean {
  return /^manifest-(summary|files)\./.test(basename(path)) && EXPORT_FOLDERS.test(dirname(path));
}

/** Returns a function that names the dataset of a folder, which one of `searches` found from `root`. */
export function datasetNamer(searches: readonly { root: string }[]): (folder: string, root: string) => string {
  const byName = Map.groupBy(new Set(searches.map(({ root }) => asPath(root))), (root) => basename(root));
  return (location, rootLocation) => {
    const [folder, root] = [asPath(location), asPath(rootLocation)];
    if (folder.length < root.length) return datasetOfFolder(folder, folder);
    // ios/events and android/events are told apart by the folder above.
    const isAmbiguous = (byName.get(basename(root))?.length ?? 0) > 1 && !isPartitionFolder(basename(dirname(root)));
    return datasetOfFolder(folder, isAmbiguous ? dirname(dirname(root)) : root);
  };
}

/** The dataset of each file that was named by itself. */
export function* datasetsOfNamed(
  named: readonly string[],
  workingFolder: string | undefined,
): Generator<[location: string, dataset: string]> {
  for (const [folder, files] of Map.groupBy(named, (location) => dirname(asPath(location)))) {
    const outer = withoutExport(folder);
    for (const file of files) {
      const stem = stemOf(file);
      const isPart =
        outer !== folder ||
        isPartitionFolder(basename(folder)) ||
        isNameOfPart(stem) ||
        (files.length > 1 && folder !== workingFolder);
      yield [file, isPart ? datasetOfFolder(outer, outer) : stem];
    }
  }
}

/**
 * The datasets of the entries of an archive, by their paths, or of the sheets of a workbook. Unless their names tell
 * them apart, all are in the container's own `dataset`.
 */
export function datasetsInside(dataset: string, keys: readonly string[]): string[] {
  const paths = keys.map((key) => key.split('/'));
  // Zipping a folder puts everything under that folder's name.
  while (paths.every((parts) => parts.length > 1 && parts[0] === paths[0]?.[0]) && paths.length > 0)
    for (const parts of paths) parts.shift();
  const names = paths.map((parts) => {
    if (parts.length > 1) return namesAmong(parts.slice(0, -1)).join('.');
    const stem = stemOf(parts.join());
    // orders_1.csv and orders_2.csv are parts of one table.
    return isNameOfPart(stem) ? '' : stem.replace(/([_ .-]+\d+)+$/, '');
  });
  const isOne = new Set(names).size === 1;
  return names.map((name) => (name === '' || isOne ? dataset : `${dataset}.${name}`));
}

function stemOf(file: string): string {
  return basename(file)
    .replace(/\.txt$/i, '')
    .replace(DATA_ENDING, '');
}

function isNameOfPart(stem: string): boolean {
  return /^(part\b|\d)/.test(stem) || personalKindOf(stem) !== undefined;
}

function namesAmong(folders: readonly string[]): string[] {
  return folders
    .filter((part) => part !== '' && !isPartitionFolder(part) && !personalKindOf(part))
    .map((part) => part.replace(DAY_SUFFIX, ''));
}

/** The folders below `root`, joined by dots, or else the nearest folder above that is not a partition. */
function datasetOfFolder(folder: string, root: string): string {
  return namesAmong(relative(root, folder).split(sep)).join('.') || (namesAmong(root.split(sep)).at(-1) ?? 'records');
}
