import type { ErrorObject } from 'ajv';
import type { SubSchema } from '../../core/model/json-schema.ts';
import { escapeKey } from '../../lib/json-schema/pointer.ts';
import type { Validator } from '../../lib/json-schema/validator.ts';

export type FaultKind = 'missing' | 'undeclared' | 'type' | 'enum' | 'format' | 'constraint';

/** One thing that is wrong with a value. */
export interface Fault {
  /** A JSON pointer. It holds the record's own keys, so it is never shown. */
  readonly at: string;
  readonly kind: FaultKind;
  /** What the schema asks for: types, values as JSON, or a rule in words. */
  readonly expected: readonly string[];
  /** The type that was sent, when it is the wrong one. */
  readonly found?: string;
}

/** What is wrong with a value, once each: ajv also reports every alternative that the value was not meant to be. */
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
