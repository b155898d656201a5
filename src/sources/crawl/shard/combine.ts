import { InputError } from '../../../core/model/errors.ts';
import { count, listOf } from '../../../core/model/text.ts';
import { planSource } from '../plan.ts';
import { mergeNodes, type ProfileNode } from '../profile/node.ts';
import type { Cut, ScannedSource } from '../scan-sources.ts';
import { emptyTally, type Incidents, mergeTallies } from '../tally.ts';
import type { PartialCrawl, PartialSource } from './partial.ts';
import { formatShard } from './shard.ts';
import { Unpacker } from './unpack.ts';

export interface NamedPartial extends PartialCrawl {
  readonly name: string;
}

export interface Combined {
  readonly run: string;
  readonly shards: number;
  readonly isFromCatalog: boolean;
  readonly scanned: readonly ScannedSource[];
  readonly notes: readonly string[];
  /** For the token of each key, a shard that has it. */
  readonly holders: ReadonlyMap<string, number>;
}

/** Adds up partials that come in any order, holding the profiles of one at a time. It refuses all but a full set. */
export async function combine(partials: AsyncIterable<NamedPartial>): Promise<Combined> {
  const unpacker = new Unpacker();
  const taken = new Map<number, NamedPartial>();
  const datasets: Map<string, ProfileNode>[] = [];
  for await (const partial of partials) {
    refuseIfStranger(partial, taken);
    for (const [index, source] of partial.sources.entries()) {
      const roots = datasets[index] ?? new Map<string, ProfileNode>();
      datasets[index] = roots;
      for (const [name, packed] of source.datasets) {
        const [same, root] = [roots.get(name), unpacker.unpack(packed, partial.shard.index)];
        roots.set(name, same ? mergeNodes(same, root) : root);
      }
    }
    taken.set(partial.shard.index, {
      ...partial,
      sources: partial.sources.map((source) => ({ ...source, datasets: [] })),
    });
  }
  const all = inOrder(taken);
  const scanned = datasets.map((roots, index) => {
    for (const root of roots.values()) unpacker.unmask(root);
    return sourceOf(all, index, roots);
  });
  return {
    run: all[0].run,
    shards: all.length,
    isFromCatalog: all[0].isFromCatalog,
    scanned,
    notes: [...new Set(all.flatMap(({ notes }) => notes))],
    holders: unpacker.holders,
  };
}

function refuseIfStranger({ name, run, shard }: NamedPartial, taken: ReadonlyMap<number, NamedPartial>): void {
  const [first] = taken.values();
  if (first && first.shard.count !== shard.count)
    throw new InputError(
      `${name} is from another run than ${first.name}: it is shard ${formatShard(shard)}, and that is ${formatShard(first.shard)}. Merge the partials of one run.`,
    );
  if (first && first.run !== run)
    throw new InputError(
      `${name} is from another run than ${first.name}: their settings or input files differ. Run all the shards alike, on input that does not change meanwhile.`,
    );
  const twin = taken.get(shard.index);
  if (!twin) return;
  const names = listOf([...new Set([twin.name, name])]);
  throw new InputError(`Shard ${formatShard(shard)} is given twice, as ${names}. Leave one out.`);
}

function inOrder(taken: ReadonlyMap<number, NamedPartial>): [NamedPartial, ...NamedPartial[]] {
  const [first] = taken.values();
  const indexes = Array.from({ length: first?.shard.count ?? 1 }, (_, before) => before + 1);
  const missing = indexes.filter((index) => !taken.has(index)).map(String);
  if (missing.length === 0) return indexes.map((index) => taken.get(index)) as [NamedPartial];
  throw new InputError(
    `${count(missing.length, 'shard')} of ${indexes.length} ${missing.length === 1 ? 'is' : 'are'} missing: ${listOf(missing, 'and', 20)}. Run what is missing, and merge again.`,
  );
}

/** Adds up the rest of a source. A line that was counted from the start of a cut gets its number in the file. */
function sourceOf(all: readonly PartialCrawl[], index: number, datasets: Map<string, ProfileNode>): ScannedSource {
  const tally = { ...emptyTally(), datasets };
  const parts = all.map(({ sources }) => sources[index] as PartialSource);
  let linesBefore = 0;
  for (const [shard, part] of parts.entries()) {
    const cuts = all[shard]?.cuts.filter(({ source }) => source === index) ?? [];
    // A share continues at most one file, and leaves at most one unfinished.
    const [continued, begun] = [cuts.find(({ from }) => from > 0), cuts.find(({ from }) => from === 0)];
    const placed = (incidents: Incidents): Incidents => shifted(incidents, continued, linesBefore);
    const { rejected, notUtf8, totalRows } = part;
    mergeTallies(tally, {
      ...part,
      datasets: new Map(),
      rejected: placed(rejected),
      notUtf8: placed(notUtf8),
      totalRows: placed(totalRows),
    });
    linesBefore = begun?.lines ?? linesBefore + (continued?.lines ?? 0);
  }
  const [{ settings }] = parts as [PartialSource];
  const declaredMaps = parts.flatMap((part) => part.declaredMaps);
  return { plan: planSource(settings, index, declaredMaps), tally };
}

function shifted({ count, first }: Incidents, cut: Cut | undefined, lines: number): Incidents {
  return { count, first: first.map((at) => (at.file === cut?.file ? { ...at, line: at.line + lines } : at)) };
}
