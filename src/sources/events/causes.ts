import { compareText, listOf } from '../../core/model/text.ts';
import type { Fault, FaultKind } from './record-faults.ts';

export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface Cause {
  readonly dataset: string;
  /** Empty for the record as a whole. */
  readonly field: string;
  readonly kind: FaultKind;
  /** Made from the schema, and never from a record's values. */
  readonly message: string;
  /** The number of records that have it. */
  count: number;
  readonly example: Place;
}

// Records can invent keys without end, and each would be a cause.
const MOST_CAUSES = 1000;

/** Counts the records that fail for each cause. */
export class Causes {
  readonly #byKey = new Map<string, Cause>();

  addRecord(dataset: string, faults: readonly (Fault & { field: string })[], example: Place): void {
    const ofRecord = new Set<Cause>();
    for (const fault of faults) {
      const message = messageOf(fault);
      const keyOf = (field: string): string => JSON.stringify([dataset, field, message]);
      const hasRoom = this.#byKey.size < MOST_CAUSES || this.#byKey.has(keyOf(fault.field));
      const field = hasRoom ? fault.field : '*';
      const cause = this.#byKey.get(keyOf(field)) ?? { dataset, field, kind: fault.kind, message, count: 0, example };
      this.#byKey.set(keyOf(field), cause);
      ofRecord.add(cause);
    }
    for (const cause of ofRecord) cause.count++;
  }

  /** By dataset, the commonest first. */
  sorted(): Cause[] {
    return [...this.#byKey.values()].sort(
      (a, b) => compareText(a.dataset, b.dataset) || b.count - a.count || compareText(a.field, b.field),
    );
  }
}

function messageOf({ kind, expected, found }: Fault): string {
  const wanted = listOf(expected, 'or', 8);
  return {
    missing: 'is required, but missing',
    undeclared: 'is not declared',
    type: `must be ${wanted}, not ${found}`,
    enum: `must be ${wanted}`,
    format: `must have the format ${wanted}`,
    constraint: wanted,
  }[kind];
}
