import type { DatasetResults, FreshnessResult, Outcome, SizeResult } from '../../core/format/checks.ts';
import { isInFuture } from '../../core/model/day.ts';
import { count, shortHash } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { DbtNode, FreshnessLimit, WarehouseTable } from './artifacts.ts';
import type { ListedTest } from './checks.ts';
import type { Identity } from './identity.ts';
import type { DbtProject } from './read-project.ts';
import { readFreshnessRun, readTestRun, timeOf, type Verdict } from './read-runs.ts';

/** The latest results, freshness and size of each dataset: what the artifacts say, over what `earlier` imports kept. */
export function resultsOf(
  project: DbtProject,
  identities: ReadonlyMap<string, Identity>,
  tests: readonly ListedTest[],
  earlier: readonly DatasetResults[],
  notes: string[],
): DatasetResults[] {
  const [testRun, freshnessRun] = [readTestRun(project, notes), readFreshnessRun(project, notes)];
  const testsById = Map.groupBy(tests, ({ dataset }) => dataset);
  const earlierById = new Map(earlier.map((results) => [results.dataset, results]));
  let superseded = 0;
  const latest = [...identities.values()].flatMap(({ id, node }) => {
    const kept = earlierById.get(id);
    const keptChecks = new Map(kept?.checks?.map((result) => [result.name, result]));
    const checks = (testsById.get(id) ?? []).flatMap(({ uniqueId, check: { name }, digest }) => {
      const [stored, verdict] = [keptChecks.get(name), testRun.get(uniqueId)];
      if (verdict && verdict.at < (stored?.at ?? '')) superseded++;
      const outcome = latestOutcome(stored, verdict, digest);
      return outcome ? { name, ...outcome } : [];
    });
    const freshness = freshnessOf(node, kept?.freshness, freshnessRun.get(node.unique_id));
    const size = sizeOf(project.tables.get(node.unique_id), timeOf(project.catalogTime), kept?.size);
    return checks.length > 0 || freshness || size ? { dataset: id, checks: unlessEmpty(checks), freshness, size } : [];
  });
  if (superseded > 0)
    notes.push(`Left out ${count(superseded, 'result')} in run_results.json, as the catalog has later ones.`);
  return latest;
}

function latestOutcome(kept: Outcome | undefined, verdict: Verdict | undefined, digest: string): Outcome | undefined {
  // The run that judged an old definition may still be in target/, so its time is kept, to know it again.
  const isChanged = kept?.at !== undefined && kept.digest !== digest;
  const known: Outcome | undefined = isChanged ? { status: 'unknown', at: kept.at, digest, outdated: true } : kept;
  const since = known?.at ?? '';
  if (!verdict || verdict.at < since || (verdict.at === since && known?.outdated)) return known;
  // A test that was skipped no longer passes, but nor has it stopped failing.
  if (verdict.status === 'unknown' && known && ['warn', 'fail', 'error'].includes(known.status)) return known;
  return { ...verdict, digest };
}

function freshnessOf(
  node: DbtNode,
  kept: FreshnessResult | undefined,
  verdict: Verdict | undefined,
): FreshnessResult | undefined {
  const { warn_after, error_after, filter } = node.freshness ?? {};
  const [warning, failure] = [periodOf(warn_after), periodOf(error_after)];
  const limits = warning && failure ? `${warning}, and at worst ${failure}` : (warning ?? failure);
  const description = limits && `loaded within ${limits}`;
  const digest = shortHash(JSON.stringify([limits, filter, node.loaded_at_field]));
  const outcome = latestOutcome(kept, verdict, digest) ?? { status: 'unknown' };
  // With no rule, only what this run has measured is worth keeping.
  return description || (verdict && !outcome.outdated) || (kept && outcome === kept)
    ? { ...outcome, description }
    : undefined;
}

function periodOf(limit: FreshnessLimit | null | undefined): string | undefined {
  return typeof limit?.count === 'number' && limit.period ? count(limit.count, limit.period) : undefined;
}

/** The names that adapters give to their statistics, each with the factor that makes it rows or bytes. */
const ROW_STATS = { row_count: 1, num_rows: 1, rows: 1 };
// Redshift's `size` counts blocks of a mebibyte.
const BYTE_STATS = { bytes: 1, num_bytes: 1, size: 2 ** 20 };

function sizeOf(
  table: WarehouseTable | undefined,
  at: string | undefined,
  kept: SizeResult | undefined,
): SizeResult | undefined {
  if (!table || !at || isInFuture(at) || at < (kept?.at ?? '')) return kept;
  const [rows, bytes] = [statOf(table, ROW_STATS), statOf(table, BYTE_STATS)];
  return rows === undefined && bytes === undefined ? undefined : { rows, bytes, at };
}

function statOf({ stats }: WarehouseTable, names: Readonly<Record<string, number>>): number | undefined {
  for (const [name, factor] of Object.entries(names)) {
    const { value, include } = stats?.[name] ?? {};
    const amount = typeof value === 'string' && value.trim() ? Number(value) : value;
    if (include !== false && typeof amount === 'number' && Number.isFinite(amount) && amount >= 0)
      return Math.round(amount * factor);
  }
  return undefined;
}
