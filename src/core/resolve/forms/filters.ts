import picomatch from 'picomatch';
import { type Labelled, TIERS } from '../../format/common.ts';
import type { Condition, Criterion, FormSpec } from '../../format/form.ts';
import { FORM_KINDS, type Kind, kindHas } from '../../model/kinds.ts';
import { keyOf, parseReference } from '../../model/reference.ts';
import { compareText } from '../../model/text.ts';
import { type Directory, oneOf, targetOf } from '../directory.ts';
import type { Outline } from '../entity.ts';
import type { Layered } from '../layers.ts';
import { allowedValuesOf, canonicalValue, type Property } from '../property-values.ts';
import { resolveEntity } from '../resolve-entity.ts';

/** Something about an asset that a filter can test. */
export interface FilterField {
  /** The asset's values. Those of a field that has `kinds` are written `kind:id`. */
  read(asset: Outline, directory: Directory): readonly (string | undefined)[];
  /** The kinds that its values name. */
  readonly kinds?: readonly Kind[];
  /** How its values are looked up, when that is more than a list of `kinds`. */
  readonly refersTo?: string;
  /** The only values that it can have. */
  readonly choices?: readonly string[];
  /** Normalizes a value, so that values that mean the same compare as equal. */
  readonly normalize?: (value: string) => string;
  /** Whether the values that it must equal are globs. */
  readonly takesGlobs?: true;
  readonly property?: Property;
}

export const PROPERTY_PREFIX = 'properties.';

function naming(kind: Kind, ids: FilterField['read']): FilterField {
  return { kinds: [kind], read: (asset, directory) => ids(asset, directory).map((id) => id && keyOf({ kind, id })) };
}

function layersOf(asset: Outline, directory: Directory): Layered {
  return directory.entities.get(keyOf(asset)) as Layered;
}

// As in DataHub, a label on a column counts for its table.
function labels(kind: Kind, key: 'tags' | 'terms'): FilterField {
  return naming(kind, (asset, directory) => {
    const fields = [...directory.fieldsOf(layersOf(asset, directory)).values()];
    return [...asset[key], ...fields.flatMap(({ spec }) => directory.ids(spec[key], kind))];
  });
}

/**
 * The file that an asset was imported from. One that has none is defined by its files in the catalog. Each of those
 * counts, so that describing a crawled dataset by hand does not change which filters match it.
 */
function definingFiles(asset: Outline, directory: Directory): string[] {
  const { files } = layersOf(asset, directory) as Layered<'dataset'>;
  const imported = files.map(({ document }) => document.data.origin?.path).findLast(Boolean);
  return imported ? [imported] : files.map(({ file }) => file);
}

export const FILTER_FIELDS: ReadonlyMap<string, FilterField> = new Map<string, FilterField>([
  ['kind', { read: ({ kind }) => [kind], choices: FORM_KINDS }],
  ['id', { read: (asset) => [keyOf(asset)], kinds: FORM_KINDS, refersTo: 'formSubject' }],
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
  ['container', naming('container', ({ container, parent }) => [container ?? parent])],
  ['tag', labels('tag', 'tags')],
  ['term', labels('glossaryTerm', 'terms')],
  ['owner', { read: ({ owners }) => owners.map(keyOf), kinds: ['team', 'person'] }],
  ['path', { read: definingFiles, takesGlobs: true }],
]);

/** Undefined when a filter has no such field. */
export function filterField(name: string, directory: Directory): FilterField | undefined {
  if (!name.startsWith(PROPERTY_PREFIX)) return FILTER_FIELDS.get(name);
  const property = directory.find(name.slice(PROPERTY_PREFIX.length), oneOf('structuredProperty'));
  return property && propertyField(resolveEntity(property, directory) as Property, directory);
}

