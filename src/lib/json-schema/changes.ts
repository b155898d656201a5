import type { FieldSpec } from '../../core/format/field.ts';
import { listOf, quote } from '../../core/model/text.ts';

export interface FieldChange {
  readonly field: string;
  readonly kind: 'added' | 'removed' | 'changed';
  /** Short phrases, such as "now required". */
  readonly details: readonly string[];
}

const MOST_VALUES_NAMED = 8;

/** What differs between two flattened schemas: removed fields, then the rest in their new order. */
export function fieldChangesBetween(before: readonly FieldSpec[], after: readonly FieldSpec[]): FieldChange[] {
  const earlier = new Map(before.map((field) => [field.name, field]));
  const kept = new Set(after.map(({ name }) => name));
  const removed = before.filter(({ name }) => !kept.has(name));
  return [
    ...removed.map(({ name }): FieldChange => ({ field: name, kind: 'removed', details: [] })),
    ...after.flatMap((field): FieldChange | [] => {
      const old = earlier.get(field.name);
      const details = old ? differences(old, field) : [typeOf(field), ...(field.required ? ['required'] : [])];
      return details.length > 0 ? { field: field.name, kind: old ? 'changed' : 'added', details } : [];
    }),
  ];
}

function typeOf({ type = 'mixed', types }: FieldSpec): string {
  return types ? listOf(types.toSorted(), 'or') : type;
}

function differences(old: FieldSpec, field: FieldSpec): string[] {
  const turned = (key: 'required' | 'nullable' | 'personal' | 'deprecation', on: string, off: string): string | false =>
    Boolean(old[key]) !== Boolean(field[key]) && (field[key] ? on : off);
  const isRedefined = (value: string): boolean => old.values?.[value] !== field.values?.[value];
  return [
    typeOf(old) !== typeOf(field) && `type was ${typeOf(old)}, now ${typeOf(field)}`,
    turned('required', 'now required', 'now optional'),
    turned('nullable', 'now nullable', 'no longer nullable'),
    ...enumDifferences(old.enum?.map(String), field.enum?.map(String)),
    turned('personal', 'now personal', 'no longer personal'),
    turned('deprecation', 'now deprecated', 'no longer deprecated'),
    (old.description ?? '') !== (field.description ?? '') && 'description changed',
    old.enum?.some((value) => field.enum?.includes(value) && isRedefined(String(value))) && 'value definitions changed',
  ].filter((phrase) => typeof phrase === 'string');
}

function enumDifferences(before: string[] | undefined, after: string[] | undefined): string[] {
  const named = (values: Iterable<string>): string => listOf(Array.from(values, quote), 'and', MOST_VALUES_NAMED);
  if (!after) return before ? ['no longer limited to listed values'] : [];
  if (!before) return [`now limited to ${named(after)}`];
  const without = (values: string[], others: string[]): string[] => {
    const known = new Set(others);
    return values.filter((value) => !known.has(value));
  };
  const [added, removed] = [named(without(after, before)), named(without(before, after))];
  return [added && `now allows ${added}`, removed && `no longer allows ${removed}`].filter(Boolean);
}
