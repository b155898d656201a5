import type { PairKeys } from '../core/format/field.ts';
import { formatFieldPath, parseFieldPath, type Step } from '../core/model/field-path.ts';
import type { Dataset } from '../core/resolve/entity.ts';
import { BARE, holdsNumberAsText } from '../lib/records/json/wrappers.ts';

/**
 * `parse` reads a string as the JSON that it holds, and `milliseconds` reads a number as a time. `pair` takes the first
 * item of a list whose key is that text. `anyOf` takes the first of some routes that leads to a value.
 */
export type Move =
  | Step
  | 'parse'
  | 'milliseconds'
  | { readonly pair: string; readonly keys: PairKeys }
  | { readonly anyOf: readonly (readonly Move[])[] };

export function isKey(move: Move): move is { readonly key: string } {
  return typeof move === 'object' && 'key' in move;
}

/** The moves from a raw record to a field: the steps of its path, and those through whatever wraps each of them. */
export function routeTo(path: string, dataset: Pick<Dataset, 'fields' | 'wrappers'>): Move[] {
  const steps = parseFieldPath(path) ?? [];
  const fields = steps.map((_, index) => {
    const here = formatFieldPath(steps.slice(0, index + 1));
    return dataset.fields.find(({ name }) => name === here);
  });
  const moves = steps.flatMap((step, index): Move[] => {
    const [holder, field] = [fields[index - 1], fields[index]];
    // DynamoDB sends the members of a set of numbers as text.
    const isText = field?.encoded || (step === 'items' && holder?.wrappers?.includes('NS'));
    const keys = holder?.pairs;
    return [
      ...(keys && isKey(step) ? [{ pair: step.key, keys }, { key: keys.value }] : [step]),
      ...through(field?.wrappers),
      ...(isText ? (['parse'] as const) : []),
    ];
  });
  return [...through(dataset.wrappers), ...moves];
}

function through(wrappers: readonly string[] = []): readonly Move[] {
  // The longest comes first, as `$date` also leads to something where `$date.$numberLong` does.
  const routes = wrappers.map(intoWrapper).sort((a, b) => b.filter(isKey).length - a.filter(isKey).length);
  return routes.length > 1 ? [{ anyOf: routes }] : (routes[0] ?? []);
}

function intoWrapper(wrapper: string): Move[] {
  const keys = wrapper === BARE ? [] : (parseFieldPath(wrapper) ?? []).filter(isKey);
  return [
    ...keys,
    ...(holdsNumberAsText(keys.at(-1)?.key ?? '') ? (['parse'] as const) : []),
    ...(keys[0]?.key === '$date' ? (['milliseconds'] as const) : []),
  ];
}
