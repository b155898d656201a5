import { InputError } from '../../core/model/errors.ts';
import { formatBytes, LIMITS } from '../../core/model/limits.ts';
import type { Block } from './block.ts';
import { asText, type Chunks, explainArchiveError, tapChunks, unpack } from './byte-stream.ts';
import type { InputFile } from './find-files.ts';
import { partsOf } from './formats/parts.ts';
import { LineFramer } from './framers.ts';
import { NEWLINE } from './json/bytes.ts';
import { PADDING } from './json/scanner.ts';
import { layoutOf, type RecordLayout, type Syntax } from './layout.ts';
import { parquetBatches } from './parquet.ts';
import { firstBytes, readBytes } from './read-bytes.ts';
import type { ReadPlan } from './settings.ts';

export const BLOCK_BYTES = 1024 * 1024;

const SHEET_DIALECT = { delimiter: ',', decimal: 'point' } as const;

export function newBlockBuffer(): Buffer<ArrayBuffer> {
  return Buffer.allocUnsafeSlow(BLOCK_BYTES + PADDING);
}

export interface BlockSink {
  /** A new block buffer, or one that is free again. */
  buffer(): Buffer<ArrayBuffer>;
  /** Takes ownership of the block and its buffer. */
  accept(block: Block): void;
  onRead(bytes: number): void;
  note(text: string): void;
}

/** Streams one file into blocks of whole records. */
export async function readBlocks(file: InputFile, plan: ReadPlan, sink: BlockSink): Promise<void> {
  if (file.isParquet) await readParquet(file, [0, 1], plan, sink);
  else await readParts(file, plan, sink);
}

/** Streams the rows between two fractions of a Parquet file into blocks, and returns their count. */
async function readParquet(
  file: InputFile,
  between: [number, number],
  plan: ReadPlan,
  sink: BlockSink,
): Promise<number> {
  let rows = 0;
  for await (const [parquet, bytes, share] of parquetBatches(file, between, sink.buffer)) {
    sink.accept({ ...originOf(file, plan), bytes, spans: [], parquet });
    sink.onRead(file.bytes * share);
    rows += parquet.rows;
  }
  return rows;
}

function originOf({ name, dataset, partition }: InputFile, plan: ReadPlan): Omit<Block, 'bytes' | 'spans'> {
  return { source: plan.index, file: name, dataset: plan.settings.dataset ?? dataset, partition };
}

async function readParts(whole: InputFile, plan: ReadPlan, sink: BlockSink): Promise<void> {
  try {
    for await (const { file, chunks, syntax } of partsOf(whole, plan.settings.encoding, sink)) {
      const settings = syntax === 'sheet' ? { ...plan.settings, ...SHEET_DIALECT } : plan.settings;
      await frameBlocks(chunks, file, { ...plan, settings }, sink, syntax);
    }
  } catch (error) {
    throw explainArchiveError(error, whole.name);
  }
}

/** Cuts some text of a file into blocks. Unless its layout is `known`, the text must be from the file's start. */
async function frameBlocks(
  chunks: Chunks,
  file: InputFile,
  plan: ReadPlan,
  sink: BlockSink,
  known?: RecordLayout | Syntax,
): Promise<void> {
  let buffer = sink.buffer();
  let length = 0;
  let [layout, syntax] = typeof known === 'string' ? [undefined, known] : [known, undefined];

  function flush(isLast: boolean): void {
    const bytes = buffer;
    layout ??= layoutOf(bytes.subarray(0, length), file, plan, sink.note, syntax);
    const spans: number[] = [];
    let used = layout.framer.frame(bytes.subarray(0, length), isLast, spans);
    if (length - used > LIMITS.recordBytes) {
      if (!layout.framer.skipRecord(spans)) throw tooLong(file, layout);
      used = length;
    }
    length -= used;
    if (!isLast) {
      // A record that fills most of a block gets a larger one.
      buffer =
        length < BLOCK_BYTES / 2
          ? sink.buffer()
          : Buffer.allocUnsafeSlow(Math.min(length * 2, LIMITS.recordBytes + 1) + PADDING);
      bytes.copy(buffer, 0, used, used + length);
    }
    sink.accept({
      ...originOf(file, plan),
      bytes,
      spans,
      csv: layout.csv,
      isLines: layout.framer instanceof LineFramer,
    });
  }

  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; ) {
        const piece = chunk.subarray(at, at + buffer.length - PADDING - length);
        buffer.set(piece, length);
        [at, length] = [at + piece.length, length + piece.length];
        if (length === buffer.length - PADDING) flush(false);
      }
    }
  } catch (error) {
    throw explainArchiveError(error, file.name);
  }
  flush(true);
}

