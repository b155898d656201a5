import type { FieldType } from '../../core/format/field.ts';
import { parseFieldPath, type Step } from '../../core/model/field-path.ts';
import type { JsonSchema, JsonType } from '../../core/model/json-schema.ts';
import type { Field } from '../../core/resolve/entity.ts';

const JSON_TYPES: Partial<Record<FieldType, JsonType>> = { timestamp: 'string', date: 'string', map: 'object' };

interface Node {
  field?: Field;
  items?: Node;
  values?: Node;
  readonly keys: Map<string, Node>;
}

/** The schema of records that have these fields. It holds nothing that a crawl sampled. */
export function unflattenFields(fields: readonly Field[]): JsonSchema {
  const root: Node = { keys: new Map() };
  for (const field of fields) (parseFieldPath(field.name) ?? [{ key: field.name }]).reduce(childOf, root).field = field;
  return { type: 'object', ...schemaOf(root) };
}

function childOf(node: Node, step: Step): Node {
  const child = (typeof step === 'object' ? node.keys.get(step.key) : node[step]) ?? { keys: new Map() };
  if (typeof step === 'object') node.keys.set(step.key, child);
  else node[step] = child;
  return child;
}

function schemaOf(node: Node): JsonSchema {
  const { field, items, values, keys } = node;
  const types = typesOf(node);
  const required = [...keys].filter(([, child]) => child.field?.required).map(([key]) => key);
  return {
    ...(field?.description && { description: field.description }),
    ...(types.length > 0 && { type: types.length === 1 ? types[0] : types }),
    ...(field && annotationsOf(field)),
    ...(field?.enum && { enum: membersOf(field.enum.map(String), types) }),
    ...(keys.size > 0 && {
      properties: Object.fromEntries(Array.from(keys, ([key, child]) => [key, schemaOf(child)])),
    }),
    ...(required.length > 0 && { required }),
    ...(values && { additionalProperties: schemaOf(values) }),
    ...(items && { items: schemaOf(items) }),
  };
}

/** Empty for a field of any type. */
function typesOf({ field, items, values, keys }: Node): JsonType[] {
  const stated = field?.types ?? (field?.type ? [field.type] : []);
  // A field that has only ever been null says nothing of its type.
  if (stated.includes('mixed') || field?.type === 'null') return [];
  const types = new Set(stated.map((type) => JSON_TYPES[type] ?? (type as JsonType)));
  if (items) types.add('array');
  if (values || keys.size > 0) types.add('object');
  if (types.size === 0) return [];
  if (field?.encoded) types.add('string');
  if (field?.epoch) types.add('number');
  if (field?.nullable ?? field?.profile?.nulls) types.add('null');
  return [...types];
}

/** The catalog keeps the members of an enum as text, and a schema needs them in the field's own types. */
function membersOf(texts: readonly string[], types: readonly JsonType[]): unknown[] {
  const isNumeric = types.includes('integer') || types.includes('number');
  const members = texts.flatMap((text): unknown[] => {
    const isNumber = isNumeric && /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(text);
    const isBoolean = types.includes('boolean') && /^(true|false)$/.test(text);
    if (!isNumber && !isBoolean) return [text];
    return types.includes('string') ? [text, JSON.parse(text)] : [JSON.parse(text)];
  });
  return [...new Set(members), ...(types.includes('null') ? [null] : [])];
}

function annotationsOf({ type, profile, personal, deprecation }: Field): JsonSchema {
  // A crawl also takes times with no zone for timestamps, and `date-time` would reject those.
  const format = type === 'date' ? 'date' : type === 'timestamp' && !profile ? 'date-time' : undefined;
  return { ...(format && { format }), ...(personal && { personal }), ...(deprecation && { deprecated: true }) };
}
