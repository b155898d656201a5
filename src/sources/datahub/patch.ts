import { z } from 'zod';
import { pointerKeys } from '../../lib/json-schema/pointer.ts';
import { isMapping, type Mapping } from './shape.ts';

// DataHub's patches are JSON Patch, except that a list's items are addressed by their keys and missing holders are made.

const operations = z.array(
  z.object({ op: z.enum(['add', 'replace', 'remove']), path: z.string(), value: z.unknown().optional() }),
);

export const PATCH = z.preprocess(
  (value) => (Array.isArray(value) ? { patch: value } : value),
  z.object({ patch: operations, arrayPrimaryKeys: z.record(z.string(), z.array(z.string())).optional() }),
);

type Operation = z.output<typeof operations>[number];

/** The keys that address the items of each list. Those of a list of URNs are addressed by themselves. */
const LIST_KEYS: Readonly<Record<string, readonly string[]>> = {
  owners: ['owner', 'type', 'typeUrn'],
  tags: ['tag'],
  terms: ['urn'],
  upstreams: ['dataset'],
  properties: ['propertyUrn'],
  elements: ['url'],
  prompts: ['id'],
  allowedValues: ['value'],
  editableSchemaFieldInfo: ['fieldPath'],
  ...Object.fromEntries(['domains', 'entityTypes', 'users', 'groups', 'nativeGroups'].map((list) => [list, ['']])),
};

/** Marks a key of something inside an item, such as who attributed a tag. None of that is kept. */
const NESTED_KEY = '\u241f';

export function applyPatch(aspect: object | undefined, { patch, arrayPrimaryKeys }: z.output<typeof PATCH>): Mapping {
  const result = structuredClone(aspect ?? {}) as Mapping;
  const listKeys = new Map(Object.entries({ ...LIST_KEYS, ...arrayPrimaryKeys }));
  for (const operation of patch) {
    const path = pointerKeys(operation.path);
    if (path[0] === 'fineGrainedLineages' && path.length > 1) patchFieldLineage(result, path.slice(1), operation);
    else if (!path.includes('__proto__')) patchMapping(result, path, operation, listKeys);
  }
  return result;
}

function patchMapping(
  root: Mapping,
  path: string[],
  operation: Operation,
  lists: Map<string, readonly string[]>,
): void {
  let holder = root;
  for (let key = path.shift(); key !== undefined; key = path.shift()) {
    const keys = lists.get(key);
    if (path.length === 0) {
      if (operation.op === 'remove') delete holder[key];
      else holder[key] = operation.value;
    } else if (!keys) {
      if (!isMapping(holder[key])) holder[key] = {};
      holder = holder[key] as Mapping;
    } else if (key === 'editableSchemaFieldInfo' && path.length > 1) {
      const [fields, fieldPath] = [listIn(holder, key), path.shift()];
      const known = fields.find((field) => keyIn(field, 'fieldPath') === fieldPath);
      holder = (known as Mapping | undefined) ?? { fieldPath };
      if (!known) fields.push(holder);
    } else {
      holder[key] = patchedList(listIn(holder, key), keys, path, operation);
      return;
    }
  }
}

function patchedList(items: unknown[], keys: readonly string[], path: string[], { op, value }: Operation): unknown[] {
  const own = keys.filter((key) => !key.includes(NESTED_KEY));
  if (op === 'remove') {
    const wanted = keys.flatMap((key, index) => (own.includes(key) && path[index] ? { key, step: path[index] } : []));
    return wanted.length === 0
      ? items
      : items.filter((item) => wanted.some(({ key, step }) => keyIn(item, key) !== step));
  }
  // A path with only the first of the keys is given its items by the next one.
  const isGroup = path.length < keys.length && isMapping(value) && !own.some((key) => key in value);
  const added =
    own[0] === '' && typeof value !== 'string' ? [path[0]] : isGroup ? Object.values(value) : [value].flat();
  const identity = (item: unknown): string => JSON.stringify(own.map((key) => keyIn(item, key)));
  return [...new Map([...items, ...added].map((item) => [identity(item), item])).values()];
}

/** The path holds the transformation, the downstream field, the query and the upstream field. */
function patchFieldLineage(aspect: Mapping, path: readonly string[], { op, value }: Operation): void {
  const [transformOperation = 'NONE', downstream] = path;
  const upstream = path.slice(2).findLast((step) => step.startsWith('urn:li:schemaField:'));
  const entries = listIn(aspect, 'fineGrainedLineages').filter(isMapping);
  const matches = entries.filter(
    (entry) =>
      (entry.transformOperation ?? 'NONE') === transformOperation &&
      (downstream === undefined || listIn(entry, 'downstreams').includes(downstream)),
  );
  if (op === 'remove') {
    for (const entry of matches)
      entry.upstreams = listIn(entry, 'upstreams').filter((urn) => urn !== (upstream ?? urn));
  } else {
    const entry = matches.find((match) => listIn(match, 'downstreams').length === 1);
    const upstreams = upstream === undefined && isMapping(value) ? listIn(value, 'upstreams') : [upstream];
    if (entry) entry.upstreams = [...new Set([...listIn(entry, 'upstreams'), ...upstreams])];
    else entries.push({ transformOperation, downstreams: [downstream], upstreams });
  }
  aspect.fineGrainedLineages = entries.filter((entry) => listIn(entry, 'upstreams').length > 0);
}

function listIn(holder: Mapping, key: string): unknown[] {
  if (!Array.isArray(holder[key])) holder[key] = [];
  return holder[key] as unknown[];
}

function keyIn(item: unknown, key: string): unknown {
  return isMapping(item) ? item[key] : item;
}
