import type { SampleMode } from '../../core/format/common.ts';
import type { Step } from '../../core/model/field-path.ts';
import type { SourcePlan } from './plan.ts';
import { type ProfileNode, totalOf } from './profile/node.ts';
import { keptValues } from './profile/sample.ts';
import { isShared, type Senders } from './profile/senders.ts';
import { isDoubtfulKind, namesSomebody, STATED } from './subjects.ts';

// The rule of `samples: shared`. docs/personal-data.md gives its thresholds.

/** A value, a key or the name of a dataset, with who sent it and how often. */
export interface Sent {
  readonly count: number;
  readonly senders: Senders;
}

/** What the rule needs to know of a whole dataset. */
export interface Population {
  readonly records: number;
  /** The kind of its subjects, or undefined when it has none. */
  readonly kind: number | undefined;
}

/** A dataset whose records all lack the stated subject has no evidence, and does not fall back on what recurs. */
export function populationOf(root: ProfileNode, plan: SourcePlan): Population {
  return { records: totalOf(root), kind: plan.subjectField ? STATED : root.subjectField?.kind };
}

const LEAST_RECORDS = 30;
const MOST_DISTINCT = 30;
const LEAST_REPEATS = 5;
// In one person's export, all that is theirs is constant.
const LEAST_REPEATS_OF_A_CONSTANT = 100;

/**
 * Returns a test of whether one of `all`, which are the values of one field or the like, is nobody's own. With subjects,
 * five must have sent it. Without, it must recur among a few others that do.
 */
export function sharedAmong(all: readonly Sent[], { records, kind }: Population): (one: Sent) => boolean {
  if (kind !== undefined && !isDoubtfulKind(kind)) return ({ senders }) => isShared(senders, kind);
  const recurs = ({ count }: Sent): boolean =>
    count >= (all.length === 1 ? LEAST_REPEATS_OF_A_CONSTANT : LEAST_REPEATS);
  const uses = all.reduce((sum, { count }) => sum + count, 0);
  // A value that recurs among many that do not is that of a heavy user.
  const isEnum =
    Math.min(records, uses) >= LEAST_RECORDS &&
    all.length <= MOST_DISTINCT &&
    all.filter(recurs).length >= all.length / 2;
  return (one) => isEnum && recurs(one) && (kind === undefined || isShared(one.senders, kind));
}

export function sharedValues({ sample }: ProfileNode, population: Population): (value: Sent) => boolean {
  return sharedAmong(sample ? keptValues(sample).map(([, value]) => value) : [], population);
}

/** Returns a test of whether a field's `samples` setting lets a value of it be stored. */
export function storableIn(
  { steps, node }: { readonly steps: readonly Step[]; readonly node: ProfileNode },
  samples: SampleMode,
  population: Population,
): (value: Sent) => boolean {
  if (samples !== 'shared') return () => samples === 'all';
  // Five people can follow one user, and that id is still the user's own.
  return namesSomebody(steps) ? () => false : sharedValues(node, population);
}

export function sentAt(node: ProfileNode): Sent {
  return { count: totalOf(node), senders: node.senders };
}
