import { LIMITS } from '../../../core/model/limits.ts';
import type { Screenable } from '../../../lib/privacy/screen.ts';
import { type BuildSpan, joined } from './builds.ts';
import { mergeSenders, type Senders } from './senders.ts';

export interface SampledValue extends Screenable {
  /** The second hash, which settles the rare tie of two values with one rank. */
  readonly tiebreak: number;
  /** Whether it was a JSON string, as opposed to a number or a boolean. */
  readonly quoted: boolean;
  count: number;
  builds: BuildSpan | undefined;
  readonly senders: Senders;
}

/**
 * The values with the lowest hashes. Which ones they are depends only on the set of values, so samples of any parts of
 * the data merge into the sample of the whole; and how low the hashes get estimates the number of values.
 */
export interface Sample {
  /** By rank. */
  readonly values: Map<number, SampledValue>;
  /** No value of a higher rank can be among the lowest. */
  ceiling: number;
  /** How many values it keeps. It is more than usual only so that all can be compared with a long enum. */
  readonly size: number;
}

const RANKS = 2 ** 31;
// Keeping one value more than is stored distinguishes "exactly 200" from "more", and gives the estimate.
const KEPT = LIMITS.sampleValues + 1;
const TRIM_AFTER = 64;

export function emptySample(size = KEPT): Sample {
  return { values: new Map(), ceiling: RANKS - 1, size: Math.max(size, KEPT) };
}

export function addToSample(sample: Sample, rank: number, value: SampledValue): void {
  const held = sample.values.get(rank);
  if (held?.tiebreak === value.tiebreak) {
    // When one shard withheld a value and another shows it, the shown one is kept.
    const [kept, other] = held.withheld ? [value, held] : [held, value];
    kept.count += other.count;
    kept.builds = joined(kept.builds, other.builds);
    mergeSenders(kept.senders, other.senders);
    sample.values.set(rank, kept);
  } else if (rank <= sample.ceiling && (!held || value.tiebreak < held.tiebreak)) sample.values.set(rank, value);
  if (sample.values.size < sample.size + TRIM_AFTER) return;
  const ranks = sortedRanks(sample);
  for (const dropped of ranks.subarray(sample.size)) sample.values.delete(dropped);
  sample.ceiling = ranks[sample.size - 1] as number;
}

function sortedRanks(sample: Sample): Int32Array {
  return Int32Array.from(sample.values.keys()).sort();
}

/** The sampled values that a merge needs, by rank. */
export function keptValues(sample: Sample, most = KEPT): [number, SampledValue][] {
  return Array.from(sortedRanks(sample).subarray(0, most), (rank) => [rank, sample.values.get(rank) as SampledValue]);
}

/** The sampled values, lowest hash first, and the number of different values that were seen. */
export function readSample(sample: Sample): { values: SampledValue[]; distinct: number } {
  const ranks = sortedRanks(sample);
  const last = ranks[KEPT - 1];
  return {
    values: Array.from(ranks.subarray(0, LIMITS.sampleValues), (rank) => sample.values.get(rank) as SampledValue),
    distinct: last === undefined ? ranks.length : Math.max(KEPT, Math.round(((KEPT - 1) * RANKS) / (last + 1))),
  };
}
