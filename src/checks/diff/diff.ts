import { keyOf } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Base } from './base.ts';
import { Acknowledgements, type Break, breaksAmong } from './breaks.ts';
import type { Change, FoundChange } from './change.ts';
import { Comparison } from './comparison.ts';
import { findChanges } from './find-changes.ts';
import { tierOf } from './impact.ts';
import { type CoverageChange, coverageChanges, type FormChange, formChanges } from './progress.ts';

/** What `diff` prints, and its JSON. */
export interface Diff {
  readonly base: { readonly ref: string; readonly commit: string };
  readonly changes: readonly Change[];
  readonly coverage: readonly CoverageChange[];
  readonly forms: readonly FormChange[];
  readonly notes: readonly string[];
}

export function diffCatalogs({ ref, commit, catalog, exists, notes }: Base, head: Catalog): Diff {
  const comparison = new Comparison(catalog, head);
  const all = [...findChanges(comparison)].filter(({ entities }) => exists || entities);
  const breaks = breaksAmong(all, comparison, new Acknowledgements(comparison));
  return {
    base: { ref, commit },
    changes: all
      .filter((found) => !found.breaking || breaks.has(found))
      .map((found) => changeOf(found, breaks.get(found), comparison)),
    coverage: coverageChanges(comparison),
    forms: formChanges(comparison),
    notes,
  };
}

function changeOf(
  { entities, fields, ...difference }: FoundChange,
  broken: Break | undefined,
  { base, head }: Comparison,
): Change {
  const tier = entities && (entities.before ? tierOf(entities.before, base) : tierOf(entities.after, head));
  return {
    entity: entities ? keyOf(entities.after ?? entities.before) : 'catalog',
    field: (fields?.after ?? fields?.before)?.name ?? null,
    ...difference,
    tier: tier ?? null,
    deprecated: broken && broken.deprecation !== undefined,
    acknowledged: broken?.acknowledged,
    impacted: broken?.impacted ?? [],
    impactedCount: broken?.impactedCount ?? 0,
  };
}
