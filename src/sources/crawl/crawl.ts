import type { DatasetSpec } from '../../core/format/assets.ts';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError } from '../../core/model/errors.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText } from '../../core/model/text.ts';
import { spanning, type VersionRange } from '../../core/model/version.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { withSampleMode } from '../../core/resolve/sample-modes.ts';
import { CRAWL_LAYER } from '../../core/store/layout.ts';
import { personalOverrides } from '../../lib/privacy/overrides.ts';
import { anyEndsHere, patternsBelow } from '../../lib/records/path-patterns.ts';
import { type Changes, changesBetween } from './changes.ts';
import { accumulate, type FoundDataset, gatherDatasets } from './gather.ts';
import { totalOf } from './profile/node.ts';
import { tooManyFields } from './profile/profiler.ts';
import { buildsOf } from './profile/ranges.ts';
import { UNSPLIT } from './record-router.ts';
import { type ScannedSource, type ScanOptions, scanSources } from './scan-sources.ts';
import { type FieldSummary, listFields, summariseField } from './summarise-field.ts';

export interface CrawledDataset {
  readonly id: string;
  readonly isNew: boolean;
  readonly source: CrawlSource;
  readonly records: number;
  /** The builds that sent those records. */
  readonly builds: VersionRange | undefined;
  /** Its schema, with what earlier crawls found. */
  readonly spec: DatasetSpec;
  /** What this crawl found. */
  readonly fields: readonly FieldSummary[];
  readonly changes: Changes;
}

export interface CrawlResult {
  readonly rejected: number;
  readonly datasets: readonly CrawledDataset[];
}

/** Reads the sources, and works out what their datasets now are. It writes nothing. */
export async function crawl(
  catalog: Catalog,
  sources: readonly CrawlSource[],
  options: ScanOptions,
): Promise<CrawlResult> {
  refuseIfDamaged(catalog);
  const scanned = await scanSources(
    sources.map((source) => withSampleMode(source, catalog.config)),
    options,
  );
  return crawlResultOf(scanned, gatherDatasets(scanned, catalog, options.note), catalog);
}

export function refuseIfDamaged(catalog: Catalog): void {
  const damaged = catalog.stored.findings.find(
    ({ rule, location }) => rule.severity === 'error' && /^(generated\/crawl\/)?datasets\//.test(location.file),
  );
  if (damaged) {
    const { file, line } = damaged.location;
    const loss = file.startsWith(CRAWL_LAYER)
      ? 'lose what earlier ones found'
      : 'miss a field that is marked as personal';
    throw new InputError(
      `${file}:${line} has an error, so a crawl could ${loss}. Run "fieldbook validate", and mend it first.`,
    );
  }
}

export function crawlResultOf(
  scanned: readonly ScannedSource[],
  found: readonly FoundDataset[],
  catalog: Catalog,
): CrawlResult {
  return {
    rejected: scanned.reduce((sum, { tally }) => sum + tally.rejected.count, 0),
    datasets: found.map((dataset) => updateDataset(dataset, catalog)).sort((a, b) => compareText(a.id, b.id)),
  };
}

function updateDataset({ id, name, root, plan, earlier }: FoundDataset, catalog: Catalog): CrawledDataset {
  const { settings } = plan;
  const earlierFields = earlier?.fields ?? [];
  const found = [...listFields(root)];
  if (found.length > LIMITS.fieldsPerDataset) throw tooManyFields(id);
  const overrideAt = personalOverrides(catalog, id);
  const fields = found.map((field) => summariseField(field, overrideAt(field.path), settings.buildField));

  const expanded = found.filter(({ steps }) => anyEndsHere(steps.reduce(patternsBelow, plan.expand)));
  const schema = accumulate(earlierFields, fields, new Set(expanded.map(({ path }) => path)));
  if (schema.length > LIMITS.fieldsPerDataset) throw tooManyFields(id);
  const builds = buildsOf(root);
  const spec: DatasetSpec = {
    name: name === id ? undefined : name,
    platform: settings.platform ?? earlier?.platform ?? 'file',
    origin: { tool: 'crawl' },
    split:
      settings.splitBy === undefined || name === UNSPLIT ? earlier?.split : { field: settings.splitBy, value: name },
    buildField: settings.buildField ?? earlier?.buildField,
    builds: spanning(earlier?.builds, builds),
    fields: schema,
  };
  return {
    id,
    isNew: !earlier,
    source: settings,
    records: totalOf(root),
    builds,
    spec,
    fields,
    changes: changesBetween(earlierFields, schema),
  };
}
