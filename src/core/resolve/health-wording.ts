import type { CheckStatus } from '../format/checks.ts';
import { isOld } from '../model/day.ts';
import { count, formatNumber, listOf } from '../model/text.ts';
import type { Check, Dataset, Size } from './entity.ts';
import type { HealthState } from './health.ts';

export const STATE_TITLES: Readonly<Record<HealthState, string>> = {
  failing: 'Failing',
  stale: 'Stale',
  upstream: 'Failing or stale upstream',
  warning: 'Warning',
  unknown: 'Missing results',
  passing: 'Passing',
  unchecked: 'No checks',
};

/** The keys are in order, worst first. */
export const STATUS_WORDS: Readonly<Record<CheckStatus, string>> = {
  fail: 'failed',
  error: 'could not run',
  warn: 'warned',
  unknown: 'no result',
  pass: 'passed',
};

export const FRESHNESS_WORDS: Readonly<Record<CheckStatus, string>> = {
  fail: 'stale',
  warn: 'stale',
  error: 'not measurable',
  unknown: 'no result',
  pass: 'fresh',
};

const STATUSES = Object.keys(STATUS_WORDS) as CheckStatus[];
const BYTE_UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];

export function worstChecksFirst(checks: readonly Check[]): Check[] {
  return checks.toSorted((a, b) => STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status));
}

/** A phrase such as "2 checks failed" for each of those statuses that some check has. */
export function checkCounts(checks: readonly Pick<Check, 'status'>[], statuses: readonly CheckStatus[]): string[] {
  return statuses.flatMap((status) => {
    const { length } = checks.filter((check) => check.status === status);
    return length > 0 ? `${count(length, 'check')} ${STATUS_WORDS[status]}` : [];
  });
}

export function isStale(freshness: Pick<Check, 'status'> | undefined): boolean {
  return freshness?.status === 'fail' || freshness?.status === 'warn';
}

/** What is wrong with a dataset itself, such as "2 checks failed and its data is stale". Empty when nothing is. */
export function problemsInWords({ checks, freshness }: Dataset): string {
  const phrases = checkCounts(checks, ['fail', 'error', 'warn']);
  if (isStale(freshness)) phrases.push('its data is stale');
  if (freshness?.status === 'error') phrases.push('its freshness could not be measured');
  return listOf(phrases);
}

/** A result's day where no script can mark it later. */
export function dayInWords(day: string): string {
  return isOld(day) ? `${day} (old)` : day;
}

/** The rows and the bytes, of which either may be unknown. */
export function sizeInWords({ rows, bytes }: Size): string[] {
  return [rows === undefined ? [] : count(rows, 'row'), bytes === undefined ? [] : bytesInWords(bytes)].flat();
}

function bytesInWords(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(Math.floor(Math.log10(Math.max(rounded, 1)) / 3), BYTE_UNITS.length - 1);
  return `${formatNumber(rounded / 1000 ** power)} ${BYTE_UNITS[power]}`;
}
