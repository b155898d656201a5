import { keyOf } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { defaultSourceOf } from '../../core/resolve/defaults.ts';
import { type Dataset, type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import { type LayeredField, stackFields } from '../../core/resolve/layers.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import type { ChangeType, Difference, FoundChange } from './change.ts';
import { type Comparison, docsOf, isUnreadable } from './comparison.ts';
import { differingKeys } from './keys.ts';
import { type Pair, sourceOfView } from './renames.ts';
import { isSame } from './same.ts';

/** The inherited changes that are reported for a generated view. Any other would only repeat its dataset's. */
const REPORTED_FOR_VIEWS: readonly ChangeType[] = ['added', 'removed', 'renamed', 'retyped'];

/** Every difference: those of catalog.yaml, then those of each entity, followed by its fields'. */
export function* findChanges(comparison: Comparison): Generator<FoundChange> {
  const { base, head } = comparison;
  for (const key of differingKeys(comparison, 'catalog', base.config, head.config)) {
    yield { ...keyDifference(key, base.config, head.config), change: 'changed', inherited: false };
  }
  for (const entities of comparison.pairs) {
    const { before, after } = entities;
    const entity = after ?? before;
    const isView = sourceOfView(entity, after ? head : base) !== undefined;
    let inherited: boolean | undefined;
    for (const found of changesOf(entities, comparison)) {
      inherited ??= before && after ? !comparison.isEdited(before, after) : entity.files.length === 0;
      // Renaming a file can rename its entity without changing the content. That is not an inherited change.
      const isOwnRename = found.change === 'renamed' && !found.fields && !isView;
      // A value from `defaults` is the asset's own, so a change to it is checked as an edit of the asset's file is.
      const isDefaulted = !found.fields && [before, after].some((side) => defaultSourceOf(side, found.key));
      if (!isView || !inherited || REPORTED_FOR_VIEWS.includes(found.change))
        yield { ...found, entities, inherited: inherited && !isOwnRename && !isDefaulted };
    }
  }
}

function* changesOf(
  { before, after }: Pair<Entity>,
  comparison: Comparison,
): Generator<Omit<FoundChange, 'inherited'>> {
  const { base, head } = comparison;
  if (!before) return yield { change: 'added', breaking: false };
  if (!after) return yield { change: 'removed', breaking: isAsset(before) };
  if (before.id !== after.id) {
    yield {
      change: 'renamed',
      key: 'id',
      before: before.id,
      after: after.id,
      breaking: movesData(before, after, base),
    };
  }
  if (isUnreadable(before, base) || isUnreadable(after, head)) {
    if (comparison.isEdited(before, after)) yield { change: 'changed', breaking: false };
    return;
  }
  if (before.kind === 'dataset' && after.kind === 'dataset' && isOrphaned(before, after, comparison))
    return yield* changesOfOrphan(before, after, comparison);
  for (const key of differingKeys(comparison, before.kind, before, after)) {
    if (!isDefault(key, before, after, comparison)) yield entityKeyDifference(key, before, after);
  }
  if (docsOf(before, base) !== docsOf(after, head)) yield { change: 'redescribed', key: 'docs', breaking: false };

  if (before.kind === 'dataset' && after.kind === 'dataset') yield* changesOfFields(before, after, comparison);
}

/**
 * A dataset that lost its source is reported as one removal, not one for each generated key and field. Edits to its
 * hand-written file are still reported, so that the gate checks them.
 */
function* changesOfOrphan(before: Dataset, after: Dataset, comparison: Comparison): Generator<Difference> {
  yield { change: 'removed', breaking: true };
  const { spec } = comparison.head.layersOf(after);
  const written =
    comparison.base.layersOf(before).files.find(({ layer }) => layer === HAND_WRITTEN)?.document.data ?? {};
  for (const key of differingKeys(comparison, 'dataset', before, after)) {
    if (!isSame(Reflect.get(written, key), Reflect.get(spec, key)))
      yield { ...entityKeyDifference(key, before, after), breaking: false };
  }
}

function* changesOfFields(
  before: Dataset,
  after: Dataset,
  comparison: Comparison,
): Generator<Omit<FoundChange, 'inherited'>> {
  const { dropped, absent } = orphanedFieldsOf(before, after, comparison);
  if (dropped.size === 0 && isSame(before.fields, after.fields)) return;
  for (const fields of comparison.fieldsOf(before)?.pairs() ?? []) {
    const path = fields.before?.name ?? '';
    if (dropped.has(path)) {
      yield { change: 'removed', breaking: true, fields };
      continue;
    }
    for (const difference of changesOfField(fields, comparison)) {
      yield { ...difference, breaking: difference.breaking && !absent.has(path), fields };
    }
  }
}

/** Whether `name` or `urn` differs only because its default is computed from keys that changed. */
function isDefault(key: string, before: Entity, after: Entity, { base, head }: Comparison): boolean {
  if (key === 'name') return before.name === before.id && after.name === after.id;
  return key === 'urn' && base.layersOf(before).spec.urn === undefined && head.layersOf(after).spec.urn === undefined;
}

// Whether a new id means a new table. The id is the name on the platform, unless the asset has a `qualifiedName` or
// keeps its URN.
function movesData(before: Entity, after: Entity, base: Catalog): boolean {
  if (!isAsset(before) || before.urn === after.urn) return false;
  return (sourceOfView(before, base) ?? before).qualifiedName === undefined;
}

function entityKeyDifference(key: string, before: Entity, after: Entity): Difference {
  const difference = keyDifference(key, before, after);
  if (key === 'owners') {
    const [old, now] = [before, after].map(({ owners }) => [...new Set(owners.map(keyOf))]);
    return isSame(old, now) ? difference : { ...difference, change: 'reowned', before: old, after: now };
  }
  // Changing `qualifiedName` or `platform` is breaking, but setting one for the first time is not.
  const [old, now] = [difference.before, difference.after].map((value) => value && String(value).toLowerCase());
  const isMoved =
    key === 'qualifiedName'
      ? old && old !== (now ?? after.id.toLowerCase())
      : key === 'platform' && old && now && old !== now;
  return { ...difference, breaking: isAsset(before) && Boolean(isMoved) };
}

function* changesOfField({ before, after }: Pair<Field>, comparison: Comparison): Generator<Difference> {
  if (!before) return yield { change: 'added', breaking: false };
  if (!after) return yield { change: 'removed', breaking: true };
  const keys = differingKeys(comparison, 'field', before, after);
  for (const key of keys) {
    const difference = keyDifference(key, before, after);
    if (key === 'name') yield { ...difference, change: 'renamed', breaking: true };
    else if (key === 'type') yield { ...difference, change: 'retyped', breaking: hasType(before) && hasType(after) };
    else if (key === 'nativeType' || key === 'types') {
      if (!keys.includes('type')) yield { ...difference, change: 'retyped' };
    } else if (isLoosened(key, before, after)) yield { ...difference, change: 'optional', breaking: true };
    else if (!isDerivedFromOthers(key, keys)) yield difference;
  }
}

function hasType({ type }: Field): boolean {
  return type !== null && type !== 'null';
}

function isLoosened(key: string, before: Field, after: Field): boolean {
  if (key === 'required') return before.required === true;
  return key === 'nullable' && (before.nullable === false ? after.nullable !== false : after.nullable === true);
}

// A field's default role is computed from these keys, so it is not reported when one of them changed too.
function isDerivedFromOthers(key: string, keys: readonly string[]): boolean {
  return key === 'role' && keys.some((other) => ['name', 'type', 'personal', 'friendly'].includes(other));
}

function keyDifference(key: string, old: object, now: object): Difference {
  const [before, after] = [Reflect.get(old, key) ?? null, Reflect.get(now, key) ?? null];
  const isDeprecated = key === 'deprecation' && before === null;
  const change = key === 'description' ? 'redescribed' : isDeprecated ? 'deprecated' : 'changed';
  return { change, key, before, after, breaking: false };
}

/** Fields that are only documented by hand. They are in the catalog, but their source does not have them. */
interface OrphanedFields {
  /** The paths that a generated layer had in the base, and that only hand-written docs have in the head. */
  readonly dropped: ReadonlySet<string>;
  /** The paths that only hand-written docs had in the base, such as a typo. Changing one breaks no reader. */
  readonly absent: ReadonlySet<string>;
}

function orphanedFieldsOf(before: Dataset, after: Dataset, { base, head }: Comparison): OrphanedFields {
  const [old, now] = [filesOf(before, base), filesOf(after, head)];
  const orphaned = { dropped: new Set<string>(), absent: new Set<string>() };
  const isUnchanged = old.length === now.length && old.every((file, at) => file.document === now[at]?.document);
  if (isUnchanged || old.every(({ layer }) => layer === HAND_WRITTEN)) return orphaned;

  const [fields, headFields] = [[...stackFields(old).values()], stackFields(now)];
  const hasSource = fields.some(isGenerated);
  for (const field of fields) {
    const headField = headFields.get(field.path);
    if (isGenerated(field) && headField && isDocsOnly(headField)) orphaned.dropped.add(field.path);
    // A hand-written field inside a generated one, such as a key of a JSON column, is assumed to exist.
    const isInSource = field.parent !== undefined && !orphaned.absent.has(field.parent);
    if (hasSource && isDocsOnly(field) && !isInSource) orphaned.absent.add(field.path);
  }
  return orphaned;
}

/** Whether a dataset has lost its last generated file, and its hand-written file gives no platform or column type. */
function isOrphaned(before: Dataset, after: Dataset, { base, head }: Comparison): boolean {
  const declares = ({ layer, document: { data } }: EntityFile<'dataset'>): boolean =>
    layer !== HAND_WRITTEN && (data.platform !== undefined || Boolean(data.fields?.length));
  const now = filesOf(after, head);
  return (
    filesOf(before, base).some(declares) &&
    now.every(({ layer, document }) => layer === HAND_WRITTEN && document.data.platform === undefined) &&
    [...stackFields(now).values()].every((field) => field.parent !== undefined || isDocsOnly(field))
  );
}

function filesOf(dataset: Dataset, catalog: Catalog): readonly EntityFile<'dataset'>[] {
  return catalog.layersOf(dataset).files;
}

function isGenerated({ entries }: LayeredField): boolean {
  return entries.some(({ file }) => file.layer !== HAND_WRITTEN);
}

function isDocsOnly(field: LayeredField): boolean {
  return !isGenerated(field) && field.entries.every(({ spec }) => spec.type === undefined);
}
