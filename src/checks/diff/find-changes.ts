import type { DatasetSpec } from '../../core/format/assets.ts';
import { CONSUMER_KINDS } from '../../core/model/kinds.ts';
import { keyOf } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { defaultSourceOf } from '../../core/resolve/defaults.ts';
import { type Dataset, type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import { type LayeredField, stackFields } from '../../core/resolve/layers.ts';
import { hasUnsureColumns } from '../../core/resolve/lineage.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import type { ChangeType, Difference, FoundChange } from './change.ts';
import { changesOfChecks } from './check-changes.ts';
import { type Comparison, docsOf, isUnreadable } from './comparison.ts';
import { differingKeys } from './keys.ts';
import {
  buildsTable,
  dbtConsumerAfter,
  dbtFileOf,
  followsMove,
  isFromDbt,
  isRetraced,
  isTraced,
  keepsCode,
  modelOf,
} from './models.ts';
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
      if (before && after && isTracingDetail(found, before, after, comparison)) continue;
      inherited ??= before && after ? !comparison.isEdited(before, after) : entity.files.length === 0;
      // Renaming a file can rename its entity without changing the content. That is not an inherited change.
      const isOwnRename = found.change === 'renamed' && !found.fields && !isView;
      // A value from `defaults` is the asset's own, so a change to it is checked as an edit of the asset's file is.
      const isDefaulted = !found.fields && [before, after].some((side) => defaultSourceOf(side, found.key));
      // A model's file is rewritten when its input loses a column, but that is no edit to the model.
      const followsInput =
        before !== undefined &&
        after !== undefined &&
        isInheritedDescription(found) &&
        keepsCode(before, after, comparison);
      if (!isView || !inherited || REPORTED_FOR_VIEWS.includes(found.change))
        yield { ...found, entities, inherited: followsInput || (inherited && !isOwnRename && !isDefaulted) };
    }
  }
}

/** The keys that tracing works out. While a model's code is the same, they only repeat a change to its inputs. */
const TRACED_KEYS = ['upstream', 'computed'];

/** Whether a change only tells how an importer read some code. What people write is always reported. */
function isTracingDetail(
  found: Omit<FoundChange, 'inherited'>,
  before: Entity,
  after: Entity,
  comparison: Comparison,
): boolean {
  if (before.kind !== 'dataset' || after.kind !== 'dataset' || found.breaking) return false;
  const { key = '', fields } = found;
  // SQL tells no types, so a column that it renames has none until the warehouse is asked.
  const isTypeUnknown =
    (found.change === 'retyped' || key === 'nativeType') &&
    after.origin?.columnsFrom === 'code' &&
    fields?.after?.type === null;
  const isDetail =
    isTypeUnknown ||
    key === 'dependsOn' ||
    key === 'untraced' ||
    (fields !== undefined && TRACED_KEYS.includes(key) && keepsCode(before, after, comparison)) ||
    (isRetraced(before, after, comparison) && isFromFullerImport(found));
  return isDetail && isSame(handWritten(before, comparison.base), handWritten(after, comparison.head));
}

/** Whether a change is of the kinds that this release makes to what an earlier one imported from dbt. */
function isFromFullerImport(found: Omit<FoundChange, 'inherited'>): boolean {
  const { change, key, before, after } = found;
  if (key === 'customProperties')
    return Object.entries(before ?? {}).every(([name, value]) => Reflect.get(after ?? {}, name) === value);
  if (key === 'enum') return before === null;
  return (
    change === 'added' ||
    change === 'removed' ||
    key === 'compiledSql' ||
    key === 'role' ||
    isInheritedDescription(found)
  );
}

function isInheritedDescription({ change, fields }: Omit<FoundChange, 'inherited'>): boolean {
  const hasOwn = (field: Field | undefined): boolean => Boolean(field?.description) && !field?.descriptionFrom;
  return change === 'redescribed' && fields !== undefined && !hasOwn(fields.before) && !hasOwn(fields.after);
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
    if (!isDefault(key, before, after, comparison)) {
      const difference = entityKeyDifference(key, before, after);
      const isHarmless = key === 'qualifiedName' && isOnlyVersioned(before, after, comparison);
      yield isHarmless ? { ...difference, breaking: false } : difference;
    }
  }
  if (docsOf(before, base) !== docsOf(after, head)) yield { change: 'redescribed', key: 'docs', breaking: false };

  if (before.kind !== 'dataset' || after.kind !== 'dataset') return;
  yield* changesOfChecks(before, after, comparison);
  yield* changesOfFields(before, after, comparison);
}

/**
 * A dataset that lost its source is reported as one removal, not one for each generated key and field. Edits to its
 * hand-written file are still reported, so that the gate checks them.
 */
