import { keyOf } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { formStatuses } from '../../core/resolve/forms/status.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import type { Comparison } from './comparison.ts';
import { isSame } from './same.ts';

export interface Share {
  readonly done: number;
  readonly total: number;
}

/** A figure in the base and in the head. */
export interface Progress<Measure extends string = string> {
  readonly measure: Measure;
  readonly before: Share;
  readonly after: Share;
}

export type CoverageChange = Progress<keyof ReturnType<typeof coverageOf>>;

export interface FormChange extends Progress<'complete' | 'verified'> {
  /** As `form:id`. */
  readonly form: string;
}

function shareOf<T>(items: readonly T[], isDone: (item: T) => unknown): Share {
  return { done: items.filter(isDone).length, total: items.length };
}

function coverageOf(catalog: Catalog): Record<'ownedDatasets' | 'describedDatasets' | 'describedFields', Share> {
  const datasets = catalog.all('dataset').filter((dataset) => !isDerived(catalog.layersOf(dataset)));
  const isDescribed = ({ description }: { description: string }): boolean => description.trim() !== '';
  return {
    ownedDatasets: shareOf(datasets, ({ owners }) => owners.length > 0),
    describedDatasets: shareOf(datasets, isDescribed),
    describedFields: shareOf(
      datasets.flatMap(({ fields }) => fields),
      isDescribed,
    ),
  };
}

function moved<Measure extends string>(old: Record<Measure, Share>, now: Record<Measure, Share>): Progress<Measure>[] {
  return (Object.keys(now) as Measure[])
    .map((measure) => ({ measure, before: old[measure], after: now[measure] }))
    .filter(({ before, after }) => !isSame(before, after));
}

export function coverageChanges({ base, head }: Comparison): CoverageChange[] {
  return moved(coverageOf(base), coverageOf(head));
}

export function formChanges({ base, head, pairs }: Comparison): FormChange[] {
  const statuses = Map.groupBy([...formStatuses(base), ...formStatuses(head)], ({ form }): object | undefined => form);
  const completionOf = (form: object | undefined): Record<FormChange['measure'], Share> => {
    const assigned = statuses.get(form) ?? [];
    const toVerify = assigned.filter((status) => status.form.type === 'verification');
    return {
      complete: shareOf(assigned, ({ complete }) => complete),
      verified: shareOf(toVerify, ({ verification }) => verification),
    };
  };
  return pairs.flatMap(({ before, after }) => {
    const form = after ?? before;
    if (form.kind !== 'form') return [];
    return moved(completionOf(before), completionOf(after)).map((progress) => ({ form: keyOf(form), ...progress }));
  });
}
