import type { JsonSchema } from '../../core/model/json-schema.ts';

/** Keywords whose value is a schema, or a list of them. */
export const HOLDS_SCHEMAS = new Set([
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'contentSchema'],
  ...['items', 'prefixItems', 'additionalItems', 'unevaluatedItems', 'contains'],
  ...['additionalProperties', 'unevaluatedProperties', 'propertyNames'],
]);

/** Keywords whose value has a schema for each name. */
export const NAMES_SCHEMAS = new Set([
  'properties',
  'patternProperties',
  'dependentSchemas',
  'dependencies',
  'definitions',
  '$defs',
]);

export const REFERENCES = ['$ref', '$dynamicRef', '$recursiveRef'];

/** Keywords that mean nothing once the references are resolved. */
export const ADDRESSING = new Set([
  '$schema',
  '$id',
  'id',
  '$anchor',
  '$dynamicAnchor',
  '$recursiveAnchor',
  '$vocabulary',
  'definitions',
  '$defs',
]);

export const AFTER_DRAFT_07 = new Set([
  'unevaluatedItems',
  'unevaluatedProperties',
  'dependentSchemas',
  'dependentRequired',
  'minContains',
  'maxContains',
]);

const TYPES: readonly unknown[] = ['string', 'integer', 'number', 'boolean', 'object', 'array', 'null'];

export function isSchemaObject(value: unknown): value is JsonSchema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function looksLikeSchema(data: unknown): data is JsonSchema {
  if (!isSchemaObject(data)) return false;
  if (/json-schema\.org|iglucentral\.com/.test(String(data.$schema))) return true;
  const keywords = [
    'properties',
    'patternProperties',
    'additionalProperties',
    'definitions',
    '$defs',
    '$ref',
    'allOf',
    'anyOf',
    'oneOf',
    'enum',
  ];
  return keywords.some((keyword) => keyword in data) || TYPES.includes([data.type].flat()[0]);
}

/** What the keyword's value has to be, when it is something else. */
export function expectedOf(keyword: string, value: unknown): string | undefined {
  const unless = (isRight: boolean, expected: string): string | undefined => (isRight ? undefined : expected);
  if (NAMES_SCHEMAS.has(keyword)) return unless(isSchemaObject(value), 'an object with a schema for each name');
  if ([...REFERENCES, 'title', 'description'].includes(keyword)) return unless(typeof value === 'string', 'text');
  if (['allOf', 'anyOf', 'oneOf', 'prefixItems', 'enum'].includes(keyword))
    return unless(Array.isArray(value), 'a list');
  if (HOLDS_SCHEMAS.has(keyword) && keyword !== 'items') return unless(!Array.isArray(value), 'one schema');
  if (keyword === 'type')
    return unless(
      [value].flat().every((type) => TYPES.includes(type)),
      `among ${TYPES.join(', ')}`,
    );
  if (keyword === 'personal') return unless(typeof value === 'boolean', 'true or false');
  if (keyword !== 'required') return undefined;
  return unless(Array.isArray(value) && value.every((name) => typeof name === 'string'), 'a list of property names');
}

/** Respells what draft 04, draft 2020-12 and OpenAPI say differently from the drafts that are stored. */
export function normalizeKeywords({ prefixItems, nullable, ...schema }: JsonSchema): JsonSchema {
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (typeof schema[flag] !== 'boolean') continue;
    schema[flag] = schema[flag] ? schema[bound] : undefined;
  }
  if (nullable === true && schema.type) schema.type = [...new Set([schema.type, 'null' as const].flat())];
  return Array.isArray(prefixItems) ? { ...schema, items: prefixItems, additionalItems: schema.items } : schema;
}
