import { z } from 'zod';
import { InputError } from '../../core/model/errors.ts';
import { compareText, shortHash } from '../../core/model/text.ts';
import type { Omissions } from '../../lib/datahub/omissions.ts';
import { typeOfUrn, urnLabel } from '../../lib/datahub/urns.ts';
import { pointerKeys } from '../../lib/json-schema/pointer.ts';
import { ASPECTS, type AspectName, type Aspects, CARRIED } from './aspects.ts';
import { conform, type ErrorAt, isMapping, type Mapping, unwrapUnions } from './shape.ts';

export const CHANGE_TYPES = ['UPSERT', 'CREATE', 'CREATE_ENTITY', 'UPDATE', 'RESTATE', 'PATCH', 'DELETE'] as const;

/** One proposal to DataHub, whichever format it came in. */
export interface AspectChange {
  readonly type: (typeof CHANGE_TYPES)[number];
  readonly urn: string;
  /** Absent when the whole entity is deleted. */
  readonly aspect: string | undefined;
  readonly value: unknown;
  readonly errorAt: ErrorAt;
}

const FOLDER = 'aspects';
const LINE = z.tuple([z.string(), z.record(z.string(), z.unknown())]);
const STORED = z.object(ASPECTS).partial();

/** Keys that record who wrote an aspect and how, or that repeat what another key says. */
const BOOKKEEPING = new Set([
  ...['created', 'lastModified', 'auditStamp', 'createStamp', 'actor', 'attribution', 'metadataAttribution', 'source'],
  ...['ownerTypes', 'schemaName', 'platform', 'hash', 'qualifiedName', 'latest', 'isLatest', 'active', 'materialized'],
  ...['confidenceScore', 'upstreamType', 'downstreamType', 'upstreams.type', 'foreignKeys.name', 'foreignDataset'],
  ...['completedPrompts', 'incompletePrompts', 'sourceUrn', 'flowUrn'],
]);

/**
 * What DataHub would hold after all the imports so far. It is kept beside the files that are made from it, so that a
 * later file can patch, delete or complete what an earlier one gave.
 */
export class AspectStore {
  readonly entities = new Map<string, Aspects>();

  /** `files` are those of the layer, by their paths in the catalog. */
  static read(layer: string, files: ReadonlyMap<string, string>): AspectStore {
    const store = new AspectStore();
    for (const [file, text] of files) {
      if (!file.startsWith(`${layer}/${FOLDER}/`)) continue;
      for (const [index, line] of text.trimEnd().split('\n').entries()) {
        try {
          const [urn, aspects] = LINE.parse(JSON.parse(line));
          store.entities.set(urn, STORED.parse(aspects));
        } catch {
          throw new InputError(
            `${file}:${index + 1}  This record of earlier imports is damaged. Restore it from git, or import everything again with --replace.`,
          );
        }
      }
    }
    return store;
  }

  /** A line for each entity, spread over sixteen files so that none grows too large for a git host. */
  files(layer: string): Map<string, string> {
    const shards = Map.groupBy(this.#sorted(), ([urn]) => `${layer}/${FOLDER}/${shortHash(urn).at(-1)}.jsonl`);
    const lineOf = ([urn, aspects]: [string, Aspects]): string => `${JSON.stringify([urn, sortAspects(aspects)])}\n`;
    return new Map(Array.from(shards, ([file, entities]) => [file, entities.map(lineOf).join('')]));
  }

  /** The entities that are not deleted, by URN. */
  live(): [urn: string, aspects: Aspects][] {
    return this.#sorted().filter(([urn]) => !this.isRemoved(urn));
  }

  #sorted(): [urn: string, aspects: Aspects][] {
    return [...this.entities].sort(([a], [b]) => compareText(a, b));
  }

  isRemoved(urn: string): boolean {
    const { status, deleted } = this.entities.get(urn) ?? {};
    return status?.removed === true || deleted !== undefined;
  }

  isLive(urn: string): boolean {
    return this.entities.has(urn) && !this.isRemoved(urn);
  }

