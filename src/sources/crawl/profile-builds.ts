import type { BuildEnds, FieldProfile } from '../../core/format/crawl.ts';
import { compareText } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { VersionRange } from '../../core/model/version.ts';
import type { FieldSummary } from './summarise-field.ts';

type StoredBuilds = Pick<FieldProfile, 'builds' | 'absentBuilds' | 'typeBuilds' | 'valueBuilds'>;

/** Ids and measurements are no enums, and the builds of each of their values would swamp the profile. */
function couldBeEnum({ distinct = 0, count, nulls }: FieldSummary): boolean {
  return distinct <= 10 || (distinct <= 50 && count - nulls >= 2 * distinct);
}

/** The builds of a field's types, absences and `storedValues`, where they say more than the range around them. */
export function storedBuilds(
  field: FieldSummary,
  storedValues: readonly string[],
  ofDataset: VersionRange | undefined,
): StoredBuilds {
  const types = [...field.buildsByType].flatMap(([type, range]) => {
    const builds = unlessSame(range, field.builds);
    return builds ? [[type, builds] as const] : [];
  });
  const values = (couldBeEnum(field) ? storedValues : []).flatMap((value) => {
    const builds = unlessSame(field.buildsByValue.get(value), field.builds);
    return builds ? [{ value, builds }] : [];
  });
  return {
    builds: unlessSame(field.builds, ofDataset),
    absentBuilds: field.absent > 0 ? unlessSame(field.absentBuilds, ofDataset) : undefined,
    typeBuilds: types.length > 0 ? Object.fromEntries(types.sort(([a], [b]) => compareText(a, b))) : undefined,
    valueBuilds: unlessEmpty(values),
  };
}

function unlessSame(range: VersionRange | undefined, around: VersionRange | undefined): BuildEnds | undefined {
  if (range?.min === around?.min && range?.max === around?.max) return undefined;
  return range ? [...new Set([range.min, range.max])] : [];
}
