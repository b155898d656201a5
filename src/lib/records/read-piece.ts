import type { SourcePlan } from '../../sources/crawl/plan.ts';
import { openText } from './byte-stream.ts';
import type { Chunks } from './decompress.ts';
import type { InputFile } from './find-files.ts';
import { LineFramer } from './frame-lines.ts';
import { NEWLINE } from './json/bytes.ts';
import { layoutOf } from './layout.ts';
import { parquetLines } from './parquet.ts';
import { BLOCK_BYTES, type BlockSink, counted, explained, frameBlocks, readBlocks } from './read-blocks.ts';
import { firstBytes, readBytes } from './read-bytes.ts';

/** A file, or the part of it between two of its bytes. Pieces that tile a file get each of its records once. */
export interface Piece {
  readonly file: InputFile;
  readonly from: number;
  readonly to: number;
}

// Its multiples spread evenly over 0 to 1, however few are taken.
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Streams a piece into blocks. When it was cut out of its file, its lines are numbered from its own start, and how many
 * it has is returned.
 */
export async function readPiece(piece: Piece, plan: SourcePlan, sink: BlockSink): Promise<number | undefined> {
  const { file, from, to } = piece;
  if (to - from === file.bytes) return void (await readBlocks(file, plan, sink));
  const lines = file.isParquet
    ? parquetLines(file, [from / file.bytes, to / file.bytes])
    : await plainLines(piece, plan, sink);
  if (!lines) return void (await readBlocks(file, plan, dealing(piece, sink)));
  const framer = new LineFramer();
  await frameBlocks(lines, file, plan, sink, { framer });
  if (file.isParquet) sink.onRead(to - from);
  return framer.line - 1;
}

/** The lines that start in a piece, if its file is JSON Lines that can be entered in the middle. */
async function plainLines({ file, from, to }: Piece, plan: SourcePlan, sink: BlockSink): Promise<Chunks | undefined> {
  try {
    const { chunks, offset } = await openText(readBytes(file), file.name, plan.settings.encoding);
    const head = await firstBytes(chunks, BLOCK_BYTES);
    if (offset === undefined || !(layoutOf(head, file, plan, () => {}).framer instanceof LineFramer)) return undefined;
    return counted(linesBetween(file, Math.max(from, offset), Math.max(to, offset), from <= offset), sink);
  } catch (error) {
    throw explained(error, file);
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
 * An archive, CSV or a JSON array makes sense only from its start. So each piece reads all of it, which is the quick
 * part, and takes a share of the records that is as large as the piece.
 */
function dealing({ file, from, to }: Piece, sink: BlockSink): BlockSink {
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