  apply(change: AspectChange, omissions: Omissions): void {
    const { type, urn, aspect } = change;
    const entityType = typeOfUrn(urn);
    const carried = CARRIED.get(entityType);
    const isKey = aspect === undefined || aspect.toLowerCase() === `${entityType}Key`.toLowerCase();
    const present = this.entities.get(urn)?.deleted ? undefined : this.entities.get(urn);
    if (!carried) omissions.add(`${entityType} entities`, urnLabel(urn));
    else if (type === 'DELETE' && isKey) this.entities.set(urn, { deleted: {} });
    // CREATE_ENTITY is ignored for an entity that exists, and deleting an aspect is ignored for one that does not.
    else if (type !== (present ? 'CREATE_ENTITY' : 'DELETE')) {
      const aspects = present ?? {};
      this.entities.set(urn, aspects);
      if (isKey) return;
      const name = (['status', ...carried] as const).find((known) => known === aspect);
      if (name) changeAspect(aspects, name, change, omissions);
      else omissions.add(`${aspect} of ${entityType} entities`, urnLabel(urn));
    }
  }
}

function changeAspect(
  aspects: { [Name in AspectName]?: object },
  name: AspectName,
  { type, value, errorAt }: AspectChange,
  omissions: Omissions,
): void {
  if (type === 'DELETE') delete aspects[name];
  else if (type !== 'CREATE' || !aspects[name]) {
    const given = unwrapUnions(value);
    const whole = type === 'PATCH' ? applyPatch(aspects[name], conform(PATCH, given, errorAt)) : given;
    aspects[name] = conform(ASPECTS[name], whole, errorAt, (key) => {
      const isWorthReporting = !BOOKKEEPING.has(key) && !BOOKKEEPING.has(key.slice(key.lastIndexOf('.') + 1));
      if (isWorthReporting) omissions.add('keys of aspects', `${name}.${key}`);
    });
  }
}

export function sortAspects(aspects: Aspects): Aspects {
  return Object.fromEntries(Object.entries(aspects).sort(([a], [b]) => compareText(a, b)));
}

// DataHub's patches are JSON Patch, except that list items are addressed by key and missing parents are created.

const operations = z.array(
  z.object({ op: z.enum(['add', 'replace', 'remove']), path: z.string(), value: z.unknown().optional() }),
);

export const PATCH = z.preprocess(
  (value) => (Array.isArray(value) ? { patch: value } : value),
  z.object({ patch: operations, arrayPrimaryKeys: z.record(z.string(), z.array(z.string())).optional() }),
);

type Operation = z.output<typeof operations>[number];

const URN_LISTS = [
  ...['domains', 'entityTypes', 'users', 'groups', 'nativeGroups', 'inputs', 'charts', 'datasets'],
  ...['inputDatasets', 'inputDatasetFields', 'inputDatajobs', 'outputDatasets'],
];
const EDGE_LISTS = [
  ...['inputEdges', 'chartEdges', 'datasetEdges', 'dashboards', 'metrics'],
  ...[
    'inputDatasetEdges',
    'inputDatajobEdges',
    'outputDatasetEdges',
    'derivedFrom',
    'datasetUpstreams',
    'fieldUpstreams',
  ],
];

/** The keys that identify the items of each list. An empty key means that the item, a URN, identifies itself. */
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
  ...Object.fromEntries(URN_LISTS.map((list) => [list, ['']])),
  ...Object.fromEntries(EDGE_LISTS.map((list) => [list, ['destinationUrn']])),
};

/** Marks a key of something inside an item, such as who attributed a tag. None of that is kept. */
const NESTED_KEY = '\u241f';

function applyPatch(aspect: object | undefined, { patch, arrayPrimaryKeys }: z.output<typeof PATCH>): Mapping {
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
  let parent = root;
  for (let key = path.shift(); key !== undefined; key = path.shift()) {
    const keys = lists.get(key);
    if (path.length === 0) {
      if (operation.op === 'remove') delete parent[key];
      else parent[key] = operation.value;
    } else if (!keys) {
      if (!isMapping(parent[key])) parent[key] = {};
      parent = parent[key] as Mapping;
    } else if (key === 'editableSchemaFieldInfo' && path.length > 1) {
      const [fields, fieldPath] = [listIn(parent, key), path.shift()];
      const known = fields.find((field) => keyIn(field, 'fieldPath') === fieldPath);
      parent = (known as Mapping | undefined) ?? { fieldPath };
      if (!known) fields.push(parent);
    } else {
      parent[key] = patchedList(listIn(parent, key), keys, path, operation);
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
  // When the path has only the first keys, the value maps the next key to the items.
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

function listIn(parent: Mapping, key: string): unknown[] {
  if (!Array.isArray(parent[key])) parent[key] = [];
  return parent[key] as unknown[];
}

function keyIn(item: unknown, key: string): unknown {
  return isMapping(item) ? item[key] : item;
}
