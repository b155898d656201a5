import { KIND_INFO, KINDS } from '../../core/model/kinds.ts';
import { count, listOf } from '../../core/model/text.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { PEOPLE } from '../../core/store/layout.ts';
import { type StoredCatalog, withChanges } from '../../core/store/load.ts';
import { readLayer } from '../../core/store/write-layer.ts';
import { DATAHUB_FOLDER, DATAHUB_LAYER } from '../../lib/datahub/layer.ts';
import { Omissions } from '../../lib/datahub/omissions.ts';
import { kindOfUrn, schemaFieldOf } from '../../lib/datahub/urns.ts';
import { type ImportResult, openLayer, replaceLayer } from '../run-import.ts';
import { AspectStore } from './aspect-store.ts';
import { completeForms } from './form-state.ts';
import { Ledger } from './ledger.ts';
import { planFiles } from './plan.ts';
import type { ReadOptions } from './read/input-file.ts';
import { readInputs } from './read/inputs.ts';
import { settle } from './settle.ts';

export interface DatahubOptions extends ReadOptions {
  /** Forgets what earlier imports gave. */
  readonly replace?: boolean;
  /** Names everything that is not carried over, however much it is. */
  readonly all?: boolean;
}

export interface DatahubResult extends ImportResult {
  /** People's files, by what was done with them. */
  readonly handKept: { readonly [Outcome in 'written' | 'deleted' | 'kept']: readonly string[] };
}

/** Applies DataHub's files to what earlier imports gave, and makes the catalog's files from the whole. */
export function importDatahub(
  stored: StoredCatalog,
  paths: readonly string[],
  options: DatahubOptions = {},
): DatahubResult {
  const [omissions, notes] = [new Omissions(), [] as string[]];
  const { files, changes } = readInputs(paths, stored.root, { ...options, omissions, notes });
  const layerFiles = readLayer(stored.root, DATAHUB_LAYER);
  const store = options.replace ? new AspectStore() : AspectStore.read(DATAHUB_LAYER, layerFiles);
  for (const change of changes) store.apply(change, omissions);
  const named = new Set(changes.map(({ urn }) => urn));
  for (const urn of named) if (store.isRemoved(urn)) omissions.add('deleted entities', urn);

  const ledger = new Ledger(stored, store, DATAHUB_LAYER, layerFiles);
  const edits = new FileEdits(stored.root);
  const { removedElsewhere, spared } = ledger.deleteDropped(edits);
  for (const [urn, file] of spared)
    if (named.has(urn) || options.replace)
      notes.push(`DataHub no longer has ${urn}. ${file} was edited, so it is kept.`);
  const open = openLayer(removedElsewhere.length > 0 ? withChanges(stored, edits.changes()) : stored, DATAHUB_FOLDER);
  const { drafts, scope, kept, implied } = planFiles(open, store, ledger, named, { omissions, notes });
  let settled = settle(open.rest, drafts, omissions);
  if (completeForms(drafts, settled.after, scope, open.ids.earlier)) settled = settle(open.rest, drafts, omissions);

  for (const { urn, reading } of drafts.filter(({ layer }) => layer === PEOPLE)) {
    edits.write(reading.entity.file, reading.entity.document.source.text);
    ledger.record(urn, reading.entity);
  }
  for (const urn of named) {
    const dataset = schemaFieldOf(urn)?.dataset;
    if (dataset && !store.entities.has(dataset)) omissions.add('fields of datasets that were not imported', urn);
  }
  if (implied.length > 0) notes.push(`Created, as they are referred to and not defined: ${countsOf(implied)}.`);
  const checked = {
    files: drafts.filter(({ layer }) => layer !== PEOPLE).map(({ reading }) => reading.entity),
    extras: new Map([...store.files(DATAHUB_LAYER), ...ledger.files()]),
    removedElsewhere,
    ...settled,
  };
  const read = countsOf([...named].filter((urn) => store.isLive(urn)));
  const summary = `Read ${count(files, 'file')}, with ${read || 'nothing that a catalog holds'}.`;
  notes.push(...omissions.lines('Not carried over', options.all));
  const touched = [...edits.changes()];
  return {
    // The edits are saved with the layer, as a file without its entry in the ledger would pass for a person's.
    ...replaceLayer(stored, open, checked, { summary, notes }, edits),
    handKept: {
      written: touched.flatMap(([file, bytes]) => (bytes ? file : [])),
      deleted: touched.flatMap(([file, bytes]) => (bytes ? [] : file)),
      kept,
    },
  };
}

function countsOf(urns: readonly string[]): string {
  const byKind = Map.groupBy(urns, kindOfUrn);
  const present = KINDS.filter((kind) => byKind.has(kind));
  return listOf(
    present.map((kind) => count(byKind.get(kind)?.length ?? 0, KIND_INFO[kind].singular, KIND_INFO[kind].plural)),
  );
}
