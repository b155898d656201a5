import type { ErrorObject } from 'ajv';
import type { Finding } from '../model/finding.ts';
import type { FormatSchema } from './format-schemas.ts';
import { explainSchemaError } from './schema-messages.ts';
import type { Source } from './source.ts';
import { childOf, type YamlNode } from './yaml/nodes.ts';

/**
 * Reports where `data` breaks its schema, and removes those parts from it.
 * What is left fits the format's types, so that one slip neither hides the file's other problems nor breaks the
 * references to it.
 */
export function checkAndPrune(data: object, root: YamlNode, source: Source, format: FormatSchema): Finding[] {
  const errors = mostTelling(format.errorsIn(data));
  const findings = errors.map((error) => {
    const path = pathOf(error);
    const node = path.reduce<YamlNode | undefined>(childOf, root) ?? root;
    return explainSchemaError(error, { path, node, source, format });
  });
  // Removing a required key invalidates its holder, so this repeats until only the root is left wanting.
  let remaining = errors;
  while (prune(data, remaining)) remaining = mostTelling(format.errorsIn(data));
  return findings;
}

export function pathOf(error: ErrorObject): string[] {
  return error.instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** ajv reports a value once for each alternative that it fails. This keeps the report that says most. */
function mostTelling(errors: readonly ErrorObject[]): ErrorObject[] {
  const holders = new Set<string>();
  const kept = new Map<string, ErrorObject>();
  for (const error of errors) {
    const { instancePath, keyword, params } = error;
    const key = params.additionalProperty ?? params.missingProperty;
    const place = key === undefined ? instancePath : `${instancePath}\n${key}`;
    for (let end = instancePath.length; end > 0; end = instancePath.lastIndexOf('/', end - 1)) {
      if (key !== undefined || end < instancePath.length) holders.add(instancePath.slice(0, end));
    }
    const earlier = kept.get(place);
    const saysMore = earlier?.keyword === 'type' && keyword !== 'type' && typeof error.data === 'string';
    if (!earlier || saysMore || (keyword === 'anyOf' && earlier.keyword === 'type')) kept.set(place, error);
  }
  return [...kept].filter(([place]) => !holders.has(place)).map(([, error]) => error);
}

function prune(data: object, errors: readonly ErrorObject[]): boolean {
  const lists = new Set<unknown[]>();
  let pruned = false;
  for (const error of errors) {
    const path = [
      ...pathOf(error),
      ...(error.keyword === 'additionalProperties' ? [error.params.additionalProperty] : []),
    ];
    const last = path.pop();
    const holder = path.reduce<unknown>((value, step) => (value as Record<string, unknown> | undefined)?.[step], data);
    if (last === undefined || !holder) continue;
    pruned = Reflect.deleteProperty(holder, last) || pruned;
    if (Array.isArray(holder)) lists.add(holder);
  }
  // Holes are closed last, as the errors name items by their first positions.
  for (const list of lists) {
    const items = Object.values(list);
    list.length = 0;
    for (const item of items) list.push(item);
  }
  return pruned;
}
