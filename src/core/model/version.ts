import { compareText } from './text.ts';

// A name such as "ios-", the numbers of the release, a pre-release, and metadata after "+".
const PARTS = /^(\D*?)[vV]?(\d+(?:\.\d+)*)([^+]*)(?:\+(.*))?$/s;

/**
 * The order of builds and versions everywhere in Fieldbook. It is Semantic Versioning's order, extended to any text:
 * numbers compare as numbers, and a pre-release comes before its release. Only equal texts compare as equal.
 */
export function compareVersions(a: string, b: string): number {
  const [, nameA = a, releaseA = '', restA = '', metadataA = ''] = PARTS.exec(a) ?? [];
  const [, nameB = b, releaseB = '', restB = '', metadataB = ''] = PARTS.exec(b) ?? [];
  return (
    compareText(nameA.toLowerCase(), nameB.toLowerCase()) ||
    compareTokens(tokensOf(releaseA.replace(/(\.0+)+$/, '')), tokensOf(releaseB.replace(/(\.0+)+$/, ''))) ||
    Number(restA === '') - Number(restB === '') ||
    compareTokens(tokensOf(restA), tokensOf(restB)) ||
    compareTokens(tokensOf(metadataA), tokensOf(metadataB)) ||
    compareText(a, b)
  );
}

function tokensOf(text: string): string[] {
  return text.toLowerCase().match(/\d+|\p{L}+/gu) ?? [];
}

function compareTokens(a: readonly string[], b: readonly string[]): number {
  for (const [index, token] of a.entries()) {
    const other = b[index];
    if (other === undefined) return 1;
    const order = compareToken(token, other);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

// Digits sort before letters as text, which is also the order that Semantic Versioning wants.
function compareToken(a: string, b: string): number {
  return /^\d/.test(a) && /^\d/.test(b) ? Math.sign(Number(BigInt(a) - BigInt(b))) : compareText(a, b);
}

export const FIRST_SORT_ID = 'AAAAAAAA';

/** Whether a text is a sort id as DataHub generates them. */
export function isSortId(text: string): boolean {
  return /^[A-Z]{8}$/.test(text);
}

/** The id plus one, in base 26. After ZZZZZZZZ it starts again, as in DataHub. */
export function nextSortId(sortId: string): string {
  return sortId.replace(
    /([A-Y]?)(Z*)$/,
    (_, letter: string, carried: string) =>
      (letter && String.fromCharCode(letter.charCodeAt(0) + 1)) + 'A'.repeat(carried.length),
  );
}

export interface VersionRange {
  readonly min: string;
  readonly max: string;
}

/** The smallest range that covers both. */
export function spanning(a: VersionRange | undefined, b: VersionRange | undefined): VersionRange | undefined {
  if (!a || !b) return a ?? b;
  return {
    min: compareVersions(a.min, b.min) <= 0 ? a.min : b.min,
    max: compareVersions(a.max, b.max) >= 0 ? a.max : b.max,
  };
}
