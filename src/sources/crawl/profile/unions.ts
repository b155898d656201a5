import type { FieldType } from '../../../core/format/field.ts';
import { formatFieldPath } from '../../../core/model/field-path.ts';
import { NULL } from '../../../lib/records/json/tape.ts';
import { AVRO_PRIMITIVES, isAvroBranch } from '../../../lib/records/json/wrappers.ts';
import { joined } from './builds.ts';
import { COUNTED, childrenOf, countOf, emptyNode, mergeNodes, type ProfileNode, totalOf } from './node.ts';
import { mergeSenders } from './senders.ts';

// Avro's JSON writes a value of a union as {"string": "a"}. One record cannot show that this is no ordinary object, but
// the profile of all of them can.

const TEXT: readonly FieldType[] = ['string', 'date', 'timestamp'];
// NaN has been read as null.
const FRACTION: readonly FieldType[] = ['integer', 'number', 'null'];
const TYPES_OF_BRANCH = new Map<string, readonly FieldType[]>([
  ['boolean', ['boolean']],
  ['int', ['integer']],
  ['long', ['integer']],
  ['float', FRACTION],
  ['double', FRACTION],
  ['bytes', TEXT],
  // A crawl may have expanded the text.
  ['string', [...TEXT, 'object', 'array']],
  ['array', ['array', 'object']],
  ['map', ['object']],
]);
const TYPES_OF_NAMED: readonly FieldType[] = ['object', 'string'];

/** Whether a dataset has unions beyond doubt: two of them, or one that is also null or of several types. */
export function hasUnions(root: ProfileNode): boolean {
  const unions = [...unionsBelow(root)].filter(({ keys }) => keys?.keys().some((key) => AVRO_PRIMITIVES.has(key)));
  return unions.length > 1 || unions.some((union) => countOf(union, 'null') > 0 || union.keys?.size !== 1);
}

function* unionsBelow(node: ProfileNode): Generator<ProfileNode> {
  // Avro wraps every value that can be null, so an object with a bare one was not written by it.
  const isAvro = !node.keys?.values().some(isBareAndNullable);
  for (const [, child] of childrenOf(node)) {
    if (isAvro && isUnion(child)) yield child;
    yield* unionsBelow(child);
  }
}

function isBareAndNullable(node: ProfileNode): boolean {
  const nulls = countOf(node, 'null');
  return nulls > 0 && nulls + countOf(node, 'object') < totalOf(node);
}

/** Whether every value is null, or an object whose one key names the type of its value. */
function isUnion(node: ProfileNode): boolean {
  const branches = [...(node.keys ?? [])];
  const objects = countOf(node, 'object');
  return (
    branches.length > 0 &&
    node.wrappers === undefined &&
    node.pairKey === undefined &&
    objects + countOf(node, 'null') === totalOf(node) &&
    objects === branches.reduce((sum, [, branch]) => sum + totalOf(branch), 0) &&
    branches.every(([key, branch]) => {
      const allowed = TYPES_OF_BRANCH.get(key) ?? TYPES_OF_NAMED;
      return isAvroBranch(key) && COUNTED.every((type) => countOf(branch, type) === 0 || allowed.includes(type));
    })
  );
}

/** Replaces each union below `node` with the values of its branches. */
export function unwrapUnions(node: ProfileNode): void {
  for (const [, child] of childrenOf(node)) {
    if (isUnion(child)) Object.assign(child, mergedBranches(child));
    unwrapUnions(child);
  }
}

function mergedBranches(union: ProfileNode): ProfileNode {
  const merged = emptyNode();
  const wrappers = new Map<string, number>();
  for (const [key, branch] of union.keys ?? []) {
    wrappers.set(formatFieldPath([{ key }]), totalOf(branch) - countOf(branch, 'null'));
    mergeNodes(merged, branch);
  }
  mergeSenders(merged.senders, union.senders);
  merged.counts[NULL] = countOf(merged, 'null') + countOf(union, 'null');
  merged.builds[NULL] = joined(merged.builds[NULL], union.builds[NULL]);
  return { ...merged, wrappers, absentBuilds: union.absentBuilds };
}