function propertyField(property: Property, directory: Directory): FilterField {
  return {
    read: (asset) => valuesOf(asset, property),
    choices: property.allowedValues?.length ? allowedValuesOf(property).map(({ value }) => value) : undefined,
    normalize: (value) => canonicalValue(property, value, { directory }),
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
  compile(values: readonly string[], field: FilterField, directory: Directory): Test;
}

type Relatives = (entity: Layered, directory: Directory) => Iterable<Layered>;

function exact(words: ConditionSpec['words'], ...relatives: Relatives[]): ConditionSpec {
  return {
    takes: 'exact',
    words,
    compile(values, { kinds, refersTo = kinds?.join(' '), takesGlobs, normalize = String }, directory) {
      if (takesGlobs) return matchingGlobs(values);
      const target = refersTo === undefined ? undefined : targetOf(refersTo, 'form');
      const named = target && values.flatMap((value) => directory.find(value, target) ?? []);
      const family = named?.flatMap((entity) =>
        entity.kind === 'domain' || entity.kind === 'container'
          ? [entity, ...relatives.flatMap((of) => [...of(entity, directory)])]
          : entity,
      );
      const wanted = new Set(family?.map(keyOf) ?? values.map(normalize));
      return (found) => found.some((value) => wanted.has(normalize(value)));
    },
  };
}

// Negation belongs to the criterion, and a path is spelled the same on every system.
const GLOB_OPTIONS = { dot: true, nonegate: true, noextglob: true, windows: false };
/** No file system allows a longer path. */
const LONGEST_GLOB = 4096;

function matchingGlobs(values: readonly string[]): Test {
  const globs = values
    .filter((glob) => glob !== '' && glob.length <= LONGEST_GLOB)
    // picomatch would read the folder "marts (old)" as a regular expression's group.
    .map((glob) => glob.normalize('NFC').replace(/(?<!\\)[()|]/g, '\\$&'));
  const isMatch = picomatch(globs, GLOB_OPTIONS);
  return (found) => found.some((path) => isMatch(path.normalize('NFC')));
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

function parentOf({ kind, spec }: Layered, directory: Directory): Layered | undefined {
  return directory.find(spec.parent, oneOf(kind));
}

// Iterating a Set also visits the items added meanwhile, once each, so these follow any chain and end on a cycle.
const ancestors: Relatives = (entity, directory) => {
  const reached = new Set([entity]);
  for (const child of reached) reached.add(parentOf(child, directory) ?? child);
  return reached;
};

const descendants: Relatives = (entity, directory) => {
  const sameKind = [...directory.entities.values()].filter(({ kind }) => kind === entity.kind);
  const children = Map.groupBy(sameKind, (child) => parentOf(child, directory));
  const reached = new Set([entity]);
  for (const parent of reached) for (const child of children.get(parent) ?? []) reached.add(child);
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

export type Filter = FormSpec['filter'];

/** A criterion with its defaults filled in. */
export type FullCriterion = Required<Criterion>;

/** A filter, in its short or long form, as an OR of ANDs. With no filter there are no groups, so nothing matches. */
export function criteriaOf(filter: Filter): FullCriterion[][] {
  if (filter === undefined) return [];
  if (Array.isArray(filter)) return filter.map(({ all }) => all.map(withDefaults));
  return [Object.entries(filter).map(([field, values]) => withDefaults({ field, values: [values].flat() }))];
}

function withDefaults({ field, condition = 'EQUAL', values = [], negated = false }: Criterion): FullCriterion {
  return { field, condition, values, negated };
}

/** Whether an asset matches a filter. It needs no resolved catalog, as `defaults` are applied before there is one. */
export function compileFilter(filter: Filter, directory: Directory): (asset: Outline) => boolean {
  const groups = criteriaOf(filter).map((group) => [
    ...(group.some(namesKind) ? [] : [isMatchedUnasked]),
    ...group.map((criterion) => compileCriterion(criterion, directory)),
  ]);
  return (asset) => groups.some((tests) => tests.every((test) => test(asset)));
}

/** Whether a criterion says which kinds are wanted. "Not an ML model" does not ask for dashboards. */
function namesKind({ field, condition, negated }: FullCriterion): boolean {
  if (negated) return false;
  return CONDITIONS[condition].takes === 'exact'
    ? field === 'kind' || field === 'id'
    : field === 'kind' && condition === 'IEQUAL';
}

function isMatchedUnasked({ kind }: Outline): boolean {
  return kindHas(kind, 'isAsset') && !kindHas(kind, 'isOptIn');
}

function compileCriterion(criterion: FullCriterion, directory: Directory): (asset: Outline) => boolean {
  const field = filterField(criterion.field, directory);
  // An unknown field is reported by a rule, and negating it must not match everything meanwhile.
  if (!field) return () => false;
  const test = CONDITIONS[criterion.condition].compile(criterion.values, field, directory);
  return (asset) =>
    test(field.read(asset, directory).filter((value): value is string => !!value)) !== criterion.negated;
}
