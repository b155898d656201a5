import type { BuildEnds, DatasetProfile, FieldProfile } from '../../core/format/crawl.ts';
import { toSlug } from '../../core/model/ids.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { withField } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { VersionRange } from '../../core/model/version.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { exposedProfiles } from '../../core/resolve/exposed-profiles.ts';
import { withoutValues } from '../../core/resolve/resolve-fields.ts';
import { CRAWL_LAYER, PROFILES } from '../../core/store/layout.ts';
import { generatedFile, updateLayer } from '../../core/store/write-layer.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import type { CrawledDataset } from './crawl.ts';
import { type FieldSummary, sortValues } from './summarise-field.ts';

// Each field is written on one line, so that a diff has one line for each changed field.
const FIELD_LEVEL = 2;
// Samples get an eighth of the file size limit. The rest is for escapes and for the counts of a very wide dataset.
const SAMPLE_BUDGET = LIMITS.fileBytes / 8;

/** Writes the datasets and their profiles in one step. Returns false when nothing changed. */
export function saveCrawl(root: string, datasets: readonly CrawledDataset[]): boolean {
  return updateLayer({ root }, CRAWL_LAYER, crawlFiles(datasets));
}

export function crawlFiles(datasets: readonly CrawledDataset[]): Map<string, string> {
  return new Map(
    datasets.flatMap((dataset) => [
      generatedFile(CRAWL_LAYER, 'dataset', dataset.id, dataset.spec, FIELD_LEVEL),
      profileFile(profileOf(dataset)),
    ]),
  );
}

/** Removes the stored values of every personal field, and returns those fields as `dataset#field`. */
export function scrubProfiles(catalog: Catalog, isDryRun: boolean): string[] {
  const files = new Map<string, string>();
  const scrubbed: string[] = [];
  for (const [id, { data, source }] of catalog.stored.profiles) {
    const exposed = new Set(exposedProfiles(catalog, id));
    if (exposed.size === 0) continue;
    const [, text] = profileFile({
      ...data,
      fields: data.fields.map((field) => (exposed.has(field) ? withoutValues(field) : field)),
    });
    files.set(source.file, text);
    for (const { name } of exposed) scrubbed.push(withField(id, name));
  }
  if (!isDryRun && files.size > 0) updateLayer(catalog.stored, CRAWL_LAYER, files);
  return scrubbed;
}

function profileFile(profile: DatasetProfile): [file: string, text: string] {
  return [
    `${PROFILES}/${toSlug(profile.dataset)}.yaml`,
    `# Generated: the counts and samples of the latest crawl.\n${stringifyYaml(profile, FIELD_LEVEL)}`,
  ];
}

function profileOf({ id, records, builds, spec, fields }: CrawledDataset): DatasetProfile {
  const sizeWith = (most: number): number =>
    fields.reduce((sum, field) => {
      const texts = field.values.slice(0, most).map(({ text }) => text);
      const { valueBuilds = [] } = storedBuilds(field, texts, builds);
      const ofBuilds = valueBuilds.length > 0 ? Buffer.byteLength(JSON.stringify(valueBuilds)) : 0;
      return texts.reduce((size, text) => size + Buffer.byteLength(text) + 4, sum + ofBuilds);
    }, 0);
  let most: number = LIMITS.sampleValues;
  while (most > 0 && sizeWith(most) > SAMPLE_BUDGET) most >>= 1;

  const schemaTypes = new Map(spec.fields?.map(({ name, type }) => [name, type]));
  const profiles = fields.map((field): FieldProfile => {
    const { name, count, nulls, absent, seen, types, distinct, min, max, values } = field;
    const texts = [...new Set(sortValues(values.slice(0, most)).map(({ text }) => text))];
    return {
      name,
      count,
      nulls,
      absent,
      type: types || seen[0] === schemaTypes.get(name) ? undefined : seen[0],
      types,
      distinct,
      min,
      max,
      values: unlessEmpty(texts),
      ...storedBuilds(field, texts, builds),
    };
  });
  return { dataset: id, records, builds, fields: profiles };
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
function storedBuilds(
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
