import { keyOf, withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Dataset, type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import { Pairing, type Trait } from './pair.ts';
import { wording } from './same.ts';

/** Fewer names than this, such as `id` and `created_at`, are shared by unrelated tables. */
const TELLING_FIELDS = 3;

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
  linkBy((entity) => 'github' in entity && entity.github);
  linkBy((entity) => `${wording(entity.description)}${fieldNames(entity).join(' ')}`, isTelling);
  linkBy(({ description }) => wording(description), sharesFields);
  linkBy(({ name, id }) => name !== id && name, sharesFields);
  linkBy((entity) => fieldNames(entity).length >= TELLING_FIELDS && fieldNames(entity).join(' '));
  linkBy((entity, side) => !isAsset(entity) && JSON.stringify({ ...catalogs[side].layersOf(entity).spec, id: '' }));

  // A generated view follows the dataset that it is made from.
  for (const view of base.all('dataset')) {
    const source = sourceOfView(view, base);
    const heir = source && pairing.successorOf(source);
    if (heir) pairing.link(view, head.get('dataset', heir.id + view.id.slice(source.id.length)));
  }
  return pairing;
}

/** For a generated view or aggregate, the dataset that gives rise to it. */
export function sourceOfView(entity: Entity, catalog: Catalog): Dataset | undefined {
  const isView = entity.kind === 'dataset' && entity.origin && isDerived(catalog.layersOf(entity));
  return isView ? catalog.get('dataset', entity.origin?.id) : undefined;
}

// A friendly name that no file defines says nothing that its fields do not.
function comparable({ entities }: Catalog): Entity[] {
  return entities.filter(({ kind, files }) => kind !== 'friendlyField' || files.length > 0);
}

function fieldNames(entity: Entity): string[] {
  return entity.kind === 'dataset' ? entity.fields.map(({ name }) => name).sort() : [];
}

function isTelling({ description }: Entity): boolean {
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
  pairing.linkBy(({ description, type }) => description.trim() && `${type} ${wording(description)}`);

  // Each field comes after the one that holds it, so a rename passes all the way down.
  const holders = new Map(before.fields.map((field) => [field.name, field]));
  for (const field of before.fields) {
    const holder = holders.get(field.parent ?? '');
    const heir = holder && pairing.successorOf(holder);
    if (heir) pairing.link(field, byName.get(withField(before.id, heir.name + field.name.slice(holder.name.length))));
  }
  return pairing;
}
