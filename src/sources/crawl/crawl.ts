import { resolve } from 'node:path';
import type { DatasetSpec } from '../../core/format/assets.ts';
import type { SampleMode } from '../../core/format/common.ts';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError } from '../../core/model/errors.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText } from '../../core/model/text.ts';
import { spanning, type VersionRange } from '../../core/model/version.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { sampleModes, sourceName, withSampleMode } from '../../core/resolve/sample-modes.ts';
import { CRAWL_LAYER } from '../../core/store/layout.ts';
import { personalOverrides } from '../../lib/privacy/overrides.ts';
import { anyEndsHere, patternsBelow } from '../../lib/records/path-patterns.ts';
import { unjudgedPaths, withoutOwnKeys } from './carry-over.ts';
import { type Changes, changesBetween } from './changes.ts';
import { accumulate, type FoundDataset, gatherDatasets } from './gather.ts';
import { declaredEnums, sampleSizeFor } from './outside-enum.ts';
import { totalOf } from './profile/node.ts';
import { tooManyFields } from './profile/profiler.ts';
import { buildsOf } from './profile/ranges.ts';
import { UNSPLIT } from './record-router.ts';
import { type ScannedSource, type ScanOptions, scanSources } from './scan-sources.ts';
import { populationOf } from './sharing.ts';
import { roomForValues } from './stored-values.ts';
import { type FieldSummary, listFields, summariseField } from './summarise-field.ts';
import { fieldsNotRenamed, rawLayoutOf, storedWrappers } from './wrapped-fields.ts';

export interface CrawledDataset {
  readonly id: string;
  readonly isNew: boolean;
  readonly source: CrawlSource;
  /** Those of its sources that catalog.yaml lists. */
  readonly sources: string[];
  readonly samples: SampleMode;
  /** The field that told its subjects apart, when any of its values depended on that. */
  readonly subjectField: string | undefined;
  /** The number of records that name a subject in it. */
  readonly subjectRecords: number;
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
    { ...options, catalog, sampleSize: sampleSizeFor(catalog), stored: storedWrappers(catalog) },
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

function updateDataset({ id, name, root, plan, sources, earlier }: FoundDataset, catalog: Catalog): CrawledDataset {
  const { settings } = plan;
  const found = [...listFields(root)];
  if (found.length > LIMITS.fieldsPerDataset) throw tooManyFields(id);
  const overrideAt = personalOverrides(catalog, id);
  const [modeAt, declaredAt] = [sampleModes(catalog, id, plan.samples), declaredEnums(catalog, id)];
  const summarise = (mostValues: number): FieldSummary[] =>
    found.map((field) =>
      summariseField(field, {
        override: overrideAt(field.path),
        samples: modeAt(field.path),
        population: populationOf(root, plan),
        buildField: settings.buildField,
        declared: declaredAt(field.path),
        mostValues,
      }),
    );
  const builds = buildsOf(root);
  let fields = summarise(LIMITS.sampleValues);
  const room = roomForValues(fields, builds);
  if (room < LIMITS.sampleValues) fields = summarise(room);

  const ownKeys = found.filter(({ node }) => node.isOwnKey).map(({ path }) => path);
  const notRenamed = fieldsNotRenamed({ name, root, plan, earlier });
  const earlierFields = withoutOwnKeys(notRenamed, fields, unjudgedPaths(catalog, id), ownKeys);
  const expanded = found.filter(({ steps }) => anyEndsHere(steps.reduce(patternsBelow, plan.expand)));
  const schema = accumulate(
    earlierFields,
    fields,
    new Set(expanded.map(({ path }) => path)),
    new Map(found.map(({ path, node }) => [path, node])),
  );
  if (schema.length > LIMITS.fieldsPerDataset) throw tooManyFields(id);
  const spec: DatasetSpec = {
    name: name === id ? undefined : name,
    platform: settings.platform ?? earlier?.platform ?? 'file',
    origin: { tool: 'crawl' },
    split:
      settings.splitBy === undefined || name === UNSPLIT ? earlier?.split : { field: settings.splitBy, value: name },
    buildField: settings.buildField ?? earlier?.buildField,
    wrappers: rawLayoutOf(root, earlierFields.length > 0 ? earlier : undefined).wrappers,
    builds: spanning(earlier?.builds, builds),
    fields: schema,
  };
  return {
    id,
    isNew: !earlier,
    source: settings,
    sources: listedAmong(sources, catalog),
    samples: plan.samples,
    subjectField: fields.some(({ samples }) => samples === 'shared')
      ? (root.subjectField?.path ?? settings.subjectField)
      : undefined,
    subjectRecords: root.subjectField?.records ?? 0,
    records: totalOf(root),
    builds,
    spec,
    fields,
    changes: changesBetween(earlierFields, schema),
  };
}

/** The sources of catalog.yaml that were read, also when their files were named on the command line. */
function listedAmong(read: readonly CrawlSource[], { config, stored }: Catalog): string[] {
  const filesOf = ({ path }: CrawlSource, base: string): string =>
    [path]
      .flat()
      .map((one) => resolve(base, one))
      .join();
  const listed = (config.sources ?? []).filter((source) =>
    read.some(
      (other) => sourceName(other) === sourceName(source) || filesOf(other, '.') === filesOf(source, stored.root),
    ),
  );
  return [...new Set(listed.map(sourceName))];
}
