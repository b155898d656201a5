import type { Verification } from '../../core/format/common.ts';
import { DATAHUB_KINDS, KIND_INFO } from '../../core/model/kinds.ts';
import { idsOf, keyOf } from '../../core/model/reference.ts';
import { count, listOf } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { FORM_SUBJECT } from '../../core/resolve/directory.ts';
import type { FormSubject, SharedSpec } from '../../core/resolve/entity.ts';
import { answerOf, answersDigest, questionsOf } from '../../core/resolve/forms/answers.ts';
import { assetsOf } from '../../core/resolve/forms/assignment.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import { type StoredCatalog, withChanges } from '../../core/store/load.ts';
import { readLayer } from '../../core/store/write-layer.ts';
import { DATAHUB_FOLDER, DATAHUB_LAYER } from '../../lib/datahub/layer.ts';
import { Omissions } from '../../lib/datahub/omissions.ts';
import { dayOf } from '../../lib/datahub/spellings.ts';
import { kindOfUrn, nameIn, schemaFieldOf } from '../../lib/datahub/urns.ts';
import type { ImportContext, ImportResult } from '../importer.ts';
import { openLayer, replaceLayer } from '../run-import.ts';
import { AspectStore } from './aspect-store.ts';
import { Ledger } from './ledger.ts';
import { undeclaredOwnerTypes } from './owner-types.ts';
import { dropInvalidValues, type PendingFile, planFiles } from './plan.ts';
import type { ReadOptions } from './read/input-file.ts';
import { readInputs } from './read/inputs.ts';
import { compact } from './specs/common.ts';
import type { UrnResolver } from './specs/resolver.ts';

interface DatahubOptions extends ReadOptions {
  /** Forgets what earlier imports gave. */
  readonly replace?: boolean;
  /** Names everything that is not carried over, however much it is. */
  readonly all?: boolean;
}

export interface DatahubFlags extends Omit<DatahubOptions, 'variables'> {
  readonly expandEnv?: boolean;
}

interface DatahubResult extends ImportResult {
  /** The hand-written files that the import wrote, deleted or left alone. */
  readonly handWritten: { readonly [Outcome in 'written' | 'deleted' | 'kept']: readonly string[] };
}

const MOST_NAMED = 5;

export async function* importFromDatahub(
  paths: readonly string[],
  { expandEnv, ...flags }: DatahubFlags,
  context: ImportContext,
): AsyncGenerator<ImportResult> {
  const result = importDatahub(context.openCatalog(), paths, {
    ...flags,
    variables: expandEnv ? process.env : undefined,
  });
  const { written, deleted, kept } = result.handWritten;
  const sentence = (verb: string, files: readonly string[], which: string): string[] =>
    files.length > 0
      ? [`${verb} ${count(files.length, 'file')} ${which}: ${listOf(files, 'and', flags.all ? Infinity : MOST_NAMED)}.`]
      : [];
  yield {
    ...result,
    sideEffects: [
      ...sentence('Wrote', written, 'that you can edit'),
      ...sentence('Deleted', deleted, 'that DataHub no longer has'),
      ...sentence('Kept', kept, 'that people wrote or edited'),
    ],
  };
}

