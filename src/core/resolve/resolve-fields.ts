import type { CatalogConfig } from '../format/config.ts';
import type { FieldProfile, WithheldReason } from '../format/crawl.ts';
import type { FieldSpec } from '../format/field.ts';
import { keyOf } from '../model/reference.ts';
import type { Directory } from './directory.ts';
import type { Dataset, Field } from './entity.ts';
import type { Layered, LayeredField } from './layers.ts';
import { isWithinPersonal } from './personal-paths.ts';
import { tooLooseIn } from './sample-modes.ts';
import { friendlyKey } from './views/friendly-names.ts';
import { roleOf } from './views/roles.ts';

const NO_VALUES: Field['values'] = Object.freeze({});

/**
 * A dataset's fields, from its own files alone. `finishFields` completes them once personal flags have been inherited.
 */
export function resolveFields(dataset: Layered, directory: Directory): Field[] {
  const layered = directory.fieldsOf(dataset);
  const profiles = new Map(dataset.profile?.fields.map((profile) => [profile.name, profile]));
  return Array.from(layered.values(), ({ path, parent, spec }) => {
    const friendly = directory.friendly.nameOf(path, spec.friendly);
    const common = directory.friendly.specOf(friendly);
    const stated = statedPersonal(path, layered) ?? (common?.personal || undefined);
    const profile = profiles.get(path);
    // Spreading the spec into this literal would make V8 keep each field as a hash table, several times as large.
    const field: Field = {
      name: path,
      type: spec.type ?? null,
      description: spec.description || common?.description || '',
      descriptionFrom: !spec.description && common?.description ? friendlyKey(friendly ?? '') : undefined,
      friendly,
      parent,
      upstream: directory.fields(spec.upstream),
      tags: directory.ids(spec.tags, 'tag'),
      terms: directory.ids(spec.terms, 'glossaryTerm'),
      values: spec.values ?? NO_VALUES,
      personal: stated ?? spec.suspectedPersonal !== undefined,
      suspectedPersonal: stated === undefined ? spec.suspectedPersonal : undefined,
      // A declared type overrides the mixed types that a crawl found.
      types: spec.type === 'mixed' ? spec.types : undefined,
      references: directory.field(spec.references),
      deprecation: spec.deprecation && {
        ...spec.deprecation,
        replacement: directory.field(spec.deprecation.replacement),
      },
      profile: profile && shownProfile(profile),
      role: spec.role ?? common?.role,
      roleReason: undefined,
    };
    return withOtherKeys(field, spec);
  });
}

/** Adds the keys that are kept as they were written. */
function withOtherKeys(field: Field, spec: FieldSpec): Field {
  for (const key in spec) {
    if (!(key in field) && key !== 'fields') Reflect.set(field, key, spec[key as keyof FieldSpec]);
  }
  return field;
}

/**
 * Drops the values that must not be shown, and computes each field's role. It runs after personal flags are inherited.
 */
export function finishFields(dataset: Dataset, directory: Directory, config: CatalogConfig): void {
  const { fields, buildField, split } = dataset;
  const layered = directory.entities.get(keyOf(dataset));
  const stricterMode =
    layered?.profile &&
    tooLooseIn({ profile: layered.profile, split, fields: directory.fieldsOf(layered).values() }, config);
  for (const field of fields) {
    if (field.personal && field.profile) field.profile = withoutValues(field.profile, 'personal');
    const { role, roleReason } = roleOf(field, field.role, buildField);
    field.role = role;
    field.roleReason = roleReason;
    if (field.profile && stricterMode?.(field.name, field.profile.samples))
      field.profile = withoutValues(field.profile, 'scrubbed');
  }
}

/**
 * What the files say about whether a path is personal, which need not be listed itself. Only `true` passes down to
 * nested fields: calling an object harmless must not clear the e-mail address that is added to it later.
 */
export function statedPersonal(path: string, fields: ReadonlyMap<string, LayeredField>): boolean | undefined {
  return fields.get(path)?.spec.personal ?? (isWithinPersonal(path, fields) || undefined);
}

export function hasValues({ values, valueBuilds, min, max }: Partial<FieldProfile>): boolean {
  return (values ?? valueBuilds ?? min ?? max) !== undefined;
}

export function withoutValues<T extends Omit<FieldProfile, 'name'>>(profile: T, reason: WithheldReason): T {
  if (!hasValues(profile)) return profile;
  // The count outside the enum goes too, as it left out the values that were stored.
  const { values, valueCounts, valueBuilds, min, max, rounded, outsideEnum, ...counts } = profile;
  return { ...counts, ...(!values && outsideEnum && { outsideEnum }), withheld: reason } as T;
}

function shownProfile({ name: _name, ...profile }: FieldProfile): Field['profile'] {
  return profile;
}