function tooLong({ name }: InputFile, { framer, csv }: RecordLayout): InputError {
  const fix = csv
    ? 'Check it for a quote that is not closed.'
    : 'If it wraps a list of records, name the list with --records PATH.';
  return new InputError(
    `${name}:${framer.line}  The record that starts here is past the limit of ${formatBytes(LIMITS.recordBytes)}. ${fix}`,
  );
}

/** A file, or a byte range of it. When pieces cover a file without overlap, each record is read exactly once. */
export interface Piece {
  readonly file: InputFile;
  readonly from: number;
  readonly to: number;
}

// The fractional parts of this number's multiples spread evenly over 0 to 1, however few are taken.
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Streams a piece into blocks. When only the piece's own lines are read, they are numbered from the start of the piece,
 * and their count is returned.
 */
export async function readPiece(piece: Piece, plan: ReadPlan, sink: BlockSink): Promise<number | undefined> {
  const { file, from, to } = piece;
  if (to - from === file.bytes) return void (await readBlocks(file, plan, sink));
  if (file.isParquet) return readParquet(file, [from / file.bytes, to / file.bytes], plan, sink);
  const lines = await plainLines(piece, plan, sink);
  if (!lines) return void (await readBlocks(file, plan, shareSink(piece, sink)));
  const framer = new LineFramer();
  await frameBlocks(lines, file, plan, sink, { framer });
  return framer.line - 1;
}

/** The lines that start within a piece, or undefined unless the file is JSON Lines that can be read from the middle. */
async function plainLines({ file, from, to }: Piece, plan: ReadPlan, sink: BlockSink): Promise<Chunks | undefined> {
  try {
    const content = await unpack(readBytes(file), file.name);
    const { chunks, offset } =
      content.format === 'text'
        ? asText(content, file.name, plan.settings.encoding)
        : { chunks: content.chunks, offset: undefined };
    const head = await firstBytes(chunks, BLOCK_BYTES);
    if (offset === undefined || !(layoutOf(head, file, plan, () => {}).framer instanceof LineFramer)) return undefined;
    return tapChunks(linesBetween(file, Math.max(from, offset), Math.max(to, offset), from <= offset), sink.onRead);
  } catch (error) {
    throw explainArchiveError(error, file.name);
  }
}

async function* linesBetween(file: InputFile, from: number, to: number, isAtStart: boolean): Chunks {
  if (from >= to) return;
  // The byte before the piece says whether a line starts with it.
  let [at, hasStarted] = [isAtStart ? from : from - 1, isAtStart];
  for await (const chunk of readBytes(file, at)) {
    const lastEnd = chunk.indexOf(NEWLINE, Math.max(0, to - 1 - at));
    const start: number = hasStarted ? 0 : chunk.indexOf(NEWLINE) + 1;
    hasStarted ||= start > 0;
    if (hasStarted) yield chunk.subarray(start, lastEnd < 0 ? chunk.length : lastEnd + 1);
    if (lastEnd >= 0) return;
    at += chunk.length;
  }
}

/**
 * Returns a sink that keeps only this piece's share of the records. An archive, a CSV file or a JSON array can be read
 * only from its start, so every piece reads the whole file, which is quick, and profiles a share in proportion to its
 * size.
 */
function shareSink({ file, from, to }: Piece, sink: BlockSink): BlockSink {
  const [low, high] = [from / file.bytes, to / file.bytes];
  let records = 0;
  return {
    ...sink,
    onRead: (bytes) => sink.onRead(bytes * (high - low)),
    accept(block) {
      const spans: number[] = [];
      for (let span = 0; span < block.spans.length; span += 3) {
        const place = (records++ * GOLDEN_RATIO) % 1;
        if (place >= low && place < high) spans.push(...block.spans.slice(span, span + 3));
      }
      sink.accept({ ...block, spans });
    },
  };
}
