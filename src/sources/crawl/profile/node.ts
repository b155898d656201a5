import type { FieldType } from '../../../core/format/field.ts';
import type { Step } from '../../../core/model/field-path.ts';
import { OBJECT } from '../../../lib/records/json/tape.ts';
import { type BuildSpan, joined } from './builds.ts';
import { isAddressKey } from './keys.ts';
import { addToSample, emptySample, type Sample } from './sample.ts';
import { betterSubjectField, mergeSenders, noSenders, type Senders, type SubjectField } from './senders.ts';

/** What `counts` holds at each index. The first seven are also the types of a tape's tokens. */
export const COUNTED = [
  'null',
  'boolean',
  'integer',
  'number',
  'string',
  'object',
  'array',
  'date',
  'timestamp',
] as const satisfies FieldType[];
export const DATE = COUNTED.indexOf('date');
export const TIMESTAMP = COUNTED.indexOf('timestamp');

/**
 * All that is known about the values at one path. It is plain data, so that it can pass between threads, and any two
 * merge into what one pass over both inputs would have given.
 */
export interface ProfileNode {
  readonly counts: number[];
  /** CSV cells such as NA, which are counted as strings until the whole column is known. */
  markers: number;
  /** Whether it is a CSV column, whose cells share one type. */
  isColumn: boolean;
  /** The types that Parquet files declare for it. They count when it has no values. */
  declared: readonly FieldType[] | undefined;
  /** The ending, such as `_1`, that DuckDB adds to its name to tell it from one in another case. */
  numbering: string | undefined;
  /** Whether any of its values came from a file's partition, and not from a record. */
  isPartition: boolean;
  /** Whether it is a map with an e-mail or IP address among its keys. */
  hasAddressKeys: boolean;
  /** Whether it is under a key that may be somebody's own. It is set only once the whole dataset is known. */
  isOwnKey: boolean;
  /** How many values that are not null came in each wrapper. */
  wrappers: Map<string, number> | undefined;
  /** When its objects came as lists of pairs, the name of their key. */
  pairKey: string | undefined;
  sample: Sample | undefined;
  /** The subjects that sent anything at this path. */
  readonly senders: Senders;
  /** For the record itself, the field that names its subject. */
  subjectField: SubjectField | undefined;
  minNumber: number;
  maxNumber: number;
  /** The ends of the range of integers too large for a double. */
  minBig: bigint | undefined;
  maxBig: bigint | undefined;
  minTime: number;
  maxTime: number;
  /** In a merge, the shards whose numbers and times are missing from those ranges. */
  rangeWithheldBy: readonly number[] | undefined;
  /** The builds that sent each type, by the indexes of `counts`. */
  readonly builds: (BuildSpan | undefined)[];
  /** For a key, the builds whose objects came without it. */
  absentBuilds: BuildSpan | undefined;
  /** For a key, the serial number of the last object that had it. It is valid only within its thread. */
  lastSeenIn: number;
  keys: Map<string, ProfileNode> | undefined;
  items: ProfileNode | undefined;
  /**
   * The profile of the map's values. It is set once the objects here are known to be maps, and `keys` is then unset.
   */
  values: ProfileNode | undefined;
}

export function emptyNode(): ProfileNode {
  return {
    counts: [0, 0, 0, 0, 0, 0, 0, 0, 0],
    markers: 0,
    isColumn: false,
    declared: undefined,
    numbering: undefined,
    isPartition: false,
    hasAddressKeys: false,
    isOwnKey: false,
    wrappers: undefined,
    pairKey: undefined,
    sample: undefined,
    senders: noSenders(),
    subjectField: undefined,
    minNumber: Infinity,
    maxNumber: -Infinity,
    minBig: undefined,
    maxBig: undefined,
    minTime: Infinity,
    maxTime: -Infinity,
    rangeWithheldBy: undefined,
    builds: COUNTED.map(() => undefined),
    absentBuilds: undefined,
    lastSeenIn: 0,
    keys: undefined,
    items: undefined,
    values: undefined,
  };
}

export function totalOf(node: ProfileNode): number {
  return node.counts.reduce((sum, count) => sum + count);
}

export function countOf(node: ProfileNode, type: (typeof COUNTED)[number]): number {
  return node.counts[COUNTED.indexOf(type)] ?? 0;
}

