import { keyOf } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Dataset, type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import { type LayeredField, stackFields } from '../../core/resolve/layers.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import type { ChangeType, Difference, FoundChange } from './change.ts';
import { type Comparison, docsOf, isUnreadable } from './comparison.ts';
import { differingKeys } from './keys.ts';
import { type Pair, sourceOfView } from './renames.ts';
import { isSame } from './same.ts';

/** All else about a generated view is a copy of what its dataset says. */
const OF_VIEWS: readonly ChangeType[] = ['added', 'removed', 'renamed', 'retyped'];

/** Every difference: those of catalog.yaml, then those of each entity, followed by its fields'. */
export function* findChanges(comparison: Comparison): Generator<FoundChange> {
  const { base, head } = comparison;
  for (const key of differingKeys(comparison, 'catalog', base.config, head.config)) {
    yield { ...ofKey(key, base.config, head.config), change: 'changed', inherited: false };
  }
  for (const entities of comparison.pairs) {
    const { before, after } = entities;
    const entity = after ?? before;
    const isView = sourceOfView(entity, after ? head : base) !== undefined;
    let inherited: boolean | undefined;
    for (const found of changesOf(entities, comparison)) {
      inherited ??= before && after ? !comparison.isEdited(before, after) : entity.files.length === 0;
      // An entity whose id is its file's name is renamed without a word of it changing.
      const isOwnRename = found.change === 'renamed' && !found.fields && !isView;
      if (!isView || !inherited || OF_VIEWS.includes(found.change))
        yield { ...found, entities, inherited: inherited && !isOwnRename };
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
  if (before.kind === 'dataset' && after.kind === 'dataset' && isLeftOver(before, after, comparison))
    return yield* changesOfLeftover(before, after, comparison);
  for (const key of differingKeys(comparison, before.kind, before, after)) {
    if (!isDefault(key, before, after, comparison)) yield ofEntityKey(key, before, after);
  }
  if (docsOf(before, base) !== docsOf(after, head)) yield { change: 'redescribed', key: 'docs', breaking: false };

  if (before.kind === 'dataset' && after.kind === 'dataset') yield* changesOfFields(before, after, comparison);
}

/** One removal stands for all that went with the source. What people's file newly says is still told, and judged. */
function* changesOfLeftover(before: Dataset, after: Dataset, comparison: Comparison): Generator<Difference> {
  yield { change: 'removed', breaking: true };
  const { spec } = comparison.head.layersOf(after);
  const written =
    comparison.base.layersOf(before).files.find(({ layer }) => layer === HAND_WRITTEN)?.document.data ?? {};
  for (const key of differingKeys(comparison, 'dataset', before, after)) {
    if (!isSame(Reflect.get(written, key), Reflect.get(spec, key)))
      yield { ...ofEntityKey(key, before, after), breaking: false };
  }
}

function* changesOfFields(
  before: Dataset,
  after: Dataset,
  comparison: Comparison,
): Generator<Omit<FoundChange, 'inherited'>> {
  const { dropped, absent } = leftoversOf(before, after, comparison);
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

/** Whether a key differs only because it is worked out from others. */
function isDefault(key: string, before: Entity, after: Entity, { base, head }: Comparison): boolean {
  if (key === 'name') return before.name === before.id && after.name === after.id;
  return key === 'urn' && base.layersOf(before).spec.urn === undefined && head.layersOf(after).spec.urn === undefined;
}

// The id stands for the name on the platform, unless a qualified name or a kept URN says that this has not moved.
function movesData(before: Entity, after: Entity, base: Catalog): boolean {
  if (!isAsset(before) || before.urn === after.urn) return false;
  return (sourceOfView(before, base) ?? before).qualifiedName === undefined;
}

function ofEntityKey(key: string, before: Entity, after: Entity): Difference {
  const difference = ofKey(key, before, after);
  if (key === 'owners') {
    const [old, now] = [before, after].map(({ owners }) => [...new Set(owners.map(keyOf))]);
    return isSame(old, now) ? difference : { ...difference, change: 'reowned', before: old, after: now };
  }
  // Stating one of these for the first time moves nothing.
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
    const difference = ofKey(key, before, after);
    if (key === 'name') yield { ...difference, change: 'renamed', breaking: true };
    else if (key === 'type') yield { ...difference, change: 'retyped', breaking: hasType(before) && hasType(after) };
    else if (key === 'nativeType' || key === 'types') {
      if (!keys.includes('type')) yield { ...difference, change: 'retyped' };
    } else if (isLoosened(key, before, after)) yield { ...difference, change: 'optional', breaking: true };
    else if (!isEchoOfAnother(key, keys)) yield difference;
  }
}

function hasType({ type }: Field): boolean {
  return type !== null && type !== 'null';
}

function isLoosened(key: string, before: Field, after: Field): boolean {
  if (key === 'required') return before.required === true;
  return key === 'nullable' && (before.nullable === false ? after.nullable !== false : after.nullable === true);
}

// A role is worked out from these, unless it is stated.
function isEchoOfAnother(key: string, keys: readonly string[]): boolean {
  return key === 'role' && keys.some((other) => ['name', 'type', 'personal', 'friendly'].includes(other));
}

function ofKey(key: string, old: object, now: object): Difference {
  const [before, after] = [Reflect.get(old, key) ?? null, Reflect.get(now, key) ?? null];
  const isDeprecated = key === 'deprecation' && before === null;
  const change = key === 'description' ? 'redescribed' : isDeprecated ? 'deprecated' : 'changed';
  return { change, key, before, after, breaking: false };
}

/** What people wrote about a column keeps it in the catalog after its source has lost it, but not in the data. */
interface Leftovers {
  /** The paths that a generated layer of the base had, and of which only people's words are left. */
  readonly dropped: ReadonlySet<string>;
  /** The paths that were only words in the base, such as a misspelt one. Nothing can have read them. */
  readonly absent: ReadonlySet<string>;
}

function leftoversOf(before: Dataset, after: Dataset, { base, head }: Comparison): Leftovers {
  const [old, now] = [filesOf(before, base), filesOf(after, head)];
  const leftovers = { dropped: new Set<string>(), absent: new Set<string>() };
  const isKept = old.length === now.length && old.every((file, at) => file.document === now[at]?.document);
  if (isKept || old.every(({ layer }) => layer === HAND_WRITTEN)) return leftovers;

  const [fields, heirs] = [[...stackFields(old).values()], stackFields(now)];
  const hasSource = fields.some(isGenerated);
  for (const field of fields) {
    const heir = heirs.get(field.path);
    if (isGenerated(field) && heir && isOnlyWords(heir)) leftovers.dropped.add(field.path);
    // One inside a generated field, such as a JSON column, is taken to be real.
    const isInSource = field.parent !== undefined && !leftovers.absent.has(field.parent);
    if (hasSource && isOnlyWords(field) && !isInSource) leftovers.absent.add(field.path);
  }
  return leftovers;
}

/** Whether a dataset has lost its last source, and people's file neither says where it is nor gives a column a type. */
function isLeftOver(before: Dataset, after: Dataset, { base, head }: Comparison): boolean {
  const declares = ({ layer, document: { data } }: EntityFile<'dataset'>): boolean =>
    layer !== HAND_WRITTEN && (data.platform !== undefined || Boolean(data.fields?.length));
  const now = filesOf(after, head);
  return (
    filesOf(before, base).some(declares) &&
    now.every(({ layer, document }) => layer === HAND_WRITTEN && document.data.platform === undefined) &&
    [...stackFields(now).values()].every((field) => field.parent !== undefined || isOnlyWords(field))
  );
}

function filesOf(dataset: Dataset, catalog: Catalog): readonly EntityFile<'dataset'>[] {
  return catalog.layersOf(dataset).files;
}

function isGenerated({ entries }: LayeredField): boolean {
  return entries.some(({ file }) => file.layer !== HAND_WRITTEN);
}

function isOnlyWords(field: LayeredField): boolean {
  return !isGenerated(field) && field.entries.every(({ spec }) => spec.type === undefined);
}
