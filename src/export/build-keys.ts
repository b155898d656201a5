import type { Field } from '../core/resolve/entity.ts';

// A database cannot run the version comparator, so it compares a key of digits that gives the same order:
// the first numbers of the version, padded, then 0 for a pre-release and 1 for a release.
export const KEY_PARTS = 4;
export const KEY_DIGITS = 20;
export const RELEASE_PATTERN = '[0-9]+([.][0-9]+)*';
export const PRE_RELEASE_PATTERN = '^[^0-9]*[0-9]+([.][0-9]+)*[^+.0-9].*';

export function buildKey(build: string): string {
  const parts = new RegExp(RELEASE_PATTERN).exec(build)?.[0].split('.') ?? [];
  const padded = Array.from({ length: KEY_PARTS }, (_, index) =>
    (parts[index] ?? '').padStart(KEY_DIGITS, '0').slice(0, KEY_DIGITS),
  );
  return padded.join('') + (new RegExp(PRE_RELEASE_PATTERN).test(build) ? '0' : '1');
}

/** A raw field, with the range of builds that send it. */
export interface Claim {
  readonly source: Field;
  /** The builds whose records prefer this field. The earliest has no lower end, and the latest no upper. */
  readonly from?: string;
  readonly to?: string;
}

/** Says which of a friendly column's raw fields each build sends. Empty when the builds do not tell them apart. */
export function claimsOf(sources: readonly Field[]): Claim[] {
  const ranged = sources.flatMap((source) => (source.builds ? { source, ...source.builds } : []));
  const keys = ranged.flatMap(({ min, max }) => [buildKey(min), buildKey(max)]).sort();
  const claims = ranged.map(({ source, min, max }) => ({
    source,
    from: buildKey(min) === keys[0] ? undefined : min,
    to: buildKey(max) === keys.at(-1) ? undefined : max,
  }));
  return claims.some(({ from, to }) => (from ?? to) !== undefined) ? claims : [];
}
