import type { FieldProfile } from '../format/crawl.ts';
import type { Catalog } from './catalog.ts';

/** The stored profiles of a dataset's personal fields that still have values or a range. */
export function exposedProfiles(catalog: Catalog, id: string): FieldProfile[] {
  const personal = new Set(
    catalog
      .get('dataset', id)
      ?.fields.filter((field) => field.personal)
      .map(({ name }) => name),
  );
  const profiles = catalog.stored.profiles.get(id)?.data.fields ?? [];
  return profiles.filter(
    ({ name, values, valueBuilds, min, max }) =>
      personal.has(name) && (values ?? valueBuilds ?? min ?? max) !== undefined,
  );
}
