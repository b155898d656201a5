import { formatFieldPath, type Step } from '../../../core/model/field-path.ts';
import type { Catalog } from '../../../core/resolve/catalog.ts';
import { rulingsOn } from '../../../lib/privacy/overrides.ts';
import type { FoundDataset } from '../gather.ts';
import { listFields } from '../list-fields.ts';
import { isHiddenKey, maskOf } from '../profile/keys.ts';
import { childrenOf, type ProfileNode } from '../profile/node.ts';
import { screened } from '../summarise-field.ts';

/** Something that a shard withheld, and that the result cannot be written without. */
export interface Lack {
  readonly shard: number;
  readonly what: 'keys' | 'values';
  /** The field, or nothing for the record itself. */
  readonly path: string;
}

/** `holders` gives, for the token of each key, a shard that has it. */
export function* lacksOf(
  { id, root, plan }: FoundDataset,
  catalog: Catalog,
  holders: ReadonlyMap<string, number>,
): Generator<Lack> {
  const keys = [...lackedKeys(root, [], holders)];
  // Values are judged by their names too, so they wait for those.
  if (keys.length > 0) return yield* keys;
  const rulingOn = rulingsOn(catalog, id);
  for (const field of listFields(root)) {
    const { sample, isPersonal, allows } = screened(field, rulingOn(field.path), plan.settings.buildField);
    if (isPersonal) continue;
    const shards = sample.flatMap((value) => (value.withheld && allows(value) ? value.withheld.shard : []));
    for (const shard of [...shards, ...(field.node.rangeWithheldBy ?? [])])
      yield { shard, what: 'values', path: field.path };
  }
}

function* lackedKeys(node: ProfileNode, steps: readonly Step[], holders: ReadonlyMap<string, number>): Generator<Lack> {
  // Hidden keys are numbered in their order, which is no question when there is one.
  const hidden = [...(node.keys?.keys() ?? [])].filter(isHiddenKey);
  for (const [step, child] of childrenOf(node)) {
    const key = typeof step === 'object' ? step.key : '';
    const mask = maskOf(key);
    if (mask && (hidden.length > 1 || key !== hidden[0]))
      yield { shard: holders.get(mask.token) as number, what: 'keys', path: formatFieldPath(steps) };
    else yield* lackedKeys(child, [...steps, hidden.includes(key) ? 'values' : step], holders);
  }
}
