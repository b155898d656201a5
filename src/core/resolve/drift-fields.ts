import type { FieldSpec, FieldType } from '../format/field.ts';
import { LIMITS } from '../model/limits.ts';
import { formatNumber, listOf, quote, truncate } from '../model/text.ts';
import { spanning, type VersionRange } from '../model/version.ts';
import { declaredTypes } from './declared-shape.ts';
import type { Drift } from './drift-fields-drift.ts';
import type { SentField } from './sent-fields.ts';

/** The declared types, other than itself, that each crawled type satisfies. */
const ALSO_FITS: Partial<Record<FieldType, FieldType>> = {
  integer: 'number',
  date: 'string',
  timestamp: 'string',
  object: 'map',
  map: 'object',
};
const VALUES_SHOWN = 10;

/** How a declared field differs from what was sent as it: one field, or several when a map was crawled as an object. */
export function* compareField(declared: FieldSpec, sent: readonly SentField[]): Generator<Drift> {
  const about = { field: declared.name, declared };
  const present = sumOf(sent.map(({ count }) => count));

  const absent = sumOf(sent.map(({ absent }) => absent));
  if (declared.required && absent > 0) {
    const builds = spanOf(sent.filter(({ absent }) => absent > 0).map(({ absentBuilds }) => absentBuilds));
    const detail = `is required but missing ${shareOf(absent, present + absent)}`;
    yield { kind: 'missing-required', ...about, detail, builds };
  }

  const misfits = sent.flatMap(({ types, isEncoded }) => types.filter(({ type }) => !fits(type, isEncoded, declared)));
  for (const [type, same] of Map.groupBy(misfits, ({ type }) => type)) {
    const share = shareOf(sumOf(same.map(({ count }) => count)), present);
    const detail = `is declared as ${listOf(declaredTypes(declared) ?? [], 'or')} but sent as ${type} ${share}`;
    yield { kind: 'wrong-type', ...about, detail, builds: spanOf(same.map(({ builds }) => builds)) };
  }

  const strays = sent.flatMap(({ values }) => values.filter(({ value }) => !allows(declared, value)));
  if (strays.length > 0) {
    const values = [...new Set(strays.map(({ value }) => quote(value)))];
    const detail = `is sent as ${listOf(values, 'and', VALUES_SHOWN)}, outside its enum`;
    yield { kind: 'outside-enum', ...about, detail, builds: spanOf(strays.map(({ builds }) => builds)) };
  }
}

function fits(type: FieldType, isEncoded: boolean, declared: FieldSpec): boolean {
  const types = declaredTypes(declared);
  if (!types || types.includes(type)) return true;
  if (type === 'null') return declared.nullable === true;
  if (isEncoded && types.includes('string') && ['object', 'map', 'array'].includes(type)) return true;
  return types.some((wanted) => wanted === ALSO_FITS[type]);
}

function allows(declared: FieldSpec, value: string): boolean {
  const isNumeric = declaredTypes(declared)?.some((type) => type === 'integer' || type === 'number');
  const isMember = (member: string): boolean =>
    truncate(member, LIMITS.sampleCharacters) === value ||
    (isNumeric === true && value !== '' && Number(member) === Number(value));
  return declared.enum?.some(isMember) ?? true;
}

/** "25% of the time (1 of 4)". Rounding never makes it none or all. */
function shareOf(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  const shown = percent < 1 ? 'under 1' : percent > 99 && part < whole ? 'over 99' : Math.round(percent);
  return `${shown}% of the time (${formatNumber(part)} of ${formatNumber(whole)})`;
}

function sumOf(amounts: readonly number[]): number {
  return amounts.reduce((sum, amount) => sum + amount, 0);
}

export function spanOf(ranges: readonly (VersionRange | undefined)[]): VersionRange | undefined {
  return ranges.reduce(spanning, undefined);
}
