import type { DatasetSpec } from '../../core/format/assets.ts';
import type { Tier } from '../../core/format/common.ts';
import { keyOf } from '../../core/model/reference.ts';
import { listOf } from '../../core/model/text.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { hasUnsureColumns } from '../../core/resolve/lineage.ts';
import type { Impacted } from './change.ts';
import type { Comparison } from './comparison.ts';
import { ImpactFinder } from './impact.ts';
import { codeOf, isRewritten, isTraced, modelOf } from './models.ts';

/** A changed model of which the catalog cannot tell whether it breaks anything. This shape is in the JSON of `diff`. */
export interface Unchecked {
  /** As `kind:id`. */
  readonly entity: string;
  /** The file that defines it, within its project. */
  readonly path: string | null;
  /** The tier in the base or, for a new model, in the head. */
  readonly tier: Tier | null;
  /** Why not, as words that can follow "because". */
  readonly reason: string;
  /** What is downstream of it, the most critical first. */
  readonly impacted: readonly Impacted[];
}

export const HOW_TO_CHECK =
  'Import again after "dbt compile" or "dbt docs generate", list the columns in the SQL, or enforce a contract.';

const MOST_IMPACTED = 50;

export function uncheckedModels(comparison: Comparison): (Unchecked & { readonly dataset: Dataset })[] {
  const finder = new ImpactFinder(comparison);
  return comparison.pairs.flatMap(({ before, after }) => {
    const now = after && modelOf(after, comparison.head);
    if (after?.kind !== 'dataset' || !now) return [];
    const reason = doubtAbout(before && modelOf(before, comparison.base), now);
    if (reason === undefined) return [];
    const { tier = null } = (before ?? after) as Dataset;
    const impacted = before ? finder.impactOf(before as Dataset, undefined, 'other').slice(0, MOST_IMPACTED) : [];
    return { dataset: after, entity: keyOf(after), path: now.origin?.path ?? null, tier, reason, impacted };
  });
}

function doubtAbout(old: DatasetSpec | undefined, now: DatasetSpec): string | undefined {
  const isChanged = !old || isRewritten(old, now);
  const isOutdated = now.origin?.columnsFrom === 'earlier' && old?.origin?.columnsFrom !== 'earlier';
  if (isOutdated || (isChanged && isTraced(now) && hasUnsureColumns(now))) return 'its columns could not be worked out';
  if (!isChanged) return undefined;

  const missing = now.origin?.missingColumns?.filter((name) => !old?.origin?.missingColumns?.includes(name)) ?? [];
  if (missing.length > 0) return `it reads ${listOf(missing, 'and', 4)}, which no import has seen`;
  const hasUntraced = now.untraced || now.fields?.some((field) => field.untraced);
  const hasSameText = old !== undefined && isTraced(now) && codeOf(old) === codeOf(now);
  return hasUntraced && hasSameText ? 'a macro or variable that it uses has changed, and was not run' : undefined;
}
