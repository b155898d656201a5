import pLimit from 'p-limit';
import type { CrawlSource } from '../../core/format/crawl.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { findInputs, inspect } from '../../lib/records/find-inputs.ts';
import { type BlockSink, type Piece, readPiece } from '../../lib/records/read-blocks.ts';
import { isS3 } from '../../lib/records/s3/url.ts';
import { noteFormerDatasets } from './dataset-ids.ts';
import { planSource, type SourcePlan, type StoredWrappers } from './plan.ts';
import { Pool } from './pool.ts';
import type { RecordListener } from './record-reader.ts';
import type { SourceTally } from './tally.ts';

export interface ScanOptions {
  /** The folder that the sources' paths are relative to. */
  readonly base: string;
  readonly threads: number;
  note(text: string): void;
  /** `total` is 0 when the size of the input is not known. */
  onProgress(bytes: number, total: number): void;
  /** Without it, no wrapper is left on for the sake of a stored name. */
  readonly stored?: StoredWrappers;
  /** With it, a note names each stored dataset whose files now go to another. */
  readonly catalog?: Catalog;
  /** Called for each record. It requires `threads` to be 1. */
  readonly onRecord?: RecordListener;
  /** How many values of each field to keep, when the usual number is too few. */
  readonly sampleSize?: number;
}

/** A source, with the files or parts of files to read. */
export interface ListedSource {
  readonly settings: CrawlSource;
  readonly pieces: readonly Piece[];
}

export interface ScannedSource {
  readonly plan: SourcePlan;
  readonly tally: SourceTally;
}

/** A part of a file whose lines were numbered from its own start. The merge uses it to correct line numbers. */
export interface Cut {
  readonly source: number;
  readonly file: string;
  readonly from: number;
  readonly lines: number;
}

// Starting a thread takes about as long as reading this many bytes.
const BYTES_FOR_A_THREAD = 4 * 1024 * 1024;
// Archives are unpacked off the main thread, so a few at once use more cores.
const MOST_OPEN_FILES = 4;
// Most of the time of a small object is spent waiting for it.
const MOST_OPEN_OBJECTS = 16;

/** Reads every record of every source. */
export async function scanSources(sources: readonly CrawlSource[], options: ScanOptions): Promise<ScannedSource[]> {
  return (await scanPieces(await listSources(sources, options), options)).scanned;
}

export async function listSources(sources: readonly CrawlSource[], options: ScanOptions): Promise<ListedSource[]> {
  const listed: ListedSource[] = [];
  for (const settings of sources) {
    const files = await findInputs([settings.path].flat(), options.base, options.note);
    if (options.catalog && (settings.dataset ?? settings.splitBy) === undefined)
      noteFormerDatasets(files, options.catalog, options.note);
    listed.push({ settings, pieces: files.map((file) => ({ file, from: 0, to: file.bytes })) });
  }
  return listed;
}

export async function scanPieces(
  sources: readonly ListedSource[],
  options: ScanOptions,
): Promise<{ scanned: ScannedSource[]; cuts: Cut[] }> {
  const { plans, queue } = await planPieces(sources, options);
  const total = queue.reduce((sum, [{ from, to }]) => sum + to - from, 0);
  const pool = new Pool(plans, options.onRecord);
  const cuts: Cut[] = [];
  let [read, framed, isOver] = [0, 0, false];
  const sink: BlockSink = {
    note: options.note,
    buffer: () => pool.buffer(),
    accept(block) {
      if (isOver) throw new Error('Another file has already failed the crawl.');
      framed += block.parquet?.length ?? Math.max(0, block.spans.at(-2) ?? 0);
      pool.growTo(Math.min(options.threads, Math.ceil(Math.max(total, framed) / BYTES_FOR_A_THREAD)));
      pool.accept(block);
    },
    onRead(bytes) {
      read += bytes;
      options.onProgress(read, total);
    },
  };
  async function readQueue(): Promise<void> {
    for (let next = queue.pop(); next; next = queue.pop()) {
      const [piece, plan] = next;
      const lines = await readPiece(piece, plan, sink);
      if (lines !== undefined) cuts.push({ source: plan.index, file: piece.file.name, from: piece.from, lines });
    }
  }

  // Many objects are read at once only when none is Parquet, which is copied to disk, and no listener needs the records
  // in order.
  const isStreamed = !options.onRecord && queue.every(([{ file }]) => isS3(file.path) && !file.isParquet);
  const readers = isStreamed ? MOST_OPEN_OBJECTS : Math.min(options.threads, MOST_OPEN_FILES);
  try {
    queue.reverse();
    await Promise.all(Array.from({ length: readers }, readQueue));
    const tallies = await pool.finish();
    return { scanned: plans.map((plan) => ({ plan, tally: tallies[plan.index] as SourceTally })), cuts };
  } finally {
    [queue.length, isOver] = [0, true];
    pool.stop();
  }
}

/** Finds which files are Parquet, and the maps that files declare. */
async function planPieces(
  sources: readonly ListedSource[],
  { sampleSize, stored }: ScanOptions,
): Promise<{ plans: SourcePlan[]; queue: [Piece, SourcePlan][] }> {
  const limit = pLimit(MOST_OPEN_OBJECTS);
  const plans: SourcePlan[] = [];
  const queue: [Piece, SourcePlan][] = [];
  for (const { settings, pieces } of sources) {
    const opened = await limit
      .map(pieces, async (piece) => {
        const { file, maps } = await inspect(piece.file);
        return { piece: { ...piece, file }, maps };
      })
      .finally(limit.clearQueue);
    const declaredMaps = opened.flatMap(({ maps }) => maps);
    const plan = { ...planSource(settings, plans.length, declaredMaps), sampleSize, stored };
    plans.push(plan);
    for (const { piece } of opened) queue.push([piece, plan]);
  }
  return { plans, queue };
}
