import { type Labelled, TIERS } from '../../format/common.ts';
import type { Condition, Criterion, FormSpec } from '../../format/form.ts';
import { ASSET_KINDS, type Kind } from '../../model/kinds.ts';
import { keyOf, parseReference } from '../../model/reference.ts';
import { compareText } from '../../model/text.ts';
import type { Catalog } from '../catalog.ts';
import { oneOf } from '../directory.ts';
import type { Asset, Entity } from '../entity.ts';
import { allowedValuesOf, canonicalValue, type Property } from '../property-values.ts';

/** Something about an asset that a filter can test. */
export interface FilterField {
  /** The asset's values. Those of a field that has `kinds` are written `kind:id`. */
  read(asset: Asset): readonly (string | undefined)[];
  /** The kinds that its values name. */
  readonly kinds?: readonly Kind[];
  /** The only values that it can have. */
  readonly choices?: readonly string[];
  /** Normalizes a value, so that values that mean the same compare as equal. */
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
  ['kind', { read: ({ kind }) => [kind], choices: ASSET_KINDS }],
  ['id', { read: (asset) => [keyOf(asset)], kinds: ASSET_KINDS }],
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

/** Whether the values that an asset has for a field meet a condition. */
type Test = (found: readonly string[]) => boolean;

interface ConditionSpec {
  /** What it does with a criterion's values: compares them whole, as text, or in order, or takes none. */
  readonly takes: 'exact' | 'text' | 'bound' | 'nothing';
  /** How it reads after the field's name, plain and negated. */
  readonly words: readonly [plain: string, negated: string];
  compile(values: readonly string[], field: FilterField, catalog: Catalog): Test;
}

type Relatives = (entity: Entity, catalog: Catalog) => Iterable<Entity>;

function exact(words: ConditionSpec['words'], ...relatives: Relatives[]): ConditionSpec {
  return {
    takes: 'exact',
    words,
    compile(values, { kinds, normalize = String }, catalog) {
      const named = kinds && values.flatMap((value) => catalog.locate(value, oneOf(...kinds))?.entity ?? []);
      const family = named?.flatMap((entity) =>
        entity.kind === 'domain' || entity.kind === 'container'
          ? [entity, ...relatives.flatMap((of) => [...of(entity, catalog)])]
          : entity,
      );
      const wanted = new Set(family?.map(keyOf) ?? values.map(normalize));
      return (found) => found.some((value) => wanted.has(normalize(value)));
    },
  };
}

function text(words: ConditionSpec['words'], holds: (found: string, wanted: string) => boolean): ConditionSpec {
  return {
    takes: 'text',
    words,
    compile(values, field) {
      const wanted = values.map((value) => value.trim().toLowerCase());
      return (found) =>
        found.some((value) => wanted.some((part) => holds(comparableText(value, field).toLowerCase(), part)));
    },
  };
}

function bound(relation: string, holds: (order: number) => boolean): ConditionSpec {
  return {
    takes: 'bound',
    words: [`is ${relation}`, `is not ${relation}`],
    compile([limit], field) {
      if (limit === undefined) return () => false;
      const order = (value: string): number =>
        field.property?.type === 'number'
          ? Number(value) - Number(limit)
          : compareText(comparableText(value, field), limit);
      return (found) => found.some((value) => holds(order(value)));
    },
  };
}

/** Text conditions compare a reference by its id, without the kind. */
function comparableText(value: string, { kinds }: FilterField): string {
  return kinds ? parseReference(value).name : value;
}

const ancestors: Relatives = (entity, catalog) => catalog.ancestorsOf(entity);

const descendants: Relatives = (entity, catalog) => {
  const reached = new Set([entity]);
  for (const parent of reached) for (const child of catalog.referrers(parent, 'parent')) reached.add(child);
  return reached;
};

/** DataHub's conditions, with the meanings that its search gives them. */
export const CONDITIONS: Readonly<Record<Condition, ConditionSpec>> = {
  EQUAL: exact(['is', 'is not']),
  IN: exact(['is', 'is not']),
  IEQUAL: text(['is, ignoring case,', 'is not, ignoring case,'], (found, wanted) => found === wanted),
  CONTAIN: text(['contains', 'does not contain'], (found, wanted) => found.includes(wanted)),
  START_WITH: text(['starts with', 'does not start with'], (found, wanted) => found.startsWith(wanted)),
  END_WITH: text(['ends with', 'does not end with'], (found, wanted) => found.endsWith(wanted)),
  GREATER_THAN: bound('over', (order) => order > 0),
  GREATER_THAN_OR_EQUAL_TO: bound('at least', (order) => order >= 0),
  LESS_THAN: bound('under', (order) => order < 0),
  LESS_THAN_OR_EQUAL_TO: bound('at most', (order) => order <= 0),
  EXISTS: { takes: 'nothing', words: ['is set', 'is not set'], compile: () => (found) => found.length > 0 },
  IS_NULL: { takes: 'nothing', words: ['is not set', 'is set'], compile: () => (found) => found.length === 0 },
  DESCENDANTS_INCL: exact(['is at or below', 'is not at or below'], descendants),
  ANCESTORS_INCL: exact(['is at or above', 'is not at or above'], ancestors),
  RELATED_INCL: exact(['is at, above or below', 'is not at, above or below'], ancestors, descendants),
};

/** A criterion with its defaults filled in. */
export type FullCriterion = Required<Criterion>;

/** A filter, in its short or long form, as an OR of ANDs. With no filter there are no groups, so nothing matches. */
export function criteriaOf(filter: FormSpec['filter']): FullCriterion[][] {
  if (filter === undefined) return [];
  if (Array.isArray(filter)) return filter.map(({ all }) => all.map(withDefaults));
  return [Object.entries(filter).map(([field, values]) => withDefaults({ field, values: [values].flat() }))];
}

function withDefaults({ field, condition = 'EQUAL', values = [], negated = false }: Criterion): FullCriterion {
  return { field, condition, values, negated };
}
