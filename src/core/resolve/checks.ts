import type { CheckSpec, Outcome } from '../format/checks.ts';
import { isDay } from '../model/day.ts';
import { compareText } from '../model/text.ts';
import type { Check, Dataset } from './entity.ts';
import { type Layered, mergeSpecs } from './layers.ts';

/** A dataset's checks from all its layers, merged by name, with the latest that any source has measured. */
export function resolveChecks({ files, results }: Layered<'dataset'>): Pick<Dataset, 'checks' | 'freshness' | 'size'> {
  const specs = Map.groupBy(
    files.flatMap(({ document }) => document.data.checks ?? []),
    ({ name }) => name,
  );
  const outcomes = Map.groupBy(
    results.flatMap(({ checks = [] }) => checks),
    ({ name }) => name,
  );
  const freshness = latestOf(results.flatMap((measured) => measured.freshness ?? []));
  const size = latestOf(results.flatMap((measured) => measured.size ?? []));
  return {
    checks: Array.from(specs, ([name, layers]) => checkOf(mergeSpecs(layers), latestOf(outcomes.get(name) ?? []))),
    freshness: freshness && {
      ...verdictOf(freshness),
      description: freshness.description,
      loadedAt: freshness.loadedAt,
    },
    size: size && { rows: size.rows, bytes: size.bytes, day: dayOf(size.at) },
  };
}

function checkOf(spec: CheckSpec, outcome: Outcome | undefined): Check {
  return { ...spec, field: spec.field ?? null, type: spec.type ?? 'data', ...verdictOf(outcome) };
}

/** A result with no day cannot be told from an old one, so it is none. */
function verdictOf(outcome: Outcome | undefined): Pick<Check, 'status' | 'day'> {
  const [status = 'unknown', day] = [outcome?.status, dayOf(outcome?.at)];
  return status === 'unknown' || day === undefined ? { status: 'unknown' } : { status, day };
}

function latestOf<T extends { at?: string }>(measured: readonly T[]): T | undefined {
  return measured.toSorted((a, b) => compareText(a.at ?? '', b.at ?? '')).at(-1);
}

function dayOf(time = ''): string | undefined {
  const day = time.slice(0, 10);
  return isDay(day) ? day : undefined;
}
