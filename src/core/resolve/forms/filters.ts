import { type Labelled, TIERS } from '../../format/common.ts';
import type { Kind } from '../../model/kinds.ts';
import { keyOf } from '../../model/reference.ts';
import type { Catalog } from '../catalog.ts';
import type { Asset } from '../entity.ts';
import { allowedValuesOf, canonicalValue, type Property } from '../property-values.ts';

/** Something about an asset that a filter can test. */
export interface FilterField {
  /** The asset's values. Those of a field that has `kinds` are written `kind:id`. */
  read(asset: Asset): readonly (string | undefined)[];
  /** The kinds that its values name. */
  readonly kinds?: readonly Kind[];
  /** The only values that it can have. */
  readonly choices?: readonly string[];
  /** Gives equal values one spelling. */
  readonly normalize?: (value: string) => string;
  readonly property?: Property;
}

export const PROPERTY_PREFIX = 'properties.';

function naming(kind: Kind, ids: (asset: Asset) => readonly (string | undefined)[]): FilterField {
  return { kinds: [kind], read: (asset) => ids(asset).map((id) => id && keyOf({ kind, id })) };
}

// As in DataHub, a label on a column counts for its table.
function labels(asset: Asset, key: 'tags' | 'terms'): string[] {
  return [asset, ...(asset.kind === 'dataset' ? asset.fields : [])].flatMap((labelled) => labelled[key]);
}

export const FILTER_FIELDS: ReadonlyMap<string, FilterField> = new Map<string, FilterField>([
  ['kind', { read: ({ kind }) => [kind], choices: ['dataset', 'mlModel'] }],
  ['id', { read: (asset) => [keyOf(asset)], kinds: ['dataset', 'mlModel'] }],
  ['name', { read: ({ name }) => [name] }],
  ['description', { read: ({ description }) => [description.trim()] }],
  [
    'platform',
    { read: ({ platform }) => [platform], normalize: (value) => value.replace(/^urn:li:dataPlatform:/, '') },
  ],
  ['platformInstance', { read: ({ platformInstance }) => [platformInstance] }],
  ['environment', { read: ({ environment }) => [environment] }],
  ['subtype', { read: ({ subtype }) => [subtype] }],
  ['tier', { read: ({ tier }) => [tier], choices: TIERS }],
  ['domain', naming('domain', ({ domain }) => [domain])],
  ['container', naming('container', ({ container }) => [container])],
  ['tag', naming('tag', (asset) => labels(asset, 'tags'))],
  ['term', naming('glossaryTerm', (asset) => labels(asset, 'terms'))],
  ['owner', { read: ({ owners }) => owners.map(keyOf), kinds: ['team', 'person'] }],
]);

/** Undefined when a filter has no such field. */
export function filterField(name: string, catalog: Catalog): FilterField | undefined {
  if (!name.startsWith(PROPERTY_PREFIX)) return FILTER_FIELDS.get(name);
  const id = catalog.directory.id(name.slice(PROPERTY_PREFIX.length), 'structuredProperty');
  const property = catalog.get('structuredProperty', id);
  return property && propertyField(property, catalog);
}

function propertyField(property: Property, catalog: Catalog): FilterField {
  return {
    read: (asset) => valuesOf(asset, property),
    choices: property.allowedValues?.length ? allowedValuesOf(property).map(({ value }) => value) : undefined,
    normalize: (value) => canonicalValue(property, value, catalog),
    property,
  };
}

/** What an entity or a field has for a property, without blanks. */
export function valuesOf({ properties = {} }: Labelled, { id }: Property): string[] {
  const written = Object.hasOwn(properties, id) ? properties[id] : undefined;
  return [written ?? []].flat().filter((value) => value.trim() !== '');
}
