import type { FieldSpec, FieldType } from '../../core/format/field.ts';
import { InputError } from '../../core/model/errors.ts';
import { formatFieldPath, joinFieldPaths, type Step } from '../../core/model/field-path.ts';
import type { JsonSchema, SubSchema } from '../../core/model/json-schema.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { formatNumber, quote } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { fragmentKeys, valueAt } from './pointer.ts';
import { ANYTHING, combine, intersection, NOTHING, type Shape, union, unique, valueTypes } from './shape.ts';

/** Every field of a self-contained schema by its full path, each before its children. */
export function flattenSchema(schema: JsonSchema): FieldSpec[] {
  const reader = new ShapeReader(schema);
  const fields: FieldSpec[] = [];

  function listChildren(holder: Shape, parent: string, outer: readonly Shape[]): void {
    const holders = [...outer, holder];
    const required = new Set(holder.required);
    for (const [step, child] of childrenOf(holder)) {
      const shape = reader.read(child);
      if (shape.types?.length === 0) continue;
      if (outer.length >= LIMITS.recordDepth) throw pastLimit(LIMITS.recordDepth, 'levels');
      const name = joinFieldPaths(parent, formatFieldPath([step]));
      const recursive = holders.some((other) => hasSameChildren(shape, other));
      const field: FieldSpec = {
        name,
        ...typeOf(shape),
        ...(typeof step === 'object' && required.has(step.key) && { required: true }),
        ...(recursive && { recursive }),
        ...meaningOf(shape),
      };
      // `items[]` would only say that `items[].sku` is inside an object.
      const isMerelyHolder = step === 'items' && field.type === 'object' && shape.properties.size > 0;
      if (!isMerelyHolder || recursive || field.nullable || field.personal) fields.push(field);
      if (fields.length > LIMITS.fieldsPerDataset) throw pastLimit(LIMITS.fieldsPerDataset, 'fields');
      if (!recursive) listChildren(shape, name, holders);
    }
  }

  listChildren(reader.read(schema), '', []);
  return fields;
}

function childrenOf({ types, properties, items, values }: Shape): [Step, SubSchema][] {
  const [isObject, isArray] = (['object', 'array'] as const).map((type) => types?.includes(type) ?? true);
  const children: [Step, SubSchema][] = isObject ? [...properties].map(([key, schema]) => [{ key }, schema]) : [];
  if (isArray && items) children.push(['items', items]);
  if (isObject && values) children.push(['values', values]);
  return children;
}

function hasSameChildren({ sources }: Shape, other: Shape): boolean {
  return (
    sources.length > 0 &&
    sources.length === other.sources.length &&
    other.sources.includes(sources[0] as JsonSchema) &&
    new Set(sources).isSubsetOf(new Set(other.sources))
  );
}

function typeOf(shape: Shape): Pick<FieldSpec, 'type' | 'types' | 'nullable'> {
  const allowed = shape.types ?? shape.likelyTypes;
  if (!allowed) return { type: 'mixed' };
  const isMap = shape.properties.size === 0 && shape.values !== undefined;
  const types = valueTypes(allowed).map((type) => (type === 'object' && isMap ? 'map' : type));
  return {
    ...(types.length > 1 ? { type: 'mixed', types } : { type: types[0] ?? 'null' }),
    ...(allowed.includes('null') && { nullable: true }),
  };
}

function meaningOf({
  notes: { description, personal, deprecated },
  members = [],
  meanings,
}: Shape): Partial<FieldSpec> {
  const values = [...meanings].filter(([, meaning]) => meaning !== description);
  const isEnum = members.length > 0 && members.every((member) => typeof member !== 'object');
  return {
    ...(description && { description }),
    ...(isEnum && { enum: unique(members.map(String)) }),
    ...(values.length > 0 && { values: Object.fromEntries(values) }),
    ...(personal !== undefined && { personal }),
    ...(deprecated && { deprecation: typeof deprecated === 'string' ? { note: deprecated } : {} }),
  };
}

/** Works out the shapes of the parts of one self-contained schema, each once. */
class ShapeReader {
  readonly #root: JsonSchema;
  readonly #known = new Map<JsonSchema, Shape>();
  readonly #open = new Set<JsonSchema>();
  #steps = 0;

