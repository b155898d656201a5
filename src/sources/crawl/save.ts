import type { SampleMode } from '../../core/format/common.ts';
import type { DatasetProfile, FieldProfile } from '../../core/format/crawl.ts';
import { toSlug } from '../../core/model/ids.ts';
import { withField } from '../../core/model/reference.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { exposedProfiles } from '../../core/resolve/exposed-profiles.ts';
import { withoutValues } from '../../core/resolve/resolve-fields.ts';
import { CRAWL_LAYER, PROFILES } from '../../core/store/layout.ts';
import { generatedFile, updateLayer } from '../../core/store/write-layer.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import type { CrawledDataset } from './crawl.ts';
import { storedBuilds, unlessSame } from './stored-values.ts';
import { sortValues } from './summarise-field.ts';

// Each field is written on one line, so that a diff has one line for each changed field.
const FIELD_LEVEL = 2;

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

/**
 * Removes the stored values of each field that is personal, or was crawled with a looser setting than today's or than
 * `atMost`. It returns those fields as `dataset#field`.
 */
export function scrubProfiles(catalog: Catalog, isDryRun: boolean, atMost?: SampleMode): string[] {
  const files = new Map<string, string>();
  const scrubbed: string[] = [];
  for (const [id, { data, source }] of catalog.stored.profiles) {
    const exposed = new Map(
      exposedProfiles(catalog, id, atMost).map(({ profile, cause }) => [
        profile,
        withoutValues(profile, cause === 'personal' ? cause : 'scrubbed'),
      ]),
    );
    if (exposed.size === 0) continue;
    const [, text] = profileFile({
      ...data,
      fields: data.fields.map((field) => exposed.get(field) ?? field),
    });
    files.set(source.file, text);
    for (const { name } of exposed.keys()) scrubbed.push(withField(id, name));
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

function profileOf(dataset: CrawledDataset): DatasetProfile {
  const { id, records, builds, sources, samples, subjectField, spec, fields } = dataset;
  const schemaTypes = new Map(spec.fields?.map(({ name, type }) => [name, type]));
  const profiles = fields.map((field): FieldProfile => {
    const { name, count, nulls, absent, seen, types, distinct, min, max, rounded, withheld, shape, enumCheck } = field;
    // The file does not tell 1 from "1".
    const counts = new Map<string, number>();
    for (const value of sortValues(field.values)) counts.set(value.text, (counts.get(value.text) ?? 0) + value.count);
    const texts = [...counts.keys()];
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
      rounded,
      values: unlessEmpty(texts),
      valueCounts: counts.values().some((times) => times > 1) ? [...counts.values()] : undefined,
      withheld,
      shape,
      outsideEnum: enumCheck && {
        ...enumCheck,
        builds: enumCheck.count > 0 && !enumCheck.atLeast ? unlessSame(enumCheck.builds, field.builds) : undefined,
      },
      samples: field.samples === samples ? undefined : field.samples,
      ...storedBuilds(field, texts, builds),
    };
  });
  return { dataset: id, records, builds, sources: unlessEmpty(sources), samples, subjectField, fields: profiles };
}
