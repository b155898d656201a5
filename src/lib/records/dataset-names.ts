import { basename, dirname, relative, sep } from 'node:path';
import { personalKindOf } from '../privacy/values.ts';

export const DATA_ENDING =
  /(\.(json|jsonl|ndjson|jsonlines|log|csv|tsv|tab|psv|parquet|pq|snappy|gz|gzip|zst|zstd))+$/i;
// dt=2026-01-01, or the 2026/01/01/00 that Firehose writes.
const PARTITION = /^[^=]+=|^\d+([-_T]\d+)*$/;
// events_20260101 is one day of events.
const DAY_SUFFIX = /(?<=.)[_-]20\d\d-?\d\d-?\d\d$/;

/** The dataset that each file's place suggests. `searched` has the files that were found below each folder. */
export function* datasetsByPlace(
  named: readonly string[],
  searched: ReadonlyMap<string, readonly string[]>,
  workingFolder?: string,
): Generator<[file: string, dataset: string]> {
  // ios/events and android/events are told apart by the folder above.
  for (const namesakes of Map.groupBy(searched.keys(), (root) => basename(root)).values()) {
    for (const root of namesakes) {
      const from = namesakes.length > 1 && !PARTITION.test(basename(dirname(root))) ? dirname(dirname(root)) : root;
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
