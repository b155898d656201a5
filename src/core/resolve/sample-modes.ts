import type { DatasetSpec } from '../format/assets.ts';
import type { SampleMode } from '../format/common.ts';
import type { CatalogConfig } from '../format/config.ts';
import type { CrawlSource, DatasetProfile } from '../format/crawl.ts';
import { parseFieldPath } from '../model/field-path.ts';
import { keyOf } from '../model/reference.ts';
import type { Directory } from './directory.ts';
import type { Layered, LayeredField } from './layers.ts';
import { isWithin } from './personal-paths.ts';

export type ModeAt = (path: string) => SampleMode;

/** From the strictest to the loosest. */
export const SAMPLE_MODES: readonly SampleMode[] = ['none', 'shared', 'all'];

/** What applies when nothing says otherwise, as catalogs that are older than the setting rely on it. */
export const DEFAULT_MODE: SampleMode = 'all';

export function isStricter(mode: SampleMode, than: SampleMode): boolean {
  return SAMPLE_MODES.indexOf(mode) < SAMPLE_MODES.indexOf(than);
}

export function strictest(modes: readonly (SampleMode | undefined)[]): SampleMode {
  return SAMPLE_MODES.find((mode) => modes.includes(mode)) ?? DEFAULT_MODE;
}

/** A source with the catalog's `samples`, unless it has its own. */
export function withSampleMode(source: CrawlSource, { samples }: CatalogConfig): CrawlSource {
  return source.samples || !samples ? source : { ...source, samples };
}

/** Gives the mode of each path of a dataset, which need not be in the catalog yet. */
export function sampleModes({ directory }: { directory: Directory }, id: string, ofSource: SampleMode): ModeAt {
  const dataset: Layered | undefined = directory.entities.get(keyOf({ kind: 'dataset', id }));
  return modesAmong(dataset ? directory.fieldsOf(dataset).values() : [], ofSource);
}

/** A field's own `samples` wins, and then that of its innermost holder. If `*` makes several match, the strictest. */
function modesAmong(fields: Iterable<LayeredField>, ofSource: SampleMode): ModeAt {
  const stated = [...fields].flatMap(({ path, spec: { samples } }) =>
    samples ? { path, samples, depth: parseFieldPath(path)?.length ?? 0 } : [],
  );
  return (path) => {
    const around = stated.filter((field) => isWithin(path, field.path));
    if (around.length === 0) return ofSource;
    const own = around.find((field) => field.path === path);
    const deepest = Math.max(...around.map(({ depth }) => depth));
    return own?.samples ?? strictest(around.filter(({ depth }) => depth === deepest).map(({ samples }) => samples));
  };
}

/** How a profile names a source of catalog.yaml. */
export function sourceName({ path }: CrawlSource): string {
  return [path].flat().join(', ');
}

interface ProfiledDataset extends Pick<DatasetSpec, 'split'> {
  readonly profile: DatasetProfile;
  readonly fields: Iterable<LayeredField>;
}

/** Gives today's mode of a profiled field, if that is stricter than the one that the field was crawled with. */
export function tooLooseIn(
  dataset: ProfiledDataset,
  config: CatalogConfig,
  atMost?: SampleMode,
): (path: string, madeWith: SampleMode | undefined) => SampleMode | undefined {
  const modeAt = modesAmong(dataset.fields, sourceModeOf(dataset, config));
  return (path, madeWith = dataset.profile.samples ?? DEFAULT_MODE) => {
    const mode = strictest([modeAt(path), atMost]);
    return isStricter(mode, madeWith) ? mode : undefined;
  };
}

/** Today's mode of the sources that a profile came from. If it is not known which they are, that of any that fits. */
function sourceModeOf({ profile, split }: ProfiledDataset, { sources = [], samples }: CatalogConfig): SampleMode {
  const fitting = sources.filter(({ dataset, splitBy }) =>
    dataset === undefined ? splitBy === undefined || splitBy === split?.field : dataset === profile.dataset,
  );
  const named = sources.filter((source) => profile.sources?.includes(sourceName(source)));
  const own = named.some((source) => fitting.includes(source))
    ? named.filter((source) => fitting.includes(source))
    : named;
  if (own.length > 0) return strictest(own.map((source) => source.samples ?? samples));
  // A source of folders fits any dataset, but not one that is known to come from files named on the command line.
  const isFromFlags = profile.samples !== undefined && profile.sources === undefined;
  const likely = fitting.filter(({ dataset, splitBy }) => !isFromFlags || (dataset ?? splitBy) !== undefined);
  return strictest(likely.length > 0 ? likely.map((source) => source.samples ?? samples) : [samples]);
}
