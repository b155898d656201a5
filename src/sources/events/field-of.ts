import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import type { JsonSchema } from '../../core/model/json-schema.ts';
import { fragmentKeys, pointerKeys, valueAt } from '../../lib/json-schema/pointer.ts';
import { personalKindOf } from '../../lib/privacy/values.ts';
import type { Fault } from './record-faults.ts';

// Anything else is likelier to be an id or a piece of text than the name of a field.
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

/** These schemas, and all that they apply to the same value. */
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
