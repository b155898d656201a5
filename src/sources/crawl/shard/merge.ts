import { InputError } from '../../../core/model/errors.ts';
import { formatFieldPath, type Step } from '../../../core/model/field-path.ts';
import { withField } from '../../../core/model/reference.ts';
import { count, listOf, quote } from '../../../core/model/text.ts';
import type { Catalog } from '../../../core/resolve/catalog.ts';
import { sampleModes } from '../../../core/resolve/sample-modes.ts';
import { personalOverrides } from '../../../lib/privacy/overrides.ts';
import { type CrawlResult, crawlResultOf, refuseIfDamaged } from '../crawl.ts';
import { type FoundDataset, gatherDatasets } from '../gather.ts';
import { planSource } from '../plan.ts';
import { isHiddenKey, maskOf } from '../profile/keys.ts';
import { childrenOf, mergeNodes, type ProfileNode } from '../profile/node.ts';
import type { Cut, ScannedSource, ScanOptions } from '../scan-sources.ts';
import { populationOf, storableIn } from '../sharing.ts';
import { listFields, screened } from '../summarise-field.ts';
import { emptyTally, type Incidents, mergeTallies } from '../tally.ts';
import { openRun, type Run, rereadShare } from './crawl-shard.ts';
import { Unpacker } from './pack.ts';
import type { PartialCrawl, PartialSource } from './partial.ts';
import { findPartials, loadPartial } from './partial-file.ts';
import { unseal } from './seal.ts';
import { formatShard } from './shard.ts';

/**
 * Merges partials into the result that one crawl of the whole input would give. If a shard withheld something that the
 * merged data shows to be harmless, the partials are unsealed, and if that is not enough, that shard's input is
 * read again.
 */
export async function mergePartials(
  catalog: Catalog,
  places: readonly string[],
  options: ScanOptions,
): Promise<CrawlResult> {
  refuseIfDamaged(catalog);
  const stored = await findPartials(places);
  const reread = new Map<number, PartialCrawl>();
  let run: Run | undefined;
  async function* partials(): AsyncGenerator<NamedPartial> {
    for (const file of stored) {
      const partial = await loadPartial(file);
      const { sealed, shard } = partial;
      const opened = sealed && run ? { ...partial, sources: unseal(sealed, run.identity.secret) } : partial;
      // Merging modifies a profile, so a shard that was read again is cloned for each round.
      yield { ...(structuredClone(reread.get(shard.index)) ?? opened), name: file.path };
    }
  }

  for (;;) {
    const combined = await combine(partials());
    const reading = { ...options, base: combined.isFromCatalog ? catalog.stored.root : options.base };
    if (combined.needsUnsealing && !run) {
      run = await reopen(combined, CANNOT_UNSEAL, reading);
      continue;
    }
    // A round that lacks some names may note what the last one will not.
    const notes = new Set(combined.notes);
    let isLast = true;
    try {
      const found = gatherDatasets(combined.scanned, catalog, (text) => notes.add(text));
      const { shards, reason } = shardsToReread(found, catalog, combined);
      if (shards.length === 0) return crawlResultOf(combined.scanned, found, catalog);
      isLast = false;
      if (combined.isSealed && !run) {
        run = await reopen(combined, CANNOT_UNSEAL, reading);
        continue;
      }
      run ??= await reopen(combined, cannotReread(reason), reading);
      options.note(`${reason} That input is read again.`);
      for (const index of shards)
        reread.set(index, await rereadShare(run, { index, count: combined.shards }, catalog, options));
    } finally {
      if (isLast) for (const text of notes) options.note(text);
    }
  }
}

/** Words a refusal, given why the input cannot be opened. */
type Refusal = (cause: string) => string;

const CANNOT_UNSEAL: Refusal = (cause) =>
  `The shards sealed what may be somebody's own, with a key that comes from their input. The merge must open that input, and cannot: ${cause} Merge where the shards' input is, or set FIELDBOOK_PARTIAL_KEY and run the shards again.`;

