import { keyOf, withField } from '../../core/model/reference.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Base } from './base.ts';
import { Acknowledgements, type Break, breaksAmong } from './breaks.ts';
import type { Change, FoundChange } from './change.ts';
import { Comparison } from './comparison.ts';
import { findChanges } from './find-changes.ts';
import { tierOf } from './impact.ts';
import { isRetraced } from './models.ts';
import { type CoverageChange, coverageChanges, type FormChange, formChanges } from './progress.ts';
import { type Unchecked, uncheckedModels } from './unchecked.ts';

const MOST_NAMED = 6;

/** What `diff` prints, and its JSON. */
export interface Diff {
  readonly base: { readonly ref: string; readonly commit: string };
  readonly changes: readonly Change[];
  /** The changed models whose columns are not known, so that `changes` may lack a break. */
  readonly unchecked: readonly Unchecked[];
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
    unchecked: exists ? uncheckedModels(comparison).map(({ dataset: _dataset, ...unchecked }) => unchecked) : [],
    coverage: coverageChanges(comparison),
    forms: formChanges(comparison),
    notes: [...notes, ...retracingNotes(comparison), ...lostDimensionNotes(all, comparison)],
  };
}

/** A metric that loses the field of a dimension still works, so it is not impacted. Its owners would want to know. */
function lostDimensionNotes(changes: readonly FoundChange[], comparison: Comparison): string[] {
  const removed = new Set(
    changes.flatMap(({ change, entities, fields }) =>
      change === 'removed' && entities?.before && fields?.before
        ? withField(entities.before.id, fields.before.name)
        : [],
    ),
  );
  const losses = comparison.base.all('metric').flatMap((metric) => {
    const now = comparison.successorOf(metric);
    if (now?.kind !== 'metric') return [];
    const isKept = (name: string): boolean => Boolean(now.dimensions?.some((kept) => kept.name === name && kept.field));
    const lost = metric.dimensions?.filter(({ name, field = '' }) => removed.has(field) && !isKept(name)) ?? [];
    return lost.map(({ name }) => ({ name, metric: keyOf(now) }));
  });
  return Array.from(
    Map.groupBy(losses, ({ name }) => name),
    ([name, some]) => {
      const metrics = listOf(
        some.map(({ metric }) => metric),
        'and',
        MOST_NAMED,
      );
      return `${metrics} can no longer be cut by ${quote(name)}, whose field is removed.`;
    },
  );
}

function retracingNotes(comparison: Comparison): string[] {
  const retraced = comparison.pairs.filter(
    ({ before, after }) => before && after && isRetraced(before, after, comparison),
  );
  if (retraced.length === 0) return [];
  return [
    `An earlier release imported ${count(retraced.length, 'dataset')} from dbt whose code is unchanged. The lineage, columns and details that this release adds or corrects are not listed.`,
  ];
}

function changeOf(found: FoundChange, broken: Break | undefined, { base, head }: Comparison): Change {
  const { entities, fields: _fields, ...difference } = found;
  const tier = entities && (entities.before ? tierOf(entities.before, base) : tierOf(entities.after, head));
  const cause = broken?.cause && subjectOf(broken.cause);
  return {
    ...subjectOf(found),
    ...difference,
    inherited: found.inherited || cause !== undefined,
    tier: tier ?? null,
    deprecated: broken && broken.deprecation !== undefined,
    acknowledged: broken?.acknowledged,
    cause: cause && withField(cause.entity, cause.field ?? undefined),
    impacted: broken?.impacted ?? [],
    impactedCount: broken?.impactedCount ?? 0,
  };
}

function subjectOf({ entities, fields }: FoundChange): Pick<Change, 'entity' | 'field'> {
  return {
    entity: entities ? keyOf(entities.after ?? entities.before) : 'catalog',
    field: (fields?.after ?? fields?.before)?.name ?? null,
  };
}
