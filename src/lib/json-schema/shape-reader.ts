import type { FieldType } from '../../core/format/field.ts';
import { InputError } from '../../core/model/errors.ts';
import type { JsonSchema, SubSchema } from '../../core/model/json-schema.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { formatNumber, quote } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { fragmentKeys, valueAt } from './pointer.ts';
import { ANYTHING, combine, intersection, NOTHING, type Shape, union, unique } from './shape.ts';

/** Works out the shapes of the parts of one self-contained schema, each once. */
export class ShapeReader {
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

export function pastLimit(limit: number, what: string): InputError {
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
