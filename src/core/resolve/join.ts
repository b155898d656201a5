import type { JoinKey } from '../format/usage.ts';
import { compareText } from '../model/text.ts';
import type { Dataset } from './entity.ts';

/** A way to join one dataset to `other`, with the evidence for it. With none, it is a guess from a shared identifier. */
export interface Join {
  readonly other: Dataset;
  readonly keys: readonly JoinKey[];
  /** The logged queries that make it. */
  readonly queries?: number;
  /** Which side has the foreign key, when one is declared. */
  readonly declaredOn?: 'this' | 'other';
}

/** The same keys, as the other dataset sees them. */
export function flipped(keys: readonly JoinKey[]): JoinKey[] {
  return keys.map(({ field, otherField }) => ({ field: otherField, otherField: field }));
}

export function inKeyOrder(keys: readonly JoinKey[]): JoinKey[] {
  return keys.toSorted((a, b) => compareText(a.field, b.field) || compareText(a.otherField, b.otherField));
}

/** Equal for two joins of the dataset `id` exactly when they are the same join. One to itself reads both ways. */
export function joinSignature(id: string, otherId: string, keys: readonly JoinKey[]): string {
  const spellings = (id === otherId ? [keys, flipped(keys)] : [keys]).map((side) =>
    JSON.stringify([otherId, ...inKeyOrder(side).map(({ field, otherField }) => [field, otherField])]),
  );
  return spellings.sort()[0] as string;
}

export function byPopularity(a: Dataset, b: Dataset): number {
  return (
    (b.usage?.queries ?? 0) - (a.usage?.queries ?? 0) ||
    compareText(a.tier ?? 'P9', b.tier ?? 'P9') ||
    compareText(a.id, b.id)
  );
}
