import { LIMITS } from '../../core/model/limits.ts';
import { formatNumber } from '../../core/model/text.ts';
import { compareVersions, type VersionRange } from '../../core/model/version.ts';
import { unstoredIn } from '../../core/resolve/drift-fields.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { rangeInWords, shapeInWords, withheldInWords } from '../../core/resolve/profile-wording.ts';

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
    min !== undefined && min !== max && rangeInWords(profile),
    profile.shape !== undefined && shapeInWords(profile.shape),
  ].filter((figure) => figure !== false);
}

/** A field's samples, with versions sorted as versions. They are stored in text order, where 1.10.0 is before 1.9.0. */
export function samplesOf({ profile }: Field): readonly string[] {
  const values = profile?.values ?? [];
  return values.every((value) => /^v?\d+\.\d+\.\d/.test(value)) ? values.toSorted(compareVersions) : values;
}

export function whyNoValues({ profile }: Field): string | undefined {
  return profile?.withheld && withheldInWords(profile.withheld);
}

/** A value's share of the times that its field had one. */
export interface Share {
  /** Undefined for all the values that are not stored. */
  readonly value: string | undefined;
  readonly count: number;
  readonly label: string;
  /** A percentage. */
  readonly width: number;
}

/** The shares of a field's values, and then of what is not stored. Numbers and versions are in order, others by share. */
export function sharesOf(field: Field): Share[] {
  const { values = [], valueCounts } = field.profile ?? {};
  if (!field.profile || valueCounts?.length !== values.length) return [];
  const counts = new Map(values.map((value, index) => [value, valueCounts[index] ?? 0]));
  const counted = samplesOf(field).map((value) => ({ value, count: counts.get(value) ?? 0 }));
  if (!values.every((value) => /^(-|v)?\d/.test(value))) counted.sort((a, b) => b.count - a.count);
  const rest = unstoredIn(field.profile);
  const all = [...counted, ...(rest > 0 ? [{ value: undefined, count: rest }] : [])];
  const whole = all.reduce((sum, { count }) => sum + count, 0);
  return all.map((one) => ({ ...one, label: percent(one.count, whole), width: Math.round((100 * one.count) / whole) }));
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