function cannotReread(reason: string): Refusal {
  return (cause) =>
    `${reason} The merge must read that input again, and cannot: ${cause} Merge where the shards' input is, or settle it with "personal", mapFields or objectFields and run the shards again.`;
}

function shardsToReread(
  found: readonly FoundDataset[],
  catalog: Catalog,
  { shardByToken }: Combined,
): { shards: number[]; reason: string } {
  const [shards, things] = [new Set<number>(), new Set<string>()];
  for (const dataset of found) {
    for (const { shard, what, path } of withheldIn(dataset, catalog, shardByToken)) {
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

async function reopen({ run: wanted, scanned }: Combined, refusal: Refusal, options: ScanOptions): Promise<Run> {
  const refuse = (cause: string): never => {
    throw new InputError(refusal(cause));
  };
  const sources = scanned.map(({ plan }) => plan.settings);
  const run = await openRun(sources, options).catch((error: unknown) => {
    if (error instanceof InputError) return refuse(error.message);
    throw error;
  });
  return run.identity.run === wanted ? run : refuse('it has changed.');
}

interface NamedPartial extends PartialCrawl {
  readonly name: string;
}

interface Combined {
  readonly run: string;
  readonly shards: number;
  readonly isFromCatalog: boolean;
  readonly isSealed: boolean;
  /** Whether names are sealed. Whether an object is a map can depend on them, so nothing is judged without them. */
  readonly needsUnsealing: boolean;
  readonly scanned: readonly ScannedSource[];
  readonly notes: readonly string[];
  /** For the token of each key, a shard that has it. */
  readonly shardByToken: ReadonlyMap<string, number>;
}

/**
 * Merges partials in any order, with one partial's profiles in memory at a time. It throws unless the set is complete.
 */
async function combine(partials: AsyncIterable<NamedPartial>): Promise<Combined> {
  const unpacker = new Unpacker();
  const taken = new Map<number, NamedPartial>();
  const datasets: Map<string, ProfileNode>[] = [];
  for await (const partial of partials) {
    refuseIfMismatched(partial, taken);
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
      ...(partial.sealed && { sealed: '' }),
      sources: partial.sources.map((source) => ({ ...source, datasets: [] })),
    });
  }
  const all = completeSet(taken);
  const scanned = datasets.map((roots, index) => {
    for (const root of roots.values()) unpacker.unmask(root);
    return sourceOf(all, index, roots);
  });
  const isSealed = all.some(({ sealed }) => sealed !== undefined);
  return {
    run: all[0].run,
    shards: all.length,
    isFromCatalog: all[0].isFromCatalog,
    isSealed,
    needsUnsealing: (isSealed && unpacker.hasMaskedKeys) || all.some(({ needsUnsealing }) => needsUnsealing),
    scanned,
    notes: [...new Set(all.flatMap(({ notes }) => notes))],
    shardByToken: unpacker.shardByToken,
  };
}

function refuseIfMismatched({ name, run, shard }: NamedPartial, taken: ReadonlyMap<number, NamedPartial>): void {
  const [first] = taken.values();
  if (first && first.shard.count !== shard.count)
    throw new InputError(
      `${name} is from another run than ${first.name}: it is shard ${formatShard(shard)}, and that is ${formatShard(first.shard)}. Merge the partials of one run.`,
    );
  if (first && first.run !== run)
    throw new InputError(
      `${name} is from another run than ${first.name}: their settings or input files differ. Run all the shards alike, on input that does not change meanwhile.`,
    );
  const duplicate = taken.get(shard.index);
  if (!duplicate) return;
  const names = listOf([...new Set([duplicate.name, name])]);
  throw new InputError(`Shard ${formatShard(shard)} is given twice, as ${names}. Leave one out.`);
}

function completeSet(taken: ReadonlyMap<number, NamedPartial>): [NamedPartial, ...NamedPartial[]] {
  const [first] = taken.values();
  const indexes = Array.from({ length: first?.shard.count ?? 1 }, (_, before) => before + 1);
  const missing = indexes.filter((index) => !taken.has(index)).map(String);
  if (missing.length === 0) return indexes.map((index) => taken.get(index)) as [NamedPartial];
  throw new InputError(
    `${count(missing.length, 'shard')} of ${indexes.length} ${missing.length === 1 ? 'is' : 'are'} missing: ${listOf(missing, 'and', 20)}. Run what is missing, and merge again.`,
  );
}

/** Merges a source's tallies. Line numbers counted from the start of a piece become line numbers in the file. */
function sourceOf(all: readonly PartialCrawl[], index: number, datasets: Map<string, ProfileNode>): ScannedSource {
  const tally = { ...emptyTally(), datasets };
  const parts = all.map(({ sources }) => sources[index] as PartialSource);
  let linesBefore = 0;
  for (const [shard, part] of parts.entries()) {
    const cuts = all[shard]?.cuts.filter(({ source }) => source === index) ?? [];
    // A share continues at most one file, and leaves at most one unfinished.
    const [continued, begun] = [cuts.find(({ from }) => from > 0), cuts.find(({ from }) => from === 0)];
    const placed = (incidents: Incidents): Incidents => shifted(incidents, continued, linesBefore);
    const { rejected, notUtf8, totalRows, nullRecords } = part;
    mergeTallies(tally, {
      ...part,
      datasets: new Map(),
      rejected: placed(rejected),
      notUtf8: placed(notUtf8),
      totalRows: placed(totalRows),
      nullRecords: placed(nullRecords),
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

/** A key or value that a shard withheld and that the result needs. */
interface Withheld {
  readonly shard: number;
  readonly what: 'keys' | 'values';
  /** The field's path, or empty for the record itself. */
  readonly path: string;
}

/** The withheld keys and values that a dataset's result needs. `shardByToken` gives a shard that has each key. */
function* withheldIn(
  { id, root, plan }: FoundDataset,
  catalog: Catalog,
  shardByToken: ReadonlyMap<string, number>,
): Generator<Withheld> {
  const keys = [...withheldKeys(root, [], shardByToken)];
  // Values are screened by their field's name too, so they are checked only once every key is known.
  if (keys.length > 0) return yield* keys;
  const overrideAt = personalOverrides(catalog, id);
  const modeAt = sampleModes(catalog, id, plan.samples);
  for (const field of listFields(root)) {
    const samples = modeAt(field.path);
    const { sample, isPersonal, allows } = screened(field, overrideAt(field.path), plan.settings.buildField);
    if (isPersonal || samples === 'none') continue;
    const storable = sample.filter(storableIn(field, samples, populationOf(root, plan)));
    const shards = storable.flatMap((value) => (value.withheld && allows(value) ? value.withheld.shard : []));
    for (const shard of [...shards, ...(field.node.rangeWithheldBy ?? [])])
      yield { shard, what: 'values', path: field.path };
  }
}

function* withheldKeys(
  node: ProfileNode,
  steps: readonly Step[],
  shardByToken: ReadonlyMap<string, number>,
): Generator<Withheld> {
  // Hidden keys are numbered in alphabetical order, so their text is needed only when there are several.
  const hidden = [...(node.keys ?? [])].flatMap(([key, child]) => (child.isOwnKey || isHiddenKey(key) ? key : []));
  for (const [step, child] of childrenOf(node)) {
    const key = typeof step === 'object' ? step.key : '';
    const mask = maskOf(key);
    if (mask && (hidden.length > 1 || key !== hidden[0]))
      yield { shard: shardByToken.get(mask.token) as number, what: 'keys', path: formatFieldPath(steps) };
    else yield* withheldKeys(child, [...steps, hidden.includes(key) ? 'values' : step], shardByToken);
  }
}
