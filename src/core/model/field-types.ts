import type { FieldType } from '../format/field.ts';

/** Each of these is covered by the other when both occur. */
const WIDER: Partial<Record<FieldType, readonly FieldType[]>> = {
  integer: ['number'],
  date: ['timestamp', 'string'],
  timestamp: ['string'],
  object: ['map'],
};

/** The one type that covers all of `seen`, and what they come down to when that is `mixed`. */
export function commonType(seen: readonly FieldType[]): { type: FieldType; types?: FieldType[] } {
  const types = [...new Set(seen)]
    .filter((type) => type !== 'null' && !WIDER[type]?.some((wider) => seen.includes(wider)))
    .sort();
  return types.length > 1 ? { type: 'mixed', types } : { type: types[0] ?? 'null' };
}
