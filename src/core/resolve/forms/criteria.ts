import type { Criterion, FormSpec } from '../../format/form.ts';

/** A criterion with its defaults filled in. */
export type FullCriterion = Required<Criterion>;

/** A filter in either spelling as an OR of ANDs. With no filter there are no groups, so nothing matches. */
export function criteriaOf(filter: FormSpec['filter']): FullCriterion[][] {
  if (filter === undefined) return [];
  if (Array.isArray(filter)) return filter.map(({ all }) => all.map(withDefaults));
  return [Object.entries(filter).map(([field, values]) => withDefaults({ field, values: [values].flat() }))];
}

function withDefaults({ field, condition = 'EQUAL', values = [], negated = false }: Criterion): FullCriterion {
  return { field, condition, values, negated };
}
