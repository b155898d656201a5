import type { CrawlSource } from '../../../core/format/crawl.ts';
import type { Catalog } from '../../../core/resolve/catalog.ts';
import { sampleModes, withSampleMode } from '../../../core/resolve/sample-modes.ts';
import { refuseIfDamaged } from '../crawl.ts';
import { datasetsIn, type FoundDataset } from '../gather.ts';
import { sampleSizeFor } from '../outside-enum.ts';
import { foldCertainMaps } from '../profile/maps.ts';
import { emptyNode } from '../profile/node.ts';
import { type ListedSource, listSources, type ScanOptions, scanPieces } from '../scan-sources.ts';
import { storedWrappers } from '../wrapped-fields.ts';
import { identityOf, type RunIdentity } from './identity.ts';
import { packNode } from './pack.ts';
import type { PartialCrawl, PartialSource } from './partial.ts';
import { encryptsPartials, savePartial } from './partial-file.ts';
import { seal } from './seal.ts';
import { bytesIn, type Shard, type ShardTask, shareOf } from './shard.ts';
import { disclosureOf, EVERYTHING, hasOwnNames, openDisclosureOf } from './withhold.ts';

/** The whole input of a crawl, before it is divided among shards. */
export interface Run {
  readonly whole: readonly ListedSource[];
  readonly identity: RunIdentity;
  /** The notes that came up while the input was listed. */
  readonly notes: readonly string[];
}

export interface ShardReport {
  readonly shard: number;
  readonly shards: number;
  readonly partial: string;
  readonly bytes: number;
  readonly records: number;
  readonly rejected: number;
}

/** Crawls one shard, and saves its partial. */
export async function runShard(
  { shard, place }: ShardTask,
  catalog: Catalog,
  sources: readonly CrawlSource[],
  options: ScanOptions,
): Promise<ShardReport> {
  const partial = await crawlShard(catalog, sources, shard, options);
  const { isEncrypted } = await savePartial(place, partial);
  if (!isEncrypted)
    options.note(
      'This partial is not encrypted, and personal values can be guessed from it. Set FIELDBOOK_PARTIAL_KEY, or guard it as you do the raw data.',
    );
  return { shard: shard.index, shards: shard.count, partial: place, bytes: partial.bytes, ...recordsIn(partial) };
}

/** Reads one shard's share of the sources. The merge, not the shard, decides whether too many records are broken. */
export async function crawlShard(
  catalog: Catalog,
  sources: readonly CrawlSource[],
  shard: Shard,
  options: ScanOptions,
): Promise<PartialCrawl> {
  refuseIfDamaged(catalog);
  const settled = sources.map((source) => withSampleMode(source, catalog.config));
  const run = await openRun(settled, { ...options, catalog });
  const { datasets, partialWith } = await readShare(run, shard, catalog, options);
  const packed = (disclose: typeof disclosureOf): PartialCrawl =>
    partialWith((dataset) => [dataset.name, packNode(dataset.root, disclose(dataset, catalog), run.identity)]);
  const partial = packed(disclosureOf);
  if (encryptsPartials() || datasets.every((dataset) => storesAll(dataset, catalog))) return partial;

  const sealed = seal(partial.sources, run.identity.secret);
  if (!datasets.some((dataset) => hasOwnNames(dataset, catalog))) return { ...packed(openDisclosureOf), sealed };
  const counted = partialWith(({ root }) => [
    '',
    packNode({ ...emptyNode(), counts: root.counts }, EVERYTHING, run.identity),
  ]);
  return { ...counted, sealed, needsUnsealing: true };
}

function storesAll({ id, plan }: FoundDataset, catalog: Catalog): boolean {
  const fields = catalog.get('dataset', id)?.fields ?? [];
  const modeAt = sampleModes(catalog, id, plan.samples);
  return plan.samples === 'all' && fields.every(({ name }) => modeAt(name) === 'all');
}

/** Reads a shard's share with nothing withheld. It is for the merge, and never leaves memory. */
export async function rereadShare(
  run: Run,
  shard: Shard,
  catalog: Catalog,
  options: ScanOptions,
): Promise<PartialCrawl> {
  const { partialWith } = await readShare(run, shard, catalog, options);
  return partialWith(({ name, root }) => [name, packNode(root, EVERYTHING, run.identity)]);
}

export async function openRun(sources: readonly CrawlSource[], options: ScanOptions): Promise<Run> {
  const notes: string[] = [];
  const whole = await listSources(sources, { ...options, note: (text) => notes.push(text) });
  return { whole, identity: await identityOf(whole), notes };
}

interface Share {
  readonly datasets: readonly FoundDataset[];
  partialWith(pack: (dataset: FoundDataset) => PartialSource['datasets'][number]): PartialCrawl;
}

async function readShare(
  { whole, identity, notes: ofListing }: Run,
  shard: Shard,
  catalog: Catalog,
  options: ScanOptions,
): Promise<Share> {
  const notes = [...ofListing];
  const share = shareOf(whole, shard);
  const { scanned, cuts } = await scanPieces(share, {
    ...options,
    sampleSize: sampleSizeFor(catalog),
    stored: storedWrappers(catalog),
    note: (text) => notes.push(text),
  });
  const datasets = datasetsIn(scanned, catalog);
  for (const { root, plan } of datasets) foldCertainMaps(root, plan.mapRules);
  const found = Map.groupBy(datasets, ({ plan }) => plan);
  const isFromCatalog = options.base === catalog.stored.root;
  return {
    datasets,
    partialWith(pack) {
      const sources = scanned.map(({ plan, tally }) => ({
        ...tally,
        settings: plan.settings,
        declaredMaps: plan.declaredMaps,
        datasets: (found.get(plan) ?? []).map(pack),
      }));
      return { run: identity.run, shard, bytes: bytesIn(share), isFromCatalog, notes, cuts, sources };
    },
  };
}

export function recordsIn({ sources }: PartialCrawl): { records: number; rejected: number } {
  const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
  return {
    records: sum(sources.flatMap(({ datasets }) => datasets.flatMap(([, root]) => root.counts))),
    rejected: sum(sources.map(({ rejected }) => rejected.count)),
  };
}
