import { parseReference, withField } from '../../core/model/reference.ts';
import { count, formatNumber, listOf, quote } from '../../core/model/text.ts';
import type { Change, Difference, Impacted } from './change.ts';
import type { Diff } from './diff.ts';
import type { CoverageChange, Progress, Share } from './progress.ts';

// Each of these is plain text, which a format must make safe for where it goes.

const MOST_NAMED = 6;
const LONGEST_VALUE = 60;

const MEASURES: Record<CoverageChange['measure'], string> = {
  ownedDatasets: 'datasets with an owner',
  describedDatasets: 'datasets described',
  describedFields: 'fields described',
};

export function titleOf({ entity, field }: Change): string {
  return withField(entity, field ?? undefined);
}

export function headline({ changes, base }: Diff): string {
  const since = `since ${base.ref} (${base.commit.slice(0, 7)})`;
  if (changes.length === 0) return `No changes ${since}.`;
  const breaking = changes.filter((change) => change.breaking).length;
  return `${count(changes.length, 'change')} ${since}, ${breaking > 0 ? formatNumber(breaking) : 'none'} breaking.`;
}

/** What happened, to follow the name of what it happened to. */
export function phraseOf({ change, key, before, after }: Difference): string {
  const fromTo = `from ${shown(before)} to ${shown(after)}`;
  switch (change) {
    case 'renamed':
      return `renamed from ${shown(before)}`;
    case 'retyped':
      return `retyped ${fromTo}`;
    case 'optional':
      return key === 'nullable' ? 'now nullable' : 'now optional';
    case 'reowned':
      return `re-owned from ${ownersIn(before as string[])} to ${ownersIn(after as string[])}`;
    case 'redescribed':
      if (key === 'docs') return 'docs changed';
      return after
        ? `${before ? 're-described' : 'described'} as ${quote(String(after).trim())}`
        : 'description removed';
    case 'changed':
      if (key === undefined) return 'changed, in a file that could not be read';
      return isBrief(before) && isBrief(after) ? `${key} changed ${fromTo}` : `${key} changed`;
    default:
      return change;
  }
}

function isBrief(value: unknown): boolean {
  return (
    [value].flat().every((item) => item === null || typeof item !== 'object') && String(value).length <= LONGEST_VALUE
  );
}

function shown(value: unknown): string {
  return [value ?? []].flat().join(', ') || 'none';
}

export function ownersIn(owners: readonly string[], most = MOST_NAMED): string {
  const ids = owners.map((owner) => parseReference(owner).name);
  return listOf(ids, 'and', most) || 'nobody';
}

export function excuseOf({ deprecated, acknowledged }: Change): string | undefined {
  if (acknowledged !== undefined) return `Acknowledged: ${quote(acknowledged.trim())}`;
  return deprecated ? 'It was deprecated first.' : undefined;
}

/** The cells of a row: what it is, its tier, its owners and its fields. */
export function impactRow({ entity, fields, tier, owners, generated }: Impacted): string[] {
  const named = listOf(fields, 'and', MOST_NAMED) || 'any field';
  return [generated ? `${entity} (generated)` : entity, tier ?? 'no tier', ownersIn(owners), named];
}

/** The cells of a row for each figure that moved: what it counts, before and after. */
export function progressRows({ coverage, forms }: Diff): string[][] {
  const share = ({ done, total }: Share): string =>
    `${formatNumber(done)} of ${formatNumber(total)}${total > 0 ? ` (${Math.floor((done * 100) / total)}%)` : ''}`;
  const row = (label: string, { before, after }: Progress): string[] => [label, share(before), share(after)];
  return [
    ...coverage.map((progress) => row(MEASURES[progress.measure], progress)),
    ...forms.map((progress) => row(`${progress.form} ${progress.measure}`, progress)),
  ];
}
