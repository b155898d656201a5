import type { ErrorObject } from 'ajv';
import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import type { JsonSchema, SubSchema } from '../../core/model/json-schema.ts';
import { compareText, listOf } from '../../core/model/text.ts';
import { escapeKey, fragmentKeys, pointerKeys, valueAt } from '../../lib/json-schema/pointer.ts';
import type { Validator } from '../../lib/json-schema/validator.ts';
import { personalKindOf } from '../../lib/privacy/values.ts';

type FaultKind = 'missing' | 'undeclared' | 'type' | 'enum' | 'format' | 'constraint';

/** One thing that is wrong with a value. */
interface Fault {
  /** A JSON pointer. It holds the record's own keys, so it is never shown. */
  readonly at: string;
  readonly kind: FaultKind;
  /** What the schema asks for: types, values as JSON, or a rule in words. */
  readonly expected: readonly string[];
  /** The type that was sent, when it is the wrong one. */
  readonly found?: string;
}

/**
 * The faults of a value, each listed once. For a union, ajv reports errors for every alternative, and only those of the
 * likeliest one are kept.
 */
export function faultsOf(validator: Validator, value: unknown, part?: SubSchema): Fault[] {
  const errors = [...validator.errorsOf(value, part)];
  const faults: Fault[] = [];
  for (let error = errors.pop(); error; error = errors.pop()) {
    const { keyword, schema, data, params, instancePath, propertyName } = error;
    if (keyword === 'if' || propertyName !== undefined) continue;
    if (keyword !== 'anyOf' && keyword !== 'oneOf') {
      faults.push(faultOf(error));
      continue;
    }
    // The errors of the alternatives that were tried come just before this one.
    const tried = (schema as SubSchema[]).slice(0, (params.passingSchemas?.[1] ?? Infinity) + 1);
    errors.splice(errors.length - tried.reduce((sum, one) => sum + validator.errorsOf(data, one).length, 0));
    const found = params.passingSchemas
      ? [faultOf(error)]
      : likeliest(tried.map((one) => faultsOf(validator, data, one)));
    for (const fault of found.toReversed()) faults.push({ ...fault, at: instancePath + fault.at });
  }
  const mistyped = new Set(faults.filter(({ kind }) => kind === 'type').map(({ at }) => at));
  return faults.filter(({ at, kind }) => kind === 'type' || !mistyped.has(at)).reverse();
}

/** The faults against the alternative that the sender most likely meant. */
function likeliest(alternatives: readonly Fault[][]): Fault[] {
  const isWrongType = ({ at, kind }: Fault): boolean => at === '' && kind === 'type';
  const ofItsType = alternatives.filter((faults) => !faults.some(isWrongType));
  if (ofItsType.length === 0) return merged(alternatives.flat().filter(isWrongType));

  // A fixed value, here or in a property, is what tells the members of a union apart.
  const isWrongTag = ({ at, kind }: Fault): boolean => kind === 'enum' && at.lastIndexOf('/') <= 0;
  const tags = Map.groupBy(ofItsType.flat().filter(isWrongTag), ({ at }) => at);
  const unknownTag = [...tags.values()].find((faults) => faults.length === ofItsType.length);
  if (unknownTag && ofItsType.length > 1) return merged(unknownTag);
  const wrongTags = (faults: readonly Fault[]): number => faults.filter(isWrongTag).length;
  return ofItsType.toSorted((a, b) => wrongTags(a) - wrongTags(b) || a.length - b.length)[0] ?? [];
}

function merged(faults: readonly Fault[]): Fault[] {
  const expected = [...new Set(faults.flatMap((fault) => fault.expected))];
  return faults.slice(0, 1).map((fault) => ({ ...fault, expected }));
}

function faultOf({ keyword, instancePath: at, params, data, message = 'is not valid' }: ErrorObject): Fault {
  const below = (key: string): string => `${at}/${escapeKey(key)}`;
  switch (keyword) {
    case 'required':
      return { at: below(params.missingProperty), kind: 'missing', expected: [] };
    case 'additionalProperties':
    case 'unevaluatedProperties':
      return { at: below(params.additionalProperty ?? params.unevaluatedProperty), kind: 'undeclared', expected: [] };
    case 'type':
      return { at, kind: 'type', expected: [params.type].flat(), found: typeOf(data) };
    case 'const':
    case 'enum':
      return {
        at,
        kind: 'enum',
        expected: (params.allowedValues ?? [params.allowedValue]).map((value: unknown) => JSON.stringify(value)),
      };
    case 'format':
      return { at, kind: 'format', expected: [params.format] };
    case 'uniqueItems':
      return { at, kind: 'constraint', expected: ['must not have an item twice'] };
    case 'false schema':
      return { at, kind: 'constraint', expected: ['must not be sent'] };
    default:
      return { at, kind: 'constraint', expected: [message.replace('NOT', 'not')] };
  }
}

function typeOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}

// A key that does not match this is more likely an id or a piece of text than a field name.
const NAME = /^(?!.*\d{4})[\p{L}_$@][\p{L}\p{N}_$.: -]{0,63}$/u;

/** The field that a fault is in, with `[]` for an index and `*` for a key that is data. */
export function fieldOf({ at, kind }: Fault, record: unknown, root: JsonSchema): string {
  const keys = pointerKeys(at);
  let value = record;
  let candidates: unknown[] = [root];
  const steps = keys.map((key, index): Step => {
    const schemas = withAlternatives(candidates, root);
    const isItem = Array.isArray(value);
    value = (value as Record<string, unknown> | undefined)?.[key];
    if (isItem) {
      candidates = schemas.flatMap(({ items }) => items ?? []);
      return 'items';
    }
    candidates = schemas.flatMap(({ properties = {} }) =>
      Object.hasOwn(properties, key) ? (properties[key] ?? []) : [],
    );
    const isLast = index === keys.length - 1;
    if (candidates.length > 0 || (isLast && kind === 'missing')) return { key };
    candidates = schemas.flatMap((schema) =>
      Object.values(schema.patternProperties ?? {}).concat(schema.additionalProperties || []),
    );
    return isLast && kind === 'undeclared' && candidates.length === 0 && NAME.test(key) && !personalKindOf(key)
      ? { key }
      : 'values';
  });
  return formatFieldPath(steps);
}

/** These schemas, plus every schema that they apply to the same value through `$ref`, `allOf` and the like. */
function withAlternatives(schemas: readonly unknown[], root: JsonSchema): JsonSchema[] {
  const found = new Set(schemas.filter(isObject));
  for (const { $ref, allOf, anyOf, oneOf, then, else: otherwise } of found) {
    const target = $ref && valueAt(root, fragmentKeys($ref));
    for (const schema of [target, allOf, anyOf, oneOf, then, otherwise].flat().filter(isObject)) found.add(schema);
  }
  return [...found];
}

function isObject(schema: unknown): schema is JsonSchema {
  return typeof schema === 'object' && schema !== null;
}

export interface RecordLocation {
  readonly file: string;
  readonly line: number;
}

export interface Cause {
  readonly dataset: string;
  /** Empty for the record as a whole. */
  readonly field: string;
  readonly kind: FaultKind;
  /** Made from the schema, and never from a record's values. */
  readonly message: string;
  /** The number of records that have it. */
  count: number;
  readonly example: RecordLocation;
}

// Records can have any number of undeclared keys, and each would be a separate cause.
const MOST_CAUSES = 1000;

/** Counts the records that fail for each cause. */
export class Causes {
  readonly #byKey = new Map<string, Cause>();

  addRecord(dataset: string, faults: readonly (Fault & { field: string })[], example: RecordLocation): void {
    const ofRecord = new Set<Cause>();
    for (const fault of faults) {
      const message = messageOf(fault);
      const keyOf = (field: string): string => JSON.stringify([dataset, field, message]);
      const hasRoom = this.#byKey.size < MOST_CAUSES || this.#byKey.has(keyOf(fault.field));
      const field = hasRoom ? fault.field : '*';
      const cause = this.#byKey.get(keyOf(field)) ?? { dataset, field, kind: fault.kind, message, count: 0, example };
      this.#byKey.set(keyOf(field), cause);
      ofRecord.add(cause);
    }
    for (const cause of ofRecord) cause.count++;
  }

  /** By dataset, the commonest first. */
  sorted(): Cause[] {
    return [...this.#byKey.values()].sort(
      (a, b) => compareText(a.dataset, b.dataset) || b.count - a.count || compareText(a.field, b.field),
    );
  }
}

function messageOf({ kind, expected, found }: Fault): string {
  const wanted = listOf(expected, 'or', 8);
  return {
    missing: 'is required, but missing',
    undeclared: 'is not declared',
    type: `must be ${wanted}, not ${found}`,
    enum: `must be ${wanted}`,
    format: `must have the format ${wanted}`,
    constraint: wanted,
  }[kind];
}
