import type { CheckSpec } from '../../core/format/checks.ts';
import type { Check, Dataset } from '../../core/resolve/entity.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import type { Difference } from './change.ts';
import type { Comparison } from './comparison.ts';
import { isSame } from './same.ts';

/**
 * Each check that a P0 or P1 dataset has lost, or else that people have edited its checks. Results are no change to the
 * catalog, and what an import adds would fill the comment.
 */
export function changesOfChecks(before: Dataset, after: Dataset, comparison: Comparison): Difference[] {
  const change = { change: 'changed', key: 'checks', breaking: false } as const;
  const lost = before.tier === 'P0' || before.tier === 'P1' ? lostChecks(before, after, comparison) : [];
  if (lost.length > 0)
    return lost.map(({ name, field, description }) => ({
      ...change,
      before: { name, field, description },
      after: null,
    }));
  const written = (dataset: Dataset, side: 'base' | 'head'): CheckSpec[] =>
    comparison[side].layersOf(dataset).files.find(({ layer }) => layer === HAND_WRITTEN)?.document.data.checks ?? [];
  const [old, now] = [written(before, 'base'), written(after, 'head')];
  return isSame(old, now) ? [] : [{ ...change, before: old, after: now }];
}

/** dbt names a test after its model, column and arguments, so a new check that applies the same test is the old one. */
function lostChecks(before: Dataset, after: Dataset, comparison: Comparison): Check[] {
  const onlyIn = (one: Dataset, other: Dataset): Check[] => {
    const names = new Set(other.checks.map(({ name }) => name));
    return one.checks.filter(({ name }) => !names.has(name));
  };
  const added = new Set(onlyIn(after, before));
  return onlyIn(before, after).filter((check) => {
    const field = before.fields.find(({ name }) => name === check.field);
    const fieldNow = (field && comparison.follow({ entity: before, field }).field?.name) ?? check.field;
    const successor = check.test && [...added].find(({ test, field }) => test === check.test && field === fieldNow);
    return !(successor && added.delete(successor));
  });
}
