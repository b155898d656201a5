import type { SampleMode } from '../../core/format/common.ts';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { parseFieldPath, type Step } from '../../core/model/field-path.ts';
import { DEFAULT_MODE } from '../../core/resolve/sample-modes.ts';
import type { WrapperKind } from '../../lib/records/json/wrappers.ts';
import type { PathPatterns } from '../../lib/records/path-patterns.ts';
import { keysOf, type ReadPlan } from '../../lib/records/settings.ts';
import type { MapRules } from './profile/map-rules.ts';

/** By each dataset's name in the data, the wrappers that the catalog's names for its fields spell out. */
export type StoredWrappers = ReadonlyMap<string, { kinds: readonly WrapperKind[]; splitBy: string | undefined }>;

/** A source's settings with their paths parsed, in a form that can be sent to another thread. */
export interface SourcePlan extends ReadPlan {
  readonly splitBy: readonly string[] | undefined;
  readonly buildField: readonly string[] | undefined;
  /** The source's mode, or else the catalog's. A field can overrule it either way: see `sampleModes`. */
  readonly samples: SampleMode;
  readonly subjectField: readonly string[] | undefined;
  readonly sampleSize?: number | undefined;
  readonly expand: PathPatterns;
  readonly mapRules: MapRules;
  readonly stored?: StoredWrappers | undefined;
  /** The maps that the files themselves declare. They are among `mapRules`. */
  readonly declaredMaps: readonly Step[][];
}

export function planSource(settings: CrawlSource, index: number, declared: readonly Step[][]): SourcePlan {
  const declaredMaps = [...new Map(declared.map((steps) => [JSON.stringify(steps), steps])).values()];
  const patterns = (paths: readonly string[] = []): Step[][] => paths.map((path) => parseFieldPath(path) ?? []);
  return {
    index,
    settings,
    splitBy: keysOf(settings.splitBy),
    buildField: keysOf(settings.buildField),
    samples: settings.samples ?? DEFAULT_MODE,
    subjectField: keysOf(settings.subjectField),
    records: keysOf(settings.records),
    expand: patterns(settings.expand),
    mapRules: {
      detect: settings.maps !== 'off',
      maps: [...patterns(settings.mapFields), ...declaredMaps],
      objects: patterns(settings.objectFields),
    },
    declaredMaps,
  };
}
