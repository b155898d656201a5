import { compareText } from '../../core/model/text.ts';
import type { Hit } from './hit.ts';
import { type EntityTable, FACETS, type Facet } from './index-format.ts';

/** The values chosen for each facet. A hit needs one of the values of every facet that has any. */
export type Filters = Readonly<Partial<Record<Facet, readonly string[]>>>;

export interface Choice {
  readonly value: string;
  readonly label: string;
  /** The number of hits that have this value, among those that pass the other facets' filters. */
  readonly count: number;
  readonly chosen: boolean;
}

export interface Filtered {
  readonly hits: readonly Hit[];
  readonly choices: Readonly<Record<Facet, readonly Choice[]>>;
}

export function hasFilters(filters: Filters): boolean {
  return FACETS.some((facet) => filters[facet]?.length);
}

export function applyFilters(hits: readonly Hit[], filters: Filters, { facets }: EntityTable): Filtered {
  const columns = FACETS.map((facet) => {
    const { values, rows } = facets[facet];
    const chosen = new Set(filters[facet]);
    const admits = (entity: number): boolean => (rows[entity] ?? []).some((at) => chosen.has(values[at]?.[0] ?? ''));
    return { facet, values, rows, chosen, admits, counts: values.map(() => 0) };
  });

  const narrowing = columns.filter(({ chosen }) => chosen.size > 0);
  const kept = hits.filter(({ entity }) => {
    const failing = narrowing.filter(({ admits }) => !admits(entity));
    // A hit that fails only one facet is still counted in that facet, because choosing its value would show it.
    const counting = failing.length === 0 ? columns : failing.length === 1 ? failing : [];
    for (const { rows, counts } of counting) for (const at of rows[entity] ?? []) counts[at] = (counts[at] ?? 0) + 1;
    return failing.length === 0;
  });

  const choices = columns.map(({ facet, values, chosen, counts }) => {
    // A chosen value that no longer exists, as in an old link, is listed too so that it can be cleared.
    const stale = [...chosen].filter((value) => !values.some(([own]) => own === value));
    const listed = [...values, ...stale.map((value) => [value, value] as const)]
      .map(([value, label], at): Choice => ({ value, label, count: counts[at] ?? 0, chosen: chosen.has(value) }))
      .filter(({ count, chosen }) => count > 0 || chosen)
      .sort((a, b) => (facet === 'tier' ? 0 : b.count - a.count) || compareText(a.label, b.label));
    return [facet, listed];
  });
  return { hits: kept, choices: Object.fromEntries(choices) };
}
