import { posix } from 'node:path';
import { InputError } from '../../core/model/errors.ts';
import { foldId, idProblem, toId, toSlug, WINDOWS_DEVICE } from '../../core/model/ids.ts';
import { KIND_INFO, KINDS, type Kind } from '../../core/model/kinds.ts';
import { keyOf } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, isAsset } from '../../core/resolve/entity.ts';
import { parentKindOf } from '../../core/resolve/hierarchy.ts';
import { defaultId } from '../../core/store/entity-file.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { GENERATED, HAND_WRITTEN } from '../../core/store/layout.ts';
import { withChanges } from '../../core/store/load.ts';
import { DATAHUB_LAYER, digest, LEDGER_FILE } from '../../lib/datahub/layer.ts';
import { editEntity, keepAKey } from './entity-editor.ts';
import { findMentions } from './find-mentions.ts';
import { checkChangeable, derivedFrom } from './generated-by.ts';
import { type Identity, type Mention, rewriteMentions } from './mention.ts';

interface MoveRequest {
  readonly id: string | undefined;
  /** The new parent or container. Null moves the entity to the top level, and undefined leaves it where it is. */
  readonly holder: Entity | null | undefined;
  readonly keepUrn: boolean;
}

const NESTED_KINDS: readonly Kind[] = ['container', 'domain', 'glossaryTerm', 'glossaryNode'];

/** The kind that can hold an entity. */
export function holderKindOf(entity: Entity): Kind {
  if (isAsset(entity)) return 'container';
  if (NESTED_KINDS.includes(entity.kind)) return parentKindOf(entity.kind);
  throw new InputError(`A ${KIND_INFO[entity.kind].singular} has no parent. Only its id can be changed.`);
}

/** Makes the edits that move `entity`, and returns the mentions that were rewritten. */
export function moveEntity(edits: FileEdits, catalog: Catalog, entity: Entity, move: MoveRequest): Mention[] {
  const id = move.id?.normalize('NFC') ?? entity.id;
  if (id !== entity.id) checkRename(catalog, entity, id);

  // URNs depend on ids and parents in many ways, so a trial shows which of them change.
  const trial = edits.fresh();
  const renamed = moveOwnFiles(trial, catalog, entity, id, move);
  const renames = new Map([[keyOf(entity), id]]);
  for (const derived of derivedFrom(catalog, entity))
    renames.set(keyOf(derived), id + derived.id.slice(entity.id.length));
  const after = new Catalog(withChanges(catalog.stored, trial.changes()));
  const identityOf = ({ kind, id: old }: Pick<Entity, 'kind' | 'id'>): Identity => {
    const key = { kind, id: renames.get(keyOf({ kind, id: old })) ?? old };
    const namesakes = KINDS.filter((other) => other !== kind && after.get(other, key.id));
    return {
      ...key,
      namesakes,
      urn: after.get(key.kind, key.id)?.urn ?? '',
      renamed: (file) => renamed.get(file) ?? file,
    };
  };
  const changed = catalog.entities.filter((known) => {
    const now = identityOf(known);
    return now.id !== known.id || now.urn !== known.urn;
  });

  // A bare id that names a metric would name a dataset that takes the same id, so it is given its kind.
  const namesakes =
    id === entity.id ? [] : catalog.entities.filter((other) => other.id === id && !changed.includes(other));
  const isRewritten = ({ target, respell }: Mention): boolean =>
    !namesakes.some((other) => keyOf(other) === keyOf(target)) ||
    respell(identityOf(target)) !== respell({ ...identityOf(target), namesakes: [] });
  const mentions = changed.length === 0 ? [] : findMentions(catalog, [...changed, ...namesakes]).filter(isRewritten);
  rewriteMentions(edits, mentions, ({ target }) => identityOf(target));
  moveOwnFiles(edits, catalog, entity, id, move);

  // While the URN is unchanged, the next import writes these references with the new id too, so the edited files can
  // count as imported. Files with links in prose cannot, as the import would restore the old link.
  if (identityOf(entity).urn === entity.urn) {
    const inProse = mentions.filter(({ spot }) => spot.type === 'prose').map(({ location }) => location.file);
    const respelled = new Set(mentions.map(({ location }) => location.file));
    keepAsImported(edits, respelled.difference(new Set([...inProse, ...entity.files])));
  }
  return mentions;
}

function checkRename(catalog: Catalog, entity: Entity, id: string): void {
  const problem = idProblem(id);
  if (problem) throw new InputError(`${quote(id)} cannot be an id: ${problem}. Try ${quote(toId(id))}.`);
  const clash = catalog.all(entity.kind).find((other) => other !== entity && foldId(other.id) === foldId(id));
  if (clash)
    throw new InputError(
      `There already is a ${KIND_INFO[entity.kind].singular} ${quote(clash.id)}. Choose another id.`,
    );
  checkChangeable(catalog, entity, 'renamed');
}

/** Returns the new path of each file that was renamed. */
function moveOwnFiles(
  edits: FileEdits,
  catalog: Catalog,
  entity: Entity,
  id: string,
  { holder, keepUrn }: MoveRequest,
): Map<string, string> {
  const { files, docs, spec } = catalog.layersOf(entity);
  const isGenerated = files.some(({ layer }) => layer !== HAND_WRITTEN);
  const own = editEntity(edits, catalog, entity);
  const key = isAsset(entity) ? 'container' : 'parent';
  if (holder) own.set([key], holder.id);
  if (holder === null) {
    const lower = files.find(({ layer, document }) => layer !== HAND_WRITTEN && key in document.data);
    if (lower)
      throw new InputError(
        `${lower.file} sets its ${key}, which can be replaced but not taken away. Change its source.`,
      );
    own.remove([key]);
  }
  // A renamed generated entity keeps its URN, as that is how its importer recognises it.
  if (spec.urn === undefined && (keepUrn || (isGenerated && id !== entity.id))) own.set(['urn'], entity.urn);
  if (files.at(-1)?.layer === HAND_WRITTEN) keepAKey(own, entity.id);

  const renamed = new Map<string, string>();
  if (id === entity.id) return renamed;
  const described = new Set([own.file, ...files.map(({ file }) => file)].filter((file) => edits.text(file) !== ''));
  for (const file of new Set([...described, ...docs.map((found) => found.file)])) {
    const name = file.startsWith(`${GENERATED}/`) || WINDOWS_DEVICE.test(id) ? toSlug(id) : id;
    const isNamedAfterIt = [entity.id, toSlug(entity.id)].includes(defaultId(file));
    const to = isNamedAfterIt ? posix.join(posix.dirname(file), name + posix.extname(file)) : file;
    if (described.has(file) && (edits.yaml(file).get(['id']) !== undefined || defaultId(to) !== id))
      edits.yaml(file).set(['id'], id);
    if (to === file) continue;
    if (edits.exists(to) && foldId(to) !== foldId(file))
      throw new InputError(`${to} is in the way. Rename that file first.`);
    edits.move(file, to);
    renamed.set(file, to);
  }
  return renamed;
}

/** Updates the DataHub ledger's digests, so that the next import does not take these edits for manual changes. */
function keepAsImported(edits: FileEdits, files: ReadonlySet<string>): void {
  const ledger = `${DATAHUB_LAYER}/${LEDGER_FILE}`;
  if (files.size === 0 || !edits.exists(ledger)) return;
  const before = edits.fresh();
  const digests = new Map(Array.from(files, (file) => [digest(before.text(file)), digest(edits.text(file))]));
  edits.write(
    ledger,
    edits.text(ledger).replace(/(?<=,")\w+(?=",")/g, (old) => digests.get(old) ?? old),
  );
}
