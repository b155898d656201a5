import { isBland, traitsOf } from '../../../lib/privacy/traits.ts';
import { isMarker } from '../../../lib/records/csv-cells.ts';
import type { BuildSpan } from '../profile/build-span.ts';
import { type KeyMask, traitsOfKey } from '../profile/keys.ts';
import type { ProfileNode } from '../profile/node.ts';
import { numberRange } from '../profile/ranges.ts';
import { keptValues } from '../profile/sample.ts';
import type { Identity } from './identity.ts';
import type { PackedNode, PackedSpan, PackedValue } from './partial.ts';
import type { Disclosure } from './withhold.ts';

/** A profile as a partial holds it, with traits in place of the texts that may not be shown. */
export function packNode(node: ProfileNode, disclosure: Disclosure, identity: Identity): PackedNode {
  const { counts, markers, isColumn, hasAddressKeys, sample, keys, items, values } = node;
  const shows = (text: string): boolean => isBland({ text }) || isMarker(text) || disclosure.showsValue(text);
  return {
    counts,
    markers,
    isColumn,
    hasAddressKeys,
    builds: node.builds.map(packSpan),
    absentBuilds: packSpan(node.absentBuilds),
    range: packRange(node, disclosure),
    sample:
      sample &&
      keptValues(sample).map(
        ([rank, { tiebreak, count, quoted, builds, text }]): PackedValue => [
          rank,
          tiebreak,
          count,
          quoted,
          packSpan(builds),
          shows(text) ? text : traitsOf(text),
        ],
      ),
    keys:
      keys &&
      Array.from(keys, ([key, child]) => ({
        mask: maskFor(key, identity),
        text: disclosure.showsKey(key) ? key : undefined,
        node: packNode(child, disclosure.below({ key }), identity),
      })),
    items: items && packNode(items, disclosure.below('items'), identity),
    values: values && packNode(values, disclosure.below('values'), identity),
  };
}

function packSpan(span: BuildSpan | undefined): PackedSpan {
  return span ? [span.min.text, span.max.text] : null;
}

function packRange(node: ProfileNode, { showsValue }: Disclosure): PackedNode['range'] {
  if (node.minNumber > node.maxNumber && node.minTime > node.maxTime) return undefined;
  const { min, max } = numberRange(node);
  return showsValue(min) && showsValue(max) ? [min, max, String(node.minTime), String(node.maxTime)] : 'withheld';
}

function maskFor(key: string, { tokenOf }: Identity): KeyMask {
  const { stem, ...flags } = traitsOfKey(key);
  return {
    token: tokenOf(key),
    stem: stem === undefined ? undefined : tokenOf(stem),
    ...Object.fromEntries(Object.entries(flags).filter(([, isSet]) => isSet)),
  };
}
