import { InputError } from '../../../core/model/errors.ts';
import { withField } from '../../../core/model/reference.ts';
import { listOf, quote } from '../../../core/model/text.ts';
import type { Catalog } from '../../../core/resolve/catalog.ts';
import { type CrawlResult, refuseIfDamaged, resultOf } from '../crawl.ts';
import { type FoundDataset, gatherDatasets } from '../gather.ts';
import type { ScanOptions } from '../scan-sources.ts';
import { type Combined, combine, type NamedPartial } from './combine.ts';
import { openRun, type Run, readShare } from './crawl-shard.ts';
import { lacksOf } from './lacks.ts';
import type { PartialCrawl } from './partial.ts';
import { findPartials, loadPartial } from './partial-store.ts';
import { EVERYTHING } from './withhold.ts';

/**
 * Gives what one crawl of the whole input would. That takes only the partials, unless a shard withheld something that
 * the whole shows to be harmless. Its share is then read again.
 */
export async function mergePartials(
  catalog: Catalog,
  places: readonly string[],
  options: ScanOptions,
): Promise<CrawlResult> {
  refuseIfDamaged(catalog);
  const stored = await findPartials(places);
  const reread = new Map<number, PartialCrawl>();
  async function* partials(): AsyncGenerator<NamedPartial> {
    for (const file of stored) {
      const partial = await loadPartial(file);
      // Merging uses a profile up.
      yield { ...(structuredClone(reread.get(partial.shard.index)) ?? partial), name: file.path };
    }
  }

  const said = new Set<string>();
  function noteOnce(text: string): void {
    if (!said.has(text)) options.note(text);
    said.add(text);
  }
  let run: Run | undefined;
  for (;;) {
    const combined = await combine(partials());
    for (const text of combined.notes) noteOnce(text);
    const found = gatherDatasets(combined.scanned, catalog, noteOnce);
    const { shards, reason } = lacking(found, catalog, combined);
    if (shards.length === 0) return resultOf(combined.scanned, found, catalog);
    const base = combined.isFromCatalog ? catalog.stored.root : options.base;
    run ??= await reopen(combined, reason, { ...options, base });
    options.note(`${reason} That input is read again.`);
    for (const index of shards)
      reread.set(index, await readShare(run, { index, count: combined.shards }, catalog, options, () => EVERYTHING));
  }
}

function lacking(
  found: readonly FoundDataset[],
  catalog: Catalog,
  { holders }: Combined,
): { shards: number[]; reason: string } {
  const [shards, things] = [new Set<number>(), new Set<string>()];
  for (const dataset of found) {
    for (const { shard, what, path } of lacksOf(dataset, catalog, holders)) {
      shards.add(shard);
      things.add(`${what} of ${quote(path ? withField(dataset.id, path) : dataset.id)}`);
    }
  }
  const sorted = [...shards].sort((a, b) => a - b);
  const who = `${sorted.length === 1 ? 'Shard' : 'Shards'} ${listOf(sorted.map(String), 'and', 10)}`;
  return {
    shards: sorted,
    reason: `${who} withheld ${listOf([...things], 'and', 3)} as possibly personal, and the result depends on them.`,
  };
}

async function reopen({ run: wanted, scanned }: Combined, reason: string, options: ScanOptions): Promise<Run> {
  const refuse = (cause: string): never => {
    throw new InputError(
      `${reason} The merge must read that input again, and cannot: ${cause} Merge where the shards' input is, or settle it with "personal", mapFields or objectFields and run the shards again.`,
    );
  };
  const sources = scanned.map(({ plan }) => plan.settings);
  const run = await openRun(sources, options).catch((error: unknown) => {
    if (error instanceof InputError) return refuse(error.message);
    throw error;
  });
  return run.identity.run === wanted ? run : refuse('it has changed.');
}
