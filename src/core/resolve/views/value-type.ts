import type { FieldType } from '../../format/field.ts';
import { commonType } from '../../model/field-types.ts';
import type { Field } from '../entity.ts';

/** The types that a field could be read as, the likeliest first. Empty when nothing is known. */
export function readableTypes({
  type,
  types = [],
  profile,
  epoch,
}: Pick<Field, 'type' | 'types' | 'profile' | 'epoch'>): FieldType[] {
  if (epoch) return ['timestamp'];
  if (type !== 'mixed') return type === null || type === 'null' ? [] : [type];
  const counts = Object.entries(profile?.types ?? {}) as [FieldType, number][];
  const usesOf = (wanted: FieldType): number =>
    counts.reduce((sum, [seen, count]) => sum + (covers(wanted, seen) ? count : 0), 0);
  // On a tie, `string` comes last, because a value sent as text is the likelier mistake.
  return types.toSorted((a, b) => usesOf(b) - usesOf(a) || Number(a === 'string') - Number(b === 'string'));
}

export function covers(wide: FieldType, narrow: FieldType): boolean {
  return wide === 'mixed' || commonType([wide, narrow]).type === wide;
}
