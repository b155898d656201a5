import { isTrivialValue, traitsOf } from '../../../lib/privacy/screen.ts';
import { isMarker } from '../../../lib/records/csv.ts';
import type { BuildSpan } from '../profile/builds.ts';
import { type KeyMask, keyStemOf, maskedKey, maskOf, traitsOfKey } from '../profile/keys.ts';
import { childrenOf, emptyNode, type ProfileNode, widenBig } from '../profile/node.ts';
import { numberRange } from '../profile/ranges.ts';
import { addToSample, emptySample, keptValues, type SampledValue } from '../profile/sample.ts';
import { LEAST_SUBJECTS, noSenders, type Senders } from '../profile/senders.ts';
import type { RunIdentity } from './identity.ts';
import type { PackedKey, PackedNode, PackedSenders, PackedSpan, PackedValue } from './partial.ts';
import type { Disclosure } from './withhold.ts';

/** A profile as a partial holds it, with traits in place of the texts that may not be shown. */
export function packNode(node: ProfileNode, disclosure: Disclosure, identity: RunIdentity): PackedNode {
  const { counts, markers, isColumn, declared, numbering, hasAddressKeys, sample, keys, items, values } = node;
  const shows = (value: SampledValue): boolean =>
    isTrivialValue(value) || isMarker(value.text) || disclosure.showsValue(value);
  return {
    counts,
    markers,
    isColumn,
    declared,
    numbering,
    hasAddressKeys,
    wrappers: node.wrappers && [...node.wrappers],
    pairKey: node.pairKey,
    isPartition: node.isPartition,
    builds: node.builds.map(packSpan),
    absentBuilds: packSpan(node.absentBuilds),
    senders: packSenders(node.senders, 'path', identity),
    subjectField: node.subjectField,
    range: packRange(node, disclosure),
    sampleSize: sample?.size,
    sample:
      sample &&
      keptValues(sample, sample.size).map(([rank, value]): PackedValue => {
        const { tiebreak, count, quoted, builds, text, senders } = value;
        const shown = shows(value) ? text : traitsOf(text);
        return [rank, tiebreak, count, quoted, packSpan(builds), shown, packSenders(senders, String(rank), identity)];
      }),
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

/** A subject has another token for each value, so that a partial does not tell which values are one person's. */
function packSenders({ kind, ids }: Senders, of: string, { tokenOf }: RunIdentity): PackedSenders {
  if (ids.length === 0) return null;
  if (ids.length === LEAST_SUBJECTS) return [kind, 'enough'];
  const tokens = ids.map((id) => Buffer.from(tokenOf(`subject ${id} of ${of}`), 'base64url').readInt32BE());
  return [kind, tokens.sort((a, b) => a - b)];
}

function packRange(node: ProfileNode, { showsEnd }: Disclosure): PackedNode['range'] {
  if (node.minNumber > node.maxNumber && node.minTime > node.maxTime) return undefined;
  const { min, max } = numberRange(node);
  return showsEnd(min) && showsEnd(max) ? [min, max, String(node.minTime), String(node.maxTime)] : 'withheld';
}

function maskFor(key: string, { tokenOf }: RunIdentity): KeyMask {
  const { stem, ...flags } = traitsOfKey(key);
  return {
    token: tokenOf(key),
    stem: stem === undefined ? undefined : tokenOf(stem),
    ...Object.fromEntries(Object.entries(flags).filter(([, isSet]) => isSet)),
  };
}

/**
 * Reads the profiles of partials. Keys stay masked until all are merged, because any shard may be the one that shows a
 * key.
 */
export class Unpacker {
  /** For the token of each key, a shard that has it. */
  readonly shardByToken = new Map<string, number>();
  readonly #texts = new Map<string | undefined, string | undefined>();

  unpack(packed: PackedNode, shard: number): ProfileNode {
    const { counts, markers, isColumn, declared, numbering, hasAddressKeys, range, sample, keys, items, values } =
      packed;
    const node: ProfileNode = {
      ...emptyNode(),
      counts,
      markers,
      isColumn,
      declared,
      numbering,
      hasAddressKeys,
      wrappers: packed.wrappers && new Map(packed.wrappers),
      pairKey: packed.pairKey,
      isPartition: packed.isPartition,
      builds: packed.builds.map(spanOf),
      absentBuilds: spanOf(packed.absentBuilds),
      senders: sendersOf(packed.senders),
      subjectField: packed.subjectField,
      keys: keys && new Map(keys.map((key) => [this.#learn(key, shard), this.unpack(key.node, shard)])),
      items: items && this.unpack(items, shard),
      values: values && this.unpack(values, shard),
    };
    if (range === 'withheld') node.rangeWithheldBy = [shard];
    else if (range) {
      [node.minNumber = 0, node.maxNumber = 0, node.minTime = 0, node.maxTime = 0] = range.map(Number);
      for (const end of range.slice(0, 2))
        if (/^-?\d+$/.test(end) && !Number.isSafeInteger(Number(end))) widenBig(node, BigInt(end));
    }
    for (const [rank, tiebreak, count, quoted, builds, shown, senders] of sample ?? []) {
      const content = typeof shown === 'string' ? { text: shown } : { text: '', withheld: { shard, traits: shown } };
      node.sample ??= emptySample(packed.sampleSize);
      addToSample(node.sample, rank, {
        tiebreak,
        count,
        quoted,
        builds: spanOf(builds),
        senders: sendersOf(senders),
        ...content,
      });
    }
    return node;
  }

  /** Restores the text of every key that at least one shard showed. */
  unmask(node: ProfileNode): void {
    node.keys &&= new Map(Array.from(node.keys, ([key, child]) => [this.#textOf(maskOf(key) as KeyMask), child]));
    for (const [, child] of childrenOf(node)) this.unmask(child);
  }

  /** Whether no shard showed some key. */
  get hasMaskedKeys(): boolean {
    return this.shardByToken.keys().some((token) => !this.#texts.has(token));
  }

  #learn({ mask, text }: PackedKey, shard: number): string {
    this.shardByToken.set(mask.token, Math.min(shard, this.shardByToken.get(mask.token) ?? shard));
    if (text !== undefined) this.#texts.set(mask.token, text).set(mask.stem, keyStemOf(text));
    return maskedKey(mask);
  }

  #textOf(mask: KeyMask): string {
    return this.#texts.get(mask.token) ?? maskedKey({ ...mask, stem: this.#texts.get(mask.stem) ?? mask.stem });
  }
}

// A build's rank is valid only within its thread, so it is not stored.
function spanOf(packed: PackedSpan): BuildSpan | undefined {
  return packed ? { min: { text: packed[0], rank: 0 }, max: { text: packed[1], rank: 0 } } : undefined;
}

function sendersOf(packed: PackedSenders): Senders {
  if (!packed) return noSenders();
  const [kind, tokens] = packed;
  return { kind, ids: tokens === 'enough' ? Array.from({ length: LEAST_SUBJECTS }, (_, id) => id) : [...tokens] };
}