/** Applies DataHub's files to what earlier imports gave, and makes the catalog's files from the whole. */
export function importDatahub(
  stored: StoredCatalog,
  paths: readonly string[],
  options: DatahubOptions = {},
): DatahubResult {
  const [omissions, notes] = [new Omissions(), [] as string[]];
  const { files, changes } = readInputs(paths, stored.root, { ...options, omissions, notes });
  const layerFiles = readLayer(stored, DATAHUB_LAYER);
  const store = options.replace ? new AspectStore() : AspectStore.read(DATAHUB_LAYER, layerFiles);
  for (const change of changes) store.apply(change, omissions);
  const named = new Set(changes.map(({ urn }) => urn));
  for (const urn of named) if (store.isRemoved(urn)) omissions.add('deleted entities', urn);

  const ledger = new Ledger(stored, store, DATAHUB_LAYER, layerFiles);
  const edits = FileEdits.of(stored);
  const { removedElsewhere, keptEdited } = ledger.deleteDropped(edits);
  for (const [urn, file] of keptEdited)
    if (named.has(urn) || options.replace)
      notes.push(`DataHub no longer has ${urn}. ${file} was edited, so it is kept.`);
  const ownerTypes = undeclaredOwnerTypes(store, stored.config.data.ownerTypes ?? []);
  for (const type of ownerTypes) edits.yaml(stored.config.source.file).append(['ownerTypes'], compact({ ...type }));
  if (ownerTypes.length > 0) notes.push(`Added to "ownerTypes" in catalog.yaml: ${listOf(idsOf(ownerTypes))}.`);
  const isEdited = removedElsewhere.length + ownerTypes.length > 0;
  const open = openLayer(isEdited ? withChanges(stored, edits.changes()) : stored, DATAHUB_FOLDER);
  const { pending, resolver, kept, implied } = planFiles(open, store, ledger, named, { omissions, notes });
  let validated = dropInvalidValues(open.rest, pending, omissions);
  if (completeForms(pending, validated.after, resolver, open.ids.earlier))
    validated = dropInvalidValues(open.rest, pending, omissions);

  for (const { urn, parsed } of pending.filter(({ layer }) => layer === HAND_WRITTEN)) {
    edits.write(parsed.entity.file, parsed.entity.document.source.text);
    ledger.record(urn, parsed.entity);
  }
  for (const urn of named) {
    const dataset = schemaFieldOf(urn)?.dataset;
    if (dataset && !store.entities.has(dataset)) omissions.add('fields of datasets that were not imported', urn);
  }
  if (implied.length > 0) notes.push(`Created, as they are referred to and not defined: ${countsOf(implied)}.`);
  const checked = {
    files: pending.filter(({ layer }) => layer !== HAND_WRITTEN).map(({ parsed }) => parsed.entity),
    extras: new Map([...store.files(DATAHUB_LAYER), ...ledger.files()]),
    removedElsewhere,
    check: () => validated,
  };
  const read = countsOf([...named].filter((urn) => store.isLive(urn)));
  const summary = `Read ${count(files, 'file')}, with ${read || 'nothing that a catalog holds'}.`;
  notes.push(...omissions.lines('Not carried over', options.all));
  const touched = [...edits.changes()];
  return {
    // The edits are saved together with the layer, because a file with no ledger entry would be taken for a person's
    // own.
    ...replaceLayer(stored, open, checked, { summary, notes }, edits),
    handWritten: {
      written: touched.flatMap(([file, bytes]) => (bytes ? file : [])),
      deleted: touched.flatMap(([file, bytes]) => (bytes ? [] : file)),
      kept,
    },
  };
}

function countsOf(urns: readonly string[]): string {
  const byKind = Map.groupBy(urns, kindOfUrn);
  const present = DATAHUB_KINDS.filter((kind) => byKind.has(kind));
  return listOf(
    present.map((kind) => count(byKind.get(kind)?.length ?? 0, KIND_INFO[kind].singular, KIND_INFO[kind].plural)),
  );
}

/** Fills in what only the resolved catalog can tell about forms. Returns whether that changed any draft. */
function completeForms(
  pending: readonly PendingFile[],
  after: Catalog,
  resolver: UrnResolver,
  earlier: readonly EntityFile[],
): boolean {
  const previous = new Map(earlier.map((file) => [keyOf(file), file.document.data as SharedSpec]));
  let changed = false;
  for (const pendingFile of pending) {
    const verifications = verificationsOf(
      pendingFile,
      after,
      resolver,
      previous.get(keyOf(pendingFile))?.verifications ?? [],
    );
    if (verifications.length > 0) pendingFile.set('verifications', verifications);
    const form = pendingFile.kind === 'form' ? after.get('form', pendingFile.id) : undefined;
    if (form?.filter && form.assets) {
      // DataHub records a form on each asset that its filter matched. Those assets are not listed, or they would keep
      // the form after they stop matching.
      const matched = new Set<unknown>(assetsOf({ ...form, assets: [] }, after));
      const listed = resolver.store.entities.get(pendingFile.urn)?.formAssets?.urns ?? [];
      const assets = form.assets.filter((reference) => {
        const asset = after.locate(reference, FORM_SUBJECT)?.entity;
        return !matched.has(asset) || listed.includes(asset?.urn ?? '');
      });
      pendingFile.set('assets', unlessEmpty(assets));
      changed = true;
    }
    changed ||= verifications.length > 0;
  }
  return changed;
}

function verificationsOf(
  pendingFile: PendingFile,
  after: Catalog,
  resolver: UrnResolver,
  earlier: readonly Verification[],
): Verification[] {
  return (resolver.store.entities.get(pendingFile.urn)?.forms?.verifications ?? []).flatMap(
    ({ form: urn, lastModified }) => {
      const form = after.get('form', resolver.reference(pendingFile, urn, 'form'));
      const [by, date] = [resolver.reference(pendingFile, lastModified?.actor, 'person'), dayOf(lastModified?.time)];
      if (!form) return [];
      if (!by || !date) {
        resolver.omissions.add('verifications without a person or a date', `${nameIn(pendingFile.urn)} → ${form.id}`);
        return [];
      }
      const asset = after.get(pendingFile.kind, pendingFile.id) as FormSubject;
      const answers = answersDigest(
        questionsOf(form, after).map((question) => answerOf(question, asset, after)),
        after,
      );
      // A verification that was imported before keeps its digest. Otherwise importing again would verify answers that
      // have changed since.
      const known = earlier.find((other) => other.form === form.id && other.by === by && other.date === date);
      return known ?? { form: form.id, by, date, answers };
    },
  );
}
