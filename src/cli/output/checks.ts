import type { CheckStatus } from '../../core/format/checks.ts';
import { count, formatNumber, truncate } from '../../core/model/text.ts';
import type { Check, Dataset, Freshness, Size } from '../../core/resolve/entity.ts';

/** From the worst, each as it reads after a number of checks, and as it reads of freshness. */
const STATUSES: Record<CheckStatus, { checks: string; freshness: string }> = {
  fail: { checks: 'failing', freshness: 'stale' },
  error: { checks: 'could not run', freshness: 'could not be measured' },
  warn: { checks: 'warning', freshness: 'late' },
  unknown: { checks: 'with no result', freshness: 'not measured' },
  pass: { checks: 'passing', freshness: 'fresh' },
};

/** A line each for a dataset's checks, freshness and size. */
export function trustFacts({ checks, freshness, size }: Dataset): Record<string, string | undefined> {
  const totals = Array.from(
    Map.groupBy(worstFirst(checks), ({ status }) => status),
    ([status, { length }]) => `${formatNumber(length)} ${STATUSES[status].checks}`,
  );
  return { checks: totals.join(', '), freshness: freshness && freshnessLine(freshness), size: size && sizeLine(size) };
}

export function checkRows(checks: readonly Check[]): string[][] {
  return worstFirst(checks).map(({ type, status, day = '', field, name, description = name }) => [
    type === 'unit' ? 'unit test' : 'check',
    status,
    day,
    field ?? '',
    truncate(description.replace(/\s+/g, ' '), 100),
  ]);
}

function worstFirst(checks: readonly Check[]): Check[] {
  return Object.keys(STATUSES).flatMap((status) => checks.filter((check) => check.status === status));
}

function freshnessLine({ status, day, description, loadedAt }: Freshness): string {
  const verdict = STATUSES[status].freshness + (day ? ` on ${day}` : '');
  return [verdict, loadedAt && `newest row ${loadedAt}`, description && `must be ${description}`]
    .filter(Boolean)
    .join('; ');
}

function sizeLine({ rows, bytes, day }: Size): string {
  const figures = [rows !== undefined && count(rows, 'row'), bytes !== undefined && count(bytes, 'byte')];
  return figures.filter(Boolean).join(', ') + (day ? ` on ${day}` : '');
}