function* changesOfOrphan(before: Dataset, after: Dataset, comparison: Comparison): Generator<Difference> {
  yield { change: 'removed', breaking: true };
  const [written = {}, rewritten = {}] = [handWritten(before, comparison.base), handWritten(after, comparison.head)];
  for (const key of differingKeys(comparison, 'dataset', before, after)) {
    if (!isSame(Reflect.get(written, key), Reflect.get(rewritten, key)))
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
  // Nothing reads a dashboard or a job by its id.
  if (before.kind === 'dashboard' || before.kind === 'job') return false;
  return (sourceOfView(before, base) ?? before).qualifiedName === undefined;
}

/** Whether a model got its first version, which renames its table, and every reader follows it there. */
function isOnlyVersioned(before: Entity, after: Entity, comparison: Comparison): boolean {
  const { base, head } = comparison;
  const [old, now] = [modelOf(before, base), modelOf(after, head)];
  if (before.kind !== 'dataset' || !old || old.version !== undefined || now?.version === undefined) return false;
  const consumers = CONSUMER_KINDS.flatMap((kind) => base.consumersOf(before, kind));
  // A reader may have moved on to a later version.
  const isLeftBehind = (reader: Entity): boolean => {
    const successor = comparison.successorOf(reader);
    const hasMovedOn =
      successor?.kind === 'dataset'
        ? modelOf(successor, head) && !successor.upstream.includes(after.id)
        : dbtConsumerAfter(reader, comparison)?.upstream.includes(after.id) === false;
    return successor !== undefined && !hasMovedOn && !followsMove(reader, before, comparison);
  };
  return ![...base.getAll('dataset', before.downstream), ...consumers].some(isLeftBehind);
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

/** Fields that are only documented. They are in the catalog, but the table does not have them. */
interface OrphanedFields {
  /** The paths that the table had in the base, and that are only documented in the head. */
  readonly dropped: ReadonlySet<string>;
  /** The paths that were only documented in the base, such as a typo. Changing one breaks no reader. */
  readonly absent: ReadonlySet<string>;
}

function orphanedFieldsOf(before: Dataset, after: Dataset, comparison: Comparison): OrphanedFields {
  const { base, head } = comparison;
  const [old, now] = [filesOf(before, base), filesOf(after, head)];
  const orphaned = { dropped: new Set<string>(), absent: new Set<string>() };
  const isUnchanged = old.length === now.length && old.every((file, at) => file.document === now[at]?.document);
  if (isUnchanged || old.every(({ layer }) => layer === HAND_WRITTEN)) return orphaned;

  const [fields, headFields] = [[...stackFields(old).values()], stackFields(now)];
  const hasSource = fields.some(isGenerated);
  const builders = now.filter(buildsTable).map(({ layer }) => layer);
  const model = modelOf(before, base);
  const hasKnownColumns = isTraced(model) && !hasUnsureColumns(model);
  const isFromDocs = (dbtFileOf(before, base)?.document.data.origin?.columnsFrom ?? 'docs') === 'docs';
  // Columns that the base took from dbt's documentation on trust, and that the head finds the same code not to have.
  const stale =
    isFromDocs && keepsCode(before, after, comparison)
      ? dbtFileOf(after, head)?.document.data.origin?.staleColumns
      : [];

  for (const field of fields) {
    const { path, parent, spec } = field;
    if (stale?.includes(path) && !spec.upstream?.length && !spec.untraced && spec.nativeType === undefined) {
      orphaned.absent.add(path);
      continue;
    }
    const headField = headFields.get(path);
    // The project that builds a table has the last word on its columns, whichever other layer still lists them.
    const isUnbuilt = headField && builders.some((layer) => isIn(field, layer) && !isIn(headField, layer));
    if (isUnbuilt || (isGenerated(field) && headField && isDocsOnly(headField))) orphaned.dropped.add(path);
    // A hand-written field inside a generated one, such as a key of a JSON column, is assumed to exist.
    const isInSource = parent !== undefined && !orphaned.absent.has(parent);
    const isLeftover = hasKnownColumns && field.entries.every(({ file }) => isFromDbt(file) && !buildsTable(file));
    if (hasSource && (isDocsOnly(field) || isLeftover) && !isInSource) orphaned.absent.add(path);
  }
  return orphaned;
}

/**
 * Whether a dataset is only documented in the head. That is so when the project that built it has dropped it, or when it
 * has lost its last generated file, unless its hand-written file takes it over with a platform or a column type.
 */
function isOrphaned(before: Dataset, after: Dataset, { base, head }: Comparison): boolean {
  const declares = ({ layer, document: { data } }: EntityFile<'dataset'>): boolean =>
    layer !== HAND_WRITTEN && (data.platform !== undefined || Boolean(data.fields?.length));
  const old = filesOf(before, base);
  // Another project's source, or a warehouse import, goes on listing a table that is no longer built.
  const isLeftover = (file: EntityFile<'dataset'>): boolean =>
    old.some(buildsTable) &&
    old.some((other) => other.layer === file.layer && !buildsTable(other)) &&
    !buildsTable(file);
  const { written = [], generated = [] } = Object.groupBy(filesOf(after, head), ({ layer }) =>
    layer === HAND_WRITTEN ? 'written' : 'generated',
  );
  return (
    old.some(declares) &&
    generated.every(isLeftover) &&
    written.every(({ document }) => document.data.platform === undefined) &&
    [...stackFields(written).values()].every((field) => field.parent !== undefined || isDocsOnly(field))
  );
}

function handWritten(dataset: Dataset, catalog: Catalog): DatasetSpec | undefined {
  return filesOf(dataset, catalog).find(({ layer }) => layer === HAND_WRITTEN)?.document.data;
}

function isIn({ entries }: LayeredField, layer: string): boolean {
  return entries.some(({ file }) => file.layer === layer);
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
