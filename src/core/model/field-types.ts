import type { FieldType } from '../format/field.ts';

const SUPERTYPES: Partial<Record<FieldType, FieldType>> = { integer: 'number', date: 'string', timestamp: 'string' };

/** Whether every JSON value of type `narrow` is also one of `wide`: an integer is a number, and a date is a string. */
export function isSubtype(narrow: FieldType, wide: FieldType): boolean {
  return SUPERTYPES[narrow] === wide;
}

/** Whether a column of type `wide` can hold `narrow`. Unlike a subtype, the value may need converting. */
function widensTo(narrow: FieldType, wide: FieldType): boolean {
  return (
    isSubtype(narrow, wide) || (narrow === 'date' && wide === 'timestamp') || (narrow === 'object' && wide === 'map')
  );
}

/** The one type that can hold all of `seen`. If there is none it is `mixed`, and `types` lists the widest ones. */
export function commonType(seen: readonly FieldType[]): { type: FieldType; types?: FieldType[] } {
  const types = [...new Set(seen)]
    .filter((type) => type !== 'null' && !seen.some((wide) => widensTo(type, wide)))
    .sort();
  return types.length > 1 ? { type: 'mixed', types } : { type: types[0] ?? 'null' };
}

// The first match wins, so containers come before the types that they could hold.
const PATTERNS: readonly (readonly [RegExp, FieldType])[] = [
  [/^(array|list)\b|\[\d*\]$|\barray$|^_[a-z]|^vector\b/, 'array'],
  [/^(map|hstore)\b/, 'map'],
  [/^(struct|record|row|object|tuple|nested)\b/, 'object'],
  [/^(variant|jsonb?|super|any|sql_variant|union)\b/, 'mixed'],
  [/^(bool|boolean)$|^bit$/, 'boolean'],
  [/^(u?(tiny|small|medium|big|huge|byte)?int(eger)?\d*|(small|big)?serial\d?|long|short|byte)\b/, 'integer'],
  [/^(number|numeric|decimal) ?\(\d+(, ?0)?\)/, 'integer'],
  [/^((big)?(number|numeric|decimal)\d*|dec|(binary_)?(float|double)\d*|real|(small)?money)\b/, 'number'],
  [/^(timestamp|(small)?datetime)/, 'timestamp'],
  [/^date(32)?$/, 'date'],
  [
    /char|text|string|clob|^(uuid|uniqueidentifier|enum|time|interval|bytea|bytes|blob|(var)?binary|inet|cidr|xml)/,
    'string',
  ],
  [/^(null|void)$/, 'null'],
];

/** The format's type for a warehouse's, or undefined when it is not known. */
export function typeOfNative(nativeType: string): FieldType | undefined {
  // ClickHouse wraps a type in its modifiers.
  const type = nativeType
    .trim()
    .toLowerCase()
    .replace(/^(?:(?:nullable|lowcardinality)\()+(.*?)\)+$/, '$1');
  return PATTERNS.find(([pattern]) => pattern.test(type))?.[1];
}
