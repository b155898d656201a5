import type { BuildEnds, FieldProfile } from '../../core/format/crawl.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { VersionRange } from '../../core/model/version.ts';
import type { FieldSummary } from './summarise-field.ts';

// Samples get an eighth of the file size limit. The rest is for escapes and for the counts of a very wide dataset.
const SAMPLE_BUDGET = LIMITS.fileBytes / 8;

/** How many values each field may store, for the profile to stay within its size. */
export function roomForValues(fields: readonly FieldSummary[], builds: VersionRange | undefined): number {
  const sizeWith = (most: number): number =>
    fields.reduce((sum, field) => {
      const texts = field.values.slice(0, most).map(({ text }) => text);
      const { valueBuilds = [] } = storedBuilds(field, texts, builds);
      const ofBuilds = valueBuilds.length > 0 ? Buffer.byteLength(JSON.stringify(valueBuilds)) : 0;
      return texts.reduce((size, text) => size + Buffer.byteLength(text) + 4, sum + ofBuilds);
    }, 0);
  let most: number = LIMITS.sampleValues;
  while (most > 0 && sizeWith(most) > SAMPLE_BUDGET) most >>= 1;
  return most;
}

type StoredBuilds = Pick<FieldProfile, 'builds' | 'absentBuilds' | 'typeBuilds' | 'valueBuilds'>;

/**
 * Whether a field has few enough values to store the builds of each. Those of ids or measurements would swamp the
 * profile.
 */
function couldBeEnum({ distinct = 0, count, nulls }: FieldSummary): boolean {
  return distinct <= 10 || (distinct <= 50 && count - nulls >= 2 * distinct);
}

/**
 * The builds of a field, and of its types, absences and `storedValues`. Each is left out when it equals the range of
 * the enclosing field or dataset.
 */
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

export function unlessSame(range: VersionRange | undefined, around: VersionRange | undefined): BuildEnds | undefined {
  if (range?.min === around?.min && range?.max === around?.max) return undefined;
  return range ? [...new Set([range.min, range.max])] : [];
}
