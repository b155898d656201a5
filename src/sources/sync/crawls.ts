import { availableParallelism } from 'node:os';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { AbsentInput, InputError } from '../../core/model/errors.ts';
import { count, listOf } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { withSampleMode } from '../../core/resolve/sample-modes.ts';
import { CRAWL_LAYER } from '../../core/store/layout.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { updateLayer } from '../../core/store/write-layer.ts';
import { STDIN } from '../../lib/records/read-bytes.ts';
import { isS3 } from '../../lib/records/s3/url.ts';
import { settingProblems } from '../../lib/records/settings.ts';
import { checkSource } from '../crawl/check-source.ts';
import { type CrawledDataset, crawlResultOf, refuseIfDamaged } from '../crawl/crawl.ts';
import { datasetsIn, type FoundDataset, gatherDatasets } from '../crawl/gather.ts';
import { sampleSizeFor } from '../crawl/outside-enum.ts';
import { foldCertainMaps } from '../crawl/profile/maps.ts';
import { totalOf } from '../crawl/profile/node.ts';
import { crawlFiles } from '../crawl/save.ts';
import { type ScannedSource, scanSources } from '../crawl/scan-sources.ts';
import { unsetSamplesWarning } from '../crawl/sources.ts';
import { finishUnwrapping, storedWrappers } from '../crawl/wrapped-fields.ts';
import type { Bounds } from './bounds.ts';
import { notSynced, type Outcome, type Source, type Step, type StepContext } from './step.ts';

/** What was read from all of the sources. */
interface Crawled {
  readonly outcomes: readonly Outcome[];
  readonly found: readonly FoundDataset[];
  readonly unread: readonly CrawlSource[];
}

/** One step for all of `sources`, as several can fill one dataset. However often it runs, the records are read once. */
export function crawlStep({ config }: StoredCatalog, bounds: Bounds): Step {
  const sources = new Map(
    config.data.sources?.map((settings): [CrawlSource, Source] => {
      const input = [settings.path].flat().join(', ');
      return [settings, { from: 'crawl', input, location: config.locate(settings, 'path') }];
    }),
  );
  let crawled: Crawled | undefined;
  return {
    async run(context) {
      try {
        const catalog = new Catalog(context.openCatalog());
        refuseIfDamaged(catalog);
        crawled ??= await crawlEach(sources, catalog, bounds, context);
        return saveDatasets(crawled, catalog);
      } catch (error) {
        return Array.from(sources.values(), (source) => notSynced(source, error));
      }
    },
  };
}

async function crawlEach(
  sources: ReadonlyMap<CrawlSource, Source>,
  catalog: Catalog,
  bounds: Bounds,
  { onProgress }: StepContext,
): Promise<Crawled> {
  const [outcomes, scanned, unread] = [[] as Outcome[], [] as ScannedSource[], [] as CrawlSource[]];
  for (const [settings, source] of sources) {
    const notes = unsetSamplesWarning([settings], catalog).filter(
      (text) => !outcomes.some((one) => one.notes.includes(text)),
    );
    const note = (text: string): void => void notes.push(text);
    try {
      refuseIfNotForSync(settings, bounds);
      const options = {
        base: catalog.stored.root,
        threads: availableParallelism(),
        note,
        onProgress,
        catalog,
        sampleSize: sampleSizeFor(catalog),
        stored: storedWrappers(catalog),
      };
      const [one] = (await scanSources([withSampleMode(settings, catalog.config)], options)) as [ScannedSource];
      const datasets = datasetsIn([one], catalog);
      for (const { root, plan } of datasets) foldCertainMaps(root, plan.mapRules);
      for (const dataset of datasets) finishUnwrapping(dataset, note);
      checkSource(one, note);
      scanned.push(one);
      const records = datasets.reduce((sum, { root }) => sum + totalOf(root), 0);
      const read = `Read ${count(records, 'record')} in ${count(datasets.length, 'dataset')}`;
      const message = `${read}, and rejected ${one.tally.rejected.count || 'none'}.`;
      outcomes.push({ ...source, status: 'synced', message, notes });
    } catch (error) {
      unread.push(settings);
      outcomes.push(notSynced(source, error, notes));
    }
  }
  // Each source has had its notes above.
  return { outcomes, unread, found: gatherDatasets(scanned, catalog, () => {}) };
}

function refuseIfNotForSync(settings: CrawlSource, bounds: Bounds): void {
  const [wrong] = settingProblems(settings);
  if (wrong) throw new InputError(`${wrong.problem} ${wrong.fix}`);
  for (const path of [settings.path].flat()) {
    if (path === STDIN || /^[\\/]{2}/.test(path))
      throw new InputError('A sync reads neither stdin nor a network share. Give a file or folder.');
    // Only the environment names the endpoint, but the job's credentials may open more than the catalog should show.
    if (isS3(path) && !bounds.allowsS3(path))
      throw new AbsentInput(`${path} is read only when FIELDBOOK_ALLOW_READ names its bucket or a folder of it.`);
  }
}

/** Writes the datasets, but for those that may lack the records of a source that was not read. */
function saveDatasets({ outcomes, found, unread }: Crawled, catalog: Catalog): Outcome[] {
  const mayBePartial = ({ id, source, changes }: CrawledDataset): boolean =>
    unread.some(({ dataset }) =>
      dataset === undefined ? changes.noLongerSeen.length > 0 : dataset === id || dataset === source.dataset,
    );
  const { whole = [], partial = [] } = Object.groupBy(crawlResultOf([], found, catalog).datasets, (dataset) =>
    mayBePartial(dataset) ? 'partial' : 'whole',
  );
  updateLayer(catalog.stored, CRAWL_LAYER, crawlFiles(whole));
  if (partial.length === 0) return [...outcomes];
  const ids = partial.map(({ id }) => id);
  const note = `Kept ${listOf(ids, 'and', 8)} unchanged, as a source that was not read may hold more of the records.`;
  const first = outcomes.find(({ status }) => status === 'synced');
  return outcomes.map((outcome) => (outcome === first ? { ...outcome, notes: [...outcome.notes, note] } : outcome));
}
