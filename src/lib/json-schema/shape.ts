import type { FieldType } from '../../core/format/field.ts';
import { isSubtype } from '../../core/model/field-types.ts';
import type { JsonSchema, SubSchema } from '../../core/model/json-schema.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';

/** What a schema says of one value, with references and combinations worked out. Its children are still schemas. */
export interface Shape {
  /** Undefined allows every type, and an empty list none. */
  readonly types?: readonly FieldType[] | undefined;
  /** Where no type is stated, those that the other keywords suggest. */
  readonly likelyTypes?: readonly FieldType[] | undefined;
  /** The only values allowed, apart from null. */
  readonly members?: readonly unknown[] | undefined;
  readonly meanings: ReadonlyMap<string, string>;
  readonly notes: Pick<JsonSchema, 'description' | 'deprecated' | 'personal'>;
  readonly properties: ReadonlyMap<string, SubSchema>;
  readonly required: readonly string[];
  readonly items?: SubSchema | undefined;
  readonly values?: SubSchema | undefined;
  /** The schemas that its children come from. A child with the same sources is recursive. */
  readonly sources: readonly JsonSchema[];
}

export const ANYTHING: Shape = { meanings: new Map(), notes: {}, properties: new Map(), required: [], sources: [] };
export const NOTHING: Shape = { ...ANYTHING, types: [] };

/** A value that fits all of `shapes`. Where their notes differ, the earlier wins. */
export function intersection(shapes: readonly Shape[]): Shape {
  const [types, members] = [shapes.flatMap(({ types }) => (types ? [types] : [])), closedLists(shapes)];
  const sets = members.map((list) => new Set(list));
  const likelyTypes = unique(shapes.flatMap((shape) => shape.likelyTypes ?? []));
  return {
    ...merged(shapes, 'allOf'),
    types: types[0] && unique(types.flat()).filter((type) => types.every((list) => allows(list, type))),
    likelyTypes: unlessEmpty(likelyTypes),
    members: members[0]?.filter((member) => sets.every((set) => set.has(member))),
    notes: Object.assign({}, ...shapes.map(({ notes }) => notes).reverse()),
    required: unique(shapes.flatMap(({ required }) => required)),
  };
}

/** A value that fits any of `branches`. */
export function union(branches: readonly Shape[]): Shape {
  const shapes = branches.filter(({ types }) => types?.length !== 0);
  const filled = shapes.filter(({ types }) => !types?.every((type) => type === 'null'));
  const objects = shapes.filter(({ types }) => types?.includes('object') ?? true).map((it) => new Set(it.required));
  const members = closedLists(filled);
  return {
    ...merged(shapes, 'anyOf'),
    types: allOrNone(shapes.map(({ types }) => types)),
    likelyTypes: allOrNone(shapes.map(({ types, likelyTypes }) => types ?? likelyTypes)),
    members: members.length === filled.length ? unique(members.flat()) : undefined,
    notes: { ...sharedNotes(filled), ...(shapes.some(({ notes }) => notes.personal) && { personal: true }) },
    required: [...(objects[0] ?? [])].filter((key) => objects.every((required) => required.has(key))),
  };
}

/** The types other than null, without those that are a subtype of another in the list. */
export function valueTypes(types: readonly FieldType[]): FieldType[] {
  return types.filter((type) => type !== 'null' && !types.some((other) => isSubtype(type, other)));
}

export function combine(
  keyword: 'allOf' | 'anyOf',
  schemas: readonly (SubSchema | undefined)[],
): SubSchema | undefined {
  const parts = unique(schemas.filter((schema) => schema !== undefined));
  return parts.length > 1 ? { [keyword]: parts } : parts[0];
}

export function unique<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

function merged(shapes: readonly Shape[], keyword: 'allOf' | 'anyOf'): Omit<Shape, 'notes' | 'required'> {
  const combined = (schemas: readonly (SubSchema | undefined)[]): SubSchema | undefined => combine(keyword, schemas);
  const properties = shapes.flatMap((shape) => [...shape.properties]);
  const byKey = Map.groupBy(properties, ([key]) => key);
  return {
    meanings: new Map(shapes.flatMap(({ meanings }) => [...meanings])),
    properties: new Map(Array.from(byKey, ([key, all]) => [key, combined(all.map(([, schema]) => schema)) ?? true])),
    items: combined(shapes.map(({ items }) => items)),
    values: combined(shapes.map(({ values }) => values)),
    sources: unique(shapes.flatMap(({ sources }) => sources)),
  };
}

function sharedNotes(shapes: readonly Shape[]): Shape['notes'] {
  // The comment on one member of an enum does not describe the field.
  const isEnum = shapes.length > 1 && shapes.some(({ meanings }) => meanings.size > 0);
  const descriptions = unique(shapes.map(({ notes }) => notes.description));
  const description = isEnum && descriptions.length > 1 ? undefined : descriptions.find(Boolean);
  const deprecated = shapes.every(({ notes }) => notes.deprecated) && shapes[0]?.notes.deprecated;
  return { ...(description && { description }), ...(deprecated && { deprecated }) };
}

function allows(types: readonly FieldType[], type: FieldType): boolean {
  return types.some((allowed) => allowed === type || isSubtype(type, allowed));
}

function closedLists(shapes: readonly Shape[]): (readonly unknown[])[] {
  return shapes.flatMap(({ members }) => (members ? [members] : []));
}

function allOrNone(lists: readonly (readonly FieldType[] | undefined)[]): FieldType[] | undefined {
  return lists.includes(undefined) ? undefined : unique(lists.flatMap((list) => list ?? []));
}
