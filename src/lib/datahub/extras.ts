import type { FieldSpec } from '../../core/format/field.ts';

// Values that DataHub has no key for are exported in its free-form keys: an entity's custom properties and a field's
// jsonProps.

export const EXTRA_PREFIX = 'fieldbook.';

const ENTITY_EXTRAS = [
  'id',
  'name',
  'description',
  'tier',
  'version',
  'personal',
  'icon',
  'github',
  'scheme',
  'environment',
  'maturity',
  'uses',
  'flowOf',
  'metric',
] as const;

export type EntityExtras = { [Key in (typeof ENTITY_EXTRAS)[number]]?: string };

export function withExtras(custom: Readonly<Record<string, string>>, extras: EntityExtras): Record<string, string> {
  const stated = Object.entries(extras).filter(([, value]) => value !== undefined);
  return { ...custom, ...Object.fromEntries(stated.map(([key, value]) => [EXTRA_PREFIX + key, value])) };
}

export function splitExtras(all: Readonly<Record<string, string>> = {}): [Record<string, string>, EntityExtras] {
  const keys = ENTITY_EXTRAS.map((key) => EXTRA_PREFIX + key);
  return [
    Object.fromEntries(Object.entries(all).filter(([key]) => !keys.includes(key))),
    Object.fromEntries(ENTITY_EXTRAS.map((key) => [key, all[EXTRA_PREFIX + key]])),
  ];
}

/** The keys of a field that are copied into jsonProps unchanged. */
export const FIELD_EXTRAS = [
  'types',
  'values',
  'enum',
  'required',
  'suspectedPersonal',
  'epoch',
  'deprecation',
  'customProperties',
] as const;

export interface FieldExtras
  extends Partial<Pick<FieldSpec, (typeof FIELD_EXTRAS)[number] | 'name' | 'type' | 'personal'>> {
  /** Whether the description is inherited from the upstream field, in which case an import need not copy it. */
  inherited?: boolean;
}

export function toJsonProps(extras: FieldExtras): string | undefined {
  return JSON.stringify(extras) === '{}' ? undefined : JSON.stringify({ fieldbook: extras });
}

/** The values are not checked here, as every imported file is validated. */
export function fromJsonProps(jsonProps: string | undefined): FieldExtras {
  if (!jsonProps?.includes('"fieldbook"')) return {};
  try {
    const { fieldbook } = JSON.parse(jsonProps);
    const keys = [...FIELD_EXTRAS, 'name', 'type', 'personal', 'inherited'];
    return Object.fromEntries(keys.flatMap((key) => (Object.hasOwn(fieldbook, key) ? [[key, fieldbook[key]]] : [])));
  } catch {
    return {};
  }
}
