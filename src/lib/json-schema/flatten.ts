import type { FieldSpec } from '../../core/format/field.ts';
import { formatFieldPath, joinFieldPaths, type Step } from '../../core/model/field-path.ts';
import type { JsonSchema, SubSchema } from '../../core/model/json-schema.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { type Shape, unique, valueTypes } from './shape.ts';
import { pastLimit, ShapeReader } from './shape-reader.ts';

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