export function widenBig(node: ProfileNode, value: bigint | undefined): void {
  if (value === undefined) return;
  if (node.minBig === undefined || value < node.minBig) node.minBig = value;
  if (node.maxBig === undefined || value > node.maxBig) node.maxBig = value;
}

export function addWrapper(node: ProfileNode, wrapper: string, count: number): void {
  node.wrappers ??= new Map();
  node.wrappers.set(wrapper, (node.wrappers.get(wrapper) ?? 0) + count);
}

/** Of two spellings the lower is kept, so that the order of the records does not matter. */
export function addPairKey(node: ProfileNode, key: string | undefined): void {
  if (key !== undefined && (node.pairKey === undefined || key < node.pairKey)) node.pairKey = key;
}

/** Merges `other` into `node`. Parts of `other` are reused, so it must not be used afterwards. */
export function mergeNodes(node: ProfileNode, other: ProfileNode): ProfileNode {
  for (const [type, count] of other.counts.entries()) node.counts[type] = (node.counts[type] ?? 0) + count;
  node.markers += other.markers;
  node.isColumn ||= other.isColumn;
  if (other.declared) node.declared = [...new Set([...(node.declared ?? []), ...other.declared])].sort();
  if (other.numbering) node.numbering = [node.numbering, other.numbering].sort()[0];
  node.isPartition ||= other.isPartition;
  node.hasAddressKeys ||= other.hasAddressKeys;
  for (const [wrapper, count] of other.wrappers ?? []) addWrapper(node, wrapper, count);
  addPairKey(node, other.pairKey);
  for (const [rank, value] of other.sample?.values ?? []) {
    node.sample ??= emptySample(other.sample?.size);
    addToSample(node.sample, rank, value);
  }
  mergeSenders(node.senders, other.senders);
  node.subjectField = betterSubjectField(node.subjectField, other.subjectField);
  node.minNumber = Math.min(node.minNumber, other.minNumber);
  node.maxNumber = Math.max(node.maxNumber, other.maxNumber);
  widenBig(node, other.minBig);
  widenBig(node, other.maxBig);
  node.minTime = Math.min(node.minTime, other.minTime);
  node.maxTime = Math.max(node.maxTime, other.maxTime);
  if (other.rangeWithheldBy)
    node.rangeWithheldBy = [...new Set([...(node.rangeWithheldBy ?? []), ...other.rangeWithheldBy])];
  node.absentBuilds = joined(node.absentBuilds, other.absentBuilds);
  markAbsentKeys(node, other);
  markAbsentKeys(other, node);
  for (const [type, span] of other.builds.entries()) node.builds[type] = joined(node.builds[type], span);

  if (other.items) node.items = mergeNodes(node.items ?? emptyNode(), other.items);
  if (other.values) mergeNodes(makeMap(node), other.values);
  for (const [key, child] of other.keys ?? []) {
    if (node.values) node.hasAddressKeys ||= isAddressKey(key);
    const same = node.values ?? node.keys?.get(key);
    if (same) mergeNodes(same, child);
    else node.keys = (node.keys ?? new Map()).set(key, child);
  }
  return node;
}

/** Records the builds of `other` as absences for each key that only `node` has. */
function markAbsentKeys(node: ProfileNode, other: ProfileNode): void {
  const builds = other.builds[OBJECT];
  if (!builds) return;
  for (const [key, child] of node.keys ?? []) {
    if (!other.keys?.has(key)) child.absentBuilds = joined(child.absentBuilds, builds);
  }
}

/** Folds the keys of a node into one node for all their values, and returns that. */
export function makeMap(node: ProfileNode): ProfileNode {
  node.values ??= emptyNode();
  for (const [key, child] of node.keys ?? []) {
    node.hasAddressKeys ||= isAddressKey(key);
    mergeNodes(node.values, child);
  }
  node.keys = undefined;
  return node.values;
}

export function childrenOf({ keys, items, values }: ProfileNode): [Step, ProfileNode][] {
  const children = Array.from(keys ?? [], ([key, child]): [Step, ProfileNode] => [{ key }, child]);
  if (items) children.push(['items', items]);
  if (values) children.push(['values', values]);
  return children;
}

export function countNodes(node: ProfileNode): number {
  return childrenOf(node).reduce((sum, [, child]) => sum + countNodes(child), 1);
}
