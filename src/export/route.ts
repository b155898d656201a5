import { formatFieldPath, parseFieldPath, type Step } from '../core/model/field-path.ts';
import type { Dataset } from '../core/resolve/entity.ts';

/** `parse` reads a string as the JSON that it holds. */
export type Move = Step | 'parse';

/** The steps from a raw record to a field: those of its path, with `parse` after each field that holds encoded JSON. */
export function routeTo(path: string, { fields }: Pick<Dataset, 'fields'>): Move[] {
  const steps = parseFieldPath(path) ?? [];
  return steps.flatMap((step, index): Move[] => {
    const here = formatFieldPath(steps.slice(0, index + 1));
    return fields.some(({ name, encoded }) => encoded && name === here) ? [step, 'parse'] : [step];
  });
}
