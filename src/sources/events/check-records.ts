import { basename, dirname } from 'node:path';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError } from '../../core/model/errors.ts';
import { canonicalFieldPath } from '../../core/model/field-path.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { compareText, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { readSchemaFile } from '../../core/store/declared-schema.ts';
import { Validator } from '../../lib/json-schema/validator.ts';
import type { Block } from '../../lib/records/block.ts';
import { findFiles, type InputFile } from '../../lib/records/find-files.ts';
import { isAvroBranch } from '../../lib/records/json/wrappers.ts';
import { newBlockBuffer, readBlocks } from '../../lib/records/read-blocks.ts';
import { isS3 } from '../../lib/records/s3/url.ts';
import { idsFor } from '../crawl/dataset-ids.ts';
import { planSource, type SourcePlan } from '../crawl/plan.ts';
import { type RecordListener, RecordReader } from '../crawl/record-reader.ts';
import { tooManyDatasets } from '../crawl/record-router.ts';
import { refuseIfUnusable } from '../crawl/sources.ts';
import { addIncidents, type Incident, type Incidents } from '../crawl/tally.ts';
import { keptWrappers, storedWrappers } from '../crawl/wrapped-fields.ts';
import { type Cause, Causes, faultsOf, fieldOf, type RecordLocation } from './record-faults.ts';

export type CheckSettings = Pick<CrawlSource, 'dataset' | 'splitBy' | 'records'>;

interface Undeclared {
  readonly dataset: string;
  count: number;
  readonly example: RecordLocation;
}

export interface CheckResult {
  /** The records that had a schema to be checked against. */
  readonly checked: number;
  readonly failed: number;
  readonly failures: readonly Cause[];
  readonly undeclared: readonly Undeclared[];
  readonly unreadable: { readonly count: number; readonly examples: readonly Incident[] };
}

/** Checks each record against the declared schema of its dataset. */
export async function checkRecords(
  catalog: Catalog,
  files: readonly InputFile[],
  settings: CheckSettings,
  note: (text: string) => void,
): Promise<CheckResult> {
  const idOf = memoize((name) => (declarationOf(catalog, name) ? name : (idsFor([name], catalog).get(name) ?? name)));
  const isDeclared = (name: string): boolean => declarationOf(catalog, idOf(name)) !== undefined;
  const validatorOf = memoize((id) => {
    const file = declarationOf(catalog, id)?.schemaFile;
    return file === undefined ? undefined : new Validator(readSchemaFile(catalog.stored.root, file), file);
  });
  if (settings.dataset !== undefined && !isDeclared(settings.dataset)) throw notDeclared(settings.dataset, catalog);

  const causes = new Causes();
  const undeclared = new Map<string, Undeclared>();
  const unreadable: Incidents = { count: 0, first: [] };
  let [checked, failed] = [0, 0];
  for (const input of inputsOf(files, settings, catalog, isDeclared)) {
    const splitField = canonicalFieldPath(input.plan.settings.splitBy ?? '');
    const keptIn = keptWrappers(input.plan);
    const checkRecord: RecordListener = (name, json, line) => {
      const [dataset, example] = [idOf(name), { file: input.file.name, line }];
      const validator = validatorOf(dataset);
      if (!validator) {
        const entry = undeclared.get(dataset) ?? { dataset, count: 0, example };
        entry.count++;
        undeclared.set(dataset, entry);
        if (splitField && undeclared.size > LIMITS.datasetsPerSplit) throw tooManyDatasets(input.plan);
        return;
      }
      const faultsIn = (record: unknown) =>
        faultsOf(validator, record)
          .map((fault) => ({ ...fault, field: fieldOf(fault, record, validator.schema) }))
          // The event's name is sent beside its properties, and is seldom one of them.
          .filter(({ kind, field }) => kind !== 'undeclared' || field !== splitField);
      let faults = faultsIn(JSON.parse(json));
      // One record cannot show whether {"string": …} is an Avro union, so the reading that fits the schema is taken.
      if (faults.length > 0 && !keptIn(name).includes('avro')) {
        const unwrapped = faultsIn(JSON.parse(json, withoutUnion));
        if (unwrapped.length <= faults.length) faults = unwrapped;
      }
      checked++;
      if (faults.length > 0) failed++;
      causes.addRecord(dataset, faults, example);
    };
    const accept = (block: Block): void => {
      // Each block gets a new reader, so that the profile that a reader builds as a side effect can be freed.
      const reader = new RecordReader(input.plan, checkRecord);
      reader.read(block);
      addIncidents(unreadable, reader.tally.rejected.first, reader.tally.rejected.count);
    };
    await readBlocks(input.file, input.plan, { accept, buffer: newBlockBuffer, note, onRead() {} });
  }
  return {
    checked,
    failed,
    failures: causes.sorted(),
    undeclared: [...undeclared.values()].sort((a, b) => b.count - a.count || compareText(a.dataset, b.dataset)),
    unreadable: { count: unreadable.count, examples: unreadable.first },
  };
}

function withoutUnion(key: string, value: unknown): unknown {
  const [only, another] = key !== '' && typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return only && !another && isAvroBranch(only[0]) ? only[1] : value;
}

function notDeclared(name: string, catalog: Catalog): InputError {
  const declared = catalog.all('dataset').flatMap(({ id }) => (declarationOf(catalog, id) ? id : []));
  const fix = didYouMean(name, declared) ?? 'Declare it as a type, and run "fieldbook events sync".';
  return new InputError(`${quote(name)} has no declared schema. ${fix}`);
}

function memoize<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as T;
  };
}

interface Input {
  readonly file: InputFile;
  readonly plan: SourcePlan;
}

/**
 * Chooses each file's settings: from `given`, then from the source in catalog.yaml that covers it, then by its path.
 */
function inputsOf(
  files: readonly InputFile[],
  given: CheckSettings,
  catalog: Catalog,
  isDeclared: (name: string) => boolean,
): Input[] {
  const configured = configuredFiles(catalog);
  const stored = storedWrappers(catalog);
  return files.map((file) => {
    const { source, dataset: crawledAs = file.dataset } = configured.get(file.path) ?? {};
    if (source) refuseIfUnusable(source, catalog);
    const { dataset, splitBy } = (given.dataset ?? given.splitBy) === undefined ? (source ?? {}) : given;
    const stem = basename(file.path).replace(/(\.[a-z]+)(\.(gz|gzip|zst|zstd))?$/i, '');
    const byPlace = [crawledAs, file.dataset, stem, basename(dirname(file.path))].find(isDeclared) ?? crawledAs;
    return {
      // A partition field is no part of the event that was sent, and is needed only to split by.
      file: { ...file, dataset: byPlace, partition: file.partition?.filter(({ name }) => name === splitBy) },
      plan: { ...planSource({ ...source, ...given, path: file.path, dataset, splitBy }, 0, []), stored },
    };
  });
}

function configuredFiles({ config, stored }: Catalog): Map<string, { source: CrawlSource; dataset: string }> {
  const files = new Map<string, { source: CrawlSource; dataset: string }>();
  for (const source of config.sources ?? []) {
    const local = [source.path].flat().filter((path) => !isS3(path));
    try {
      for (const { path, dataset } of findFiles(local, stored.root, () => {})) files.set(path, { source, dataset });
    } catch (error) {
      // A source whose files are not on this machine covers none of those given.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return files;
}
