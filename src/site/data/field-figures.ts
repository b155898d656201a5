import { LIMITS } from '../../core/model/limits.ts';
import { formatNumber } from '../../core/model/text.ts';
import { compareVersions, type VersionRange } from '../../core/model/version.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';

/** A percentage that is never rounded to 0% or 100%: 1 of 1,000 is "<1%", and 999 of 1,000 is ">99%". */
export function percent(part: number, whole: number): string {
  const share = (100 * part) / whole;
  if (share > 0 && share < 1) return '<1%';
  return share > 99 && share < 100 ? '>99%' : `${Math.round(share)}%`;
}

/** What the latest crawl counted in a field, in short phrases. */
export function figuresOf({ profile, type }: Field): string[] {
  if (!profile) return [];
  const { count, nulls, absent, types = {}, distinct, min, max } = profile;
  const shares = type === 'mixed' ? Object.entries(types).sort(([, a], [, b]) => b - a) : [];
  const isEstimate = (distinct ?? 0) > LIMITS.sampleValues;
  return [
    `${percent(count, count + absent)} present`,
    nulls > 0 && `${percent(nulls, count)} null`,
    ...shares.map(([name, amount]) => `${percent(amount, count - nulls)} ${name}`),
    distinct !== undefined &&
      distinct > 1 &&
      `${isEstimate ? `about ${formatNumber(Number(distinct.toPrecision(2)))}` : distinct} values`,
    min !== undefined && min !== max && `${min} to ${max}`,
  ].filter((figure) => figure !== false);
}

/** A field's samples, with versions sorted as versions. They are stored in text order, where 1.10.0 is before 1.9.0. */
export function samplesOf({ profile }: Field): readonly string[] {
  const values = profile?.values ?? [];
  return values.every((value) => /^v?\d+\.\d+\.\d/.test(value)) ? values.toSorted(compareVersions) : values;
}

export interface BuildBar {
  /** Percentages of the dataset's whole range. */
  readonly left: number;
  readonly width: number;
  readonly label: string;
}

export function rangeLabel({ min, max }: VersionRange): string {
  return min === max ? min : `${min} to ${max}`;
}

/**
 * The bar that shows which builds sent each field. The axis has an equal step for each build at which any field starts
 * or ends.
 */
export function buildBarsOf({ fields, builds }: Dataset): Map<Field, BuildBar> {
  const ends = [builds, ...fields.map((field) => field.builds)].flatMap((range) =>
    range ? [range.min, range.max] : [],
  );
  const places = new Map([...new Set(ends)].sort(compareVersions).map((build, place) => [build, place]));
  const toPercent = (steps: number): number => Math.round((1000 * steps) / places.size) / 10;
  const bars = new Map<Field, BuildBar>();
  for (const field of places.size > 1 ? fields : []) {
    if (!field.builds) continue;
    const [first = 0, last = 0] = [places.get(field.builds.min), places.get(field.builds.max)];
    bars.set(field, { left: toPercent(first), width: toPercent(last - first + 1), label: rangeLabel(field.builds) });
  }
  return bars;
}
