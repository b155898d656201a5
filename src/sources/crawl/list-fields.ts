import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import { compareText } from '../../core/model/text.ts';
import type { Screenable } from '../../lib/privacy/traits.ts';
import { isHiddenKey } from './profile/keys.ts';
import { countOf, type ProfileNode, totalOf } from './profile/node.ts';
import { readSample } from './profile/sample.ts';

export interface FoundField {
  readonly path: string;
  readonly steps: readonly Step[];
  readonly node: ProfileNode;
  readonly absent: number;
  /** For the value of pairs such as `{key: 'phone', value: …}`, some of the keys. */
  readonly labels: readonly Screenable[];
}

const PAIR_KEY = /^(key|name|k|field|label|attribute|property)$/i;
const PAIR_VALUE = /^(values?|val|v|answer)$/i;

/** Every path below `node`, each before its children, with keys in alphabetical order. */
export function* listFields(
  node: ProfileNode,
  steps: readonly Step[] = [],
  outerLabels: readonly Screenable[] = [],
): Generator<FoundField> {
  const children: [Step, ProfileNode][] = safeKeys(node).map(([key, child]) => [{ key }, child]);
  if (node.items) children.push(['items', node.items]);
  if (node.values) children.push(['values', node.values]);
  for (const [step, child] of children) {
    const below = [...steps, step];
    const labels =
      typeof step === 'object' && PAIR_VALUE.test(step.key) ? [...outerLabels, ...pairKeys(node)] : outerLabels;
    const total = totalOf(child);
    // `items[]` would only say that `items[].sku` is inside an object.
    const isMerelyHolder = step === 'items' && child.keys !== undefined && countOf(child, 'object') === total;
    const absent = typeof step === 'object' ? countOf(node, 'object') - total : 0;
    if (total > 0 && !isMerelyHolder) yield { path: formatFieldPath(below), steps: below, node: child, absent, labels };
    yield* listFields(child, below, labels);
  }
}

function pairKeys({ keys = new Map() }: ProfileNode): Screenable[] {
  return [...keys].flatMap(([key, { sample }]) => (PAIR_KEY.test(key) && sample ? readSample(sample).values : []));
}

/** The keys, with a number in place of each that is hidden. */
function safeKeys({ keys }: ProfileNode): [string, ProfileNode][] {
  let hidden = 0;
  const nextLabel = (): string => {
    const label = `<hidden key ${++hidden}>`;
    return keys?.has(label) ? nextLabel() : label;
  };
  return [...(keys ?? [])]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, child]): [string, ProfileNode] => [isHiddenKey(key) ? nextLabel() : key, child])
    .sort(([a], [b]) => compareText(a.toLowerCase(), b.toLowerCase()) || compareText(a, b));
}
