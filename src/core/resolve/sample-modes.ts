import type { SampleMode } from '../format/common.ts';
import type { CatalogConfig } from '../format/config.ts';
import type { CrawlSource } from '../format/crawl.ts';
import { parseFieldPath } from '../model/field-path.ts';
import type { Catalog } from './catalog.ts';
import type { LayeredField } from './layers.ts';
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
export function sampleModes(catalog: Catalog, id: string, ofSource: SampleMode): ModeAt {
  const dataset = catalog.get('dataset', id);
  return modesAmong(dataset ? catalog.directory.fieldsOf(catalog.layersOf(dataset)).values() : [], ofSource);
}

/** A field's own `samples` wins, and then that of its innermost holder. If `*` makes several match, the strictest. */
export function modesAmong(fields: Iterable<LayeredField>, ofSource: SampleMode): ModeAt {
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
