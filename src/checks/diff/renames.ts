import { keyOf, withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Dataset, type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import { normalizeSpace } from './same.ts';

/** Field names identify a table only from this many on: unrelated tables share `id` and `created_at`. */
const FEWEST_FIELDS_TO_MATCH = 3;

export function pairEntities(base: Catalog, head: Catalog): Pairing<Entity> {
  const catalogs = { before: base, after: head };
  const pairing = new Pairing(comparable(base), comparable(head), keyOf);
  const linkBy = (trait: Trait<Entity>, isPlausible?: (before: Entity, after: Entity) => boolean): void =>
    pairing.linkBy((entity, side) => {
      const value = !isDerived(catalogs[side].layersOf(entity)) && trait(entity, side);
      return value && `${entity.kind} ${value}`;
    }, isPlausible);

  linkBy(({ urn }) => urn);
  linkBy((entity) => entity.kind === 'dataset' && entity.origin?.id && `${entity.origin.tool} ${entity.origin.id}`);
  linkBy(({ files }) => files.join('\n'));
  linkBy((entity) => entity.kind === 'dataset' && entity.origin?.digest, sharesFields);
  linkBy((entity) => 'github' in entity && entity.github);
  linkBy((entity) => `${normalizeSpace(entity.description)}${fieldNames(entity).join(' ')}`, hasDescription);
  linkBy(({ description }) => normalizeSpace(description), sharesFields);
  linkBy(({ name, id }) => name !== id && name, sharesFields);
  linkBy((entity) => fieldNames(entity).length >= FEWEST_FIELDS_TO_MATCH && fieldNames(entity).join(' '));
  linkBy((entity, side) => !isAsset(entity) && JSON.stringify({ ...catalogs[side].layersOf(entity).spec, id: '' }));

  // A generated view follows the dataset that it is made from.
  for (const view of base.all('dataset')) {
    const source = sourceOfView(view, base);
    const successor = source && pairing.successorOf(source);
    if (successor) pairing.link(view, head.get('dataset', successor.id + view.id.slice(source.id.length)));
  }
  return pairing;
}

/** For a generated view or aggregate, the dataset that it is generated from. */
export function sourceOfView(entity: Entity, catalog: Catalog): Dataset | undefined {
  const isView = entity.kind === 'dataset' && entity.origin && isDerived(catalog.layersOf(entity));
  return isView ? catalog.get('dataset', entity.origin?.id) : undefined;
}

// A friendly field without a file is skipped, because any change to it is reported on the fields that use it.
function comparable({ entities }: Catalog): Entity[] {
  return entities.filter(({ kind, files }) => kind !== 'friendlyField' || files.length > 0);
}

function fieldNames(entity: Entity): string[] {
  return entity.kind === 'dataset' ? entity.fields.map(({ name }) => name).sort() : [];
}

function hasDescription({ description }: Entity): boolean {
  return description.trim() !== '';
}

function sharesFields(before: Entity, after: Entity): boolean {
  const [old, now] = [fieldNames(before), new Set(fieldNames(after))];
  return old.filter((name) => now.has(name)).length * 2 >= old.length;
}

export function pairFields(before: Dataset, after: Dataset): Pairing<Field> {
  const pairing = new Pairing(before.fields, after.fields, ({ name }) => name);
  if (!pairing.isOpen) return pairing;
  const byName = new Map(after.fields.map((field) => [withField(before.id, field.name), field]));
  for (const field of before.fields) pairing.link(field, byName.get(field.deprecation?.replacement ?? ''));
  pairing.linkBy(({ name }) => name.toLowerCase().replace(/[_ -]/g, ''));
  pairing.linkBy(({ friendly }) => friendly);
  pairing.linkBy(({ upstream, computed }) => !computed && upstream.join(' '));
  pairing.linkBy(({ description, type }) => description.trim() && `${type} ${normalizeSpace(description)}`);

  // Renaming a field renames the fields inside it. Parents come first in the list, so this works at any depth.
  const baseFields = new Map(before.fields.map((field) => [field.name, field]));
  for (const field of before.fields) {
    const parent = baseFields.get(field.parent ?? '');
    const successor = parent && pairing.successorOf(parent);
    if (successor)
      pairing.link(field, byName.get(withField(before.id, successor.name + field.name.slice(parent.name.length))));
  }
  return pairing;
}

/** Something in the base and what it has become. One of the two is missing when it was added or removed. */
export type Pair<T> =
  | { readonly before: T; readonly after: T }
  | { readonly before: T; readonly after?: undefined }
  | { readonly before?: undefined; readonly after: T };

/** A value that an item would keep when renamed, such as its description. Empty when the item has none. */
type Trait<T> = (item: T, side: 'before' | 'after') => string | false | undefined;

/** Matches two lists: by name, and then by each trait in turn. */
export class Pairing<T> {
  readonly #before: readonly T[];
  readonly #after: readonly T[];
  readonly #successors = new Map<T, T>();
  readonly #predecessors = new Map<T, T>();

  constructor(before: readonly T[], after: readonly T[], nameOf: (item: T) => string) {
    this.#before = before;
    this.#after = after;
    const named = new Map(after.map((item) => [nameOf(item), item]));
    for (const item of before) this.link(item, named.get(nameOf(item)));
  }

  /** Whether something was removed and something added, so that one could be the other. */
  get isOpen(): boolean {
    return this.#successors.size < Math.min(this.#before.length, this.#after.length);
  }

  successorOf(item: T): T | undefined {
    return this.#successors.get(item);
  }

  predecessorOf(item: T): T | undefined {
    return this.#predecessors.get(item);
  }

  /** Pairs the two, unless either already has a partner. */
  link(before: T, after: T | undefined): void {
    if (after === undefined || this.#successors.has(before) || this.#predecessors.has(after)) return;
    this.#successors.set(before, after);
    this.#predecessors.set(after, before);
  }

  /**
   * Reports a rename when a removed item and an added item share a value that no other item has. Ten fields that are
   * all described as "TODO" are not paired.
   */
  linkBy(trait: Trait<T>, isPlausible: (before: T, after: T) => boolean = () => true): void {
    if (!this.isOpen) return;
    const candidates = Map.groupBy(this.#after, (item) => trait(item, 'after'));
    for (const [value, [item, ...others]] of Map.groupBy(this.#before, (item) => trait(item, 'before'))) {
      const [successor, ...otherCandidates] = candidates.get(value) ?? [];
      if (value && item && successor && others.length + otherCandidates.length === 0 && isPlausible(item, successor))
        this.link(item, successor);
    }
  }

  /** The removed items, followed by the others in the head's order. */
  pairs(): Pair<T>[] {
    return [
      ...this.#before.filter((item) => !this.#successors.has(item)).map((before) => ({ before })),
      ...this.#after.map((after) => ({ before: this.#predecessors.get(after), after }) as Pair<T>),
    ];
  }
}