  constructor(root: JsonSchema) {
    this.#root = root;
  }

  read(schema: SubSchema): Shape {
    if (typeof schema === 'boolean') return schema ? ANYTHING : NOTHING;
    const shape = this.#known.get(schema) ?? this.#workOut(schema);
    this.#steps += 1 + shape.properties.size + shape.sources.length + (shape.members?.length ?? 0);
    if (this.#steps > LIMITS.schemaSteps) throw pastLimit(LIMITS.schemaSteps, 'properties and values');
    return shape;
  }

  #workOut(schema: JsonSchema): Shape {
    if (this.#open.size >= LIMITS.schemaDepth) throw pastLimit(LIMITS.schemaDepth, 'nested references');
    this.#open.add(schema);
    const { $ref, allOf = [], anyOf, oneOf } = schema;
    const parts = [
      ownShape(schema),
      ...($ref === undefined ? allOf : [this.#follow($ref), ...allOf]).map((part) => this.read(part)),
      ...[anyOf, oneOf].flatMap((branches) => (branches ? union(branches.map((branch) => this.read(branch))) : [])),
    ];
    const shape = parts.length > 1 ? intersection(parts) : (parts[0] as Shape);
    this.#open.delete(schema);
    this.#known.set(schema, shape);
    return shape;
  }

  #follow(reference: string): SubSchema {
    const target = /^#(\/|$)/.test(reference) ? (valueAt(this.#root, fragmentKeys(reference)) as SubSchema) : undefined;
    if (target === undefined) throw new InputError(`The $ref ${quote(reference)} names nothing. Correct or remove it.`);
    if (typeof target === 'object' && this.#open.has(target)) {
      throw new InputError(
        `The $ref ${quote(reference)} leads back to itself with no property or item between. Break the cycle.`,
      );
    }
    return target;
  }
}

function pastLimit(limit: number, what: string): InputError {
  return new InputError(
    `The schema expands past the limit of ${formatNumber(limit)} ${what}. Split it, or describe less of it.`,
  );
}

/** What a schema says without its references and combinations. */
function ownShape(schema: JsonSchema): Shape {
  const { description, deprecated, personal, additionalProperties } = schema;
  const listed = 'const' in schema ? [schema.const] : schema.enum;
  const properties = new Map(Object.entries(schema.properties ?? {}));
  const tuple = Array.isArray(schema.items) ? [...schema.items, schema.additionalItems as SubSchema] : [schema.items];
  const items = combine('anyOf', tuple.filter(Boolean));
  // To allow other keys, and say nothing of them, declares no field.
  const others =
    typeof additionalProperties === 'object' && (properties.size === 0 || Object.keys(additionalProperties).length > 0);
  const values = combine(
    'anyOf',
    [...Object.values(schema.patternProperties ?? {}), others && additionalProperties].filter(Boolean),
  );
  const isObject = properties.size > 0 || values !== undefined;
  const likelyTypes = [...(isObject ? ['object' as const] : []), ...(items ? ['array' as const] : [])];
  return {
    types: typesOf(schema, listed),
    likelyTypes: unlessEmpty(likelyTypes),
    members: listed?.filter((member) => member !== null),
    meanings: new Map(
      listed?.length === 1 && listed[0] !== null && description ? [[String(listed[0]), description]] : [],
    ),
    notes: {
      ...(description && { description }),
      ...(deprecated && { deprecated }),
      ...(typeof personal === 'boolean' && { personal }),
    },
    properties,
    required: schema.required ?? [],
    items,
    values,
    sources: isObject || items ? [schema] : [],
  };
}

function typesOf(
  { type, format, nullable, not }: JsonSchema,
  listed: readonly unknown[] | undefined,
): FieldType[] | undefined {
  // This is how `never` is written.
  if (not === true || JSON.stringify(not) === '{}') return [];
  const stated =
    type === undefined ? listed?.map(typeOfValue) : [type, nullable === true ? (['null'] as const) : []].flat();
  const text = format === 'date-time' ? 'timestamp' : format === 'date' ? 'date' : 'string';
  return stated && unique(stated.map((name) => (name === 'string' ? text : name)));
}

function typeOfValue(value: unknown): FieldType {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  return Number.isInteger(value) ? 'integer' : (typeof value as FieldType);
}
