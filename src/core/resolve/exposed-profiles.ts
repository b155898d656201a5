import type { SampleMode } from '../format/common.ts';
import type { FieldProfile } from '../format/crawl.ts';
import type { Catalog } from './catalog.ts';
import { hasValues } from './resolve-fields.ts';
import { tooLooseIn } from './sample-modes.ts';

/** A stored profile whose values or range should no longer be there. */
export interface Exposure {
  readonly profile: FieldProfile;
  /** The field is personal, or else this is its setting, which is stricter than the one that it was crawled with. */
  readonly cause: 'personal' | SampleMode;
}

/** `atMost` is a setting to apply on top of the catalog's own. */
export function exposedProfiles(catalog: Catalog, id: string, atMost?: SampleMode): Exposure[] {
  const dataset = catalog.get('dataset', id);
  const stored = catalog.stored.profiles.get(id)?.data;
  if (!stored) return [];
  const personal = new Set(dataset?.fields.filter((field) => field.personal).map(({ name }) => name));
  const fields = dataset ? catalog.directory.fieldsOf(catalog.layersOf(dataset)).values() : [];
  const stricterMode = tooLooseIn({ profile: stored, split: dataset?.split, fields }, catalog.config, atMost);
  return stored.fields.filter(hasValues).flatMap((profile) => {
    const cause = personal.has(profile.name) ? 'personal' : stricterMode(profile.name, profile.samples);
    return cause ? { profile, cause } : [];
  });
}
