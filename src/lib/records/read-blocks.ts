import { InputError } from '../../core/model/errors.ts';
import { formatBytes, LIMITS } from '../../core/model/limits.ts';
import type { SourcePlan } from '../../sources/crawl/plan.ts';
import type { Block } from './block.ts';
import { mapChunks, openText } from './byte-stream.ts';
import type { Chunks } from './decompress.ts';
import type { InputFile } from './find-files.ts';
import { PADDING } from './json/scanner.ts';
import { type Layout, layoutOf } from './layout.ts';
import { parquetLines } from './parquet.ts';
import { readBytes } from './read-bytes.ts';

export const BLOCK_BYTES = 1024 * 1024;

export function newBlockBuffer(): Buffer<ArrayBuffer> {
  return Buffer.allocUnsafeSlow(BLOCK_BYTES + PADDING);
}

export interface BlockSink {
  /** A new block buffer, or one that is free again. */
  buffer(): Buffer<ArrayBuffer>;
  /** Takes the block, and its buffer with it. */
  accept(block: Block): void;
  onRead(bytes: number): void;
  note(text: string): void;
}

/** Streams one file into blocks of whole records. */
export async function readBlocks(file: InputFile, plan: SourcePlan, sink: BlockSink): Promise<void> {
  await frameBlocks(file.isParquet ? parquetLines(file) : textOf(file, plan, sink), file, plan, sink);
  if (file.isParquet) sink.onRead(file.bytes);
}

async function* textOf(file: InputFile, plan: SourcePlan, sink: BlockSink): Chunks {
  yield* (await openText(counted(readBytes(file), sink), file.name, plan.settings.encoding)).chunks;
}

export function counted(chunks: Chunks, { onRead }: BlockSink): Chunks {
  return mapChunks(chunks, (chunk) => {
    onRead(chunk.length);
    return chunk;
  });
}

/** Cuts some text of a file into blocks. Unless the layout is `known`, the text must be from the file's start. */
export async function frameBlocks(
  chunks: Chunks,
  file: InputFile,
  plan: SourcePlan,
  sink: BlockSink,
  known?: Layout,
): Promise<void> {
  let buffer = sink.buffer();
  let length = 0;
  let layout = known;

  function flush(isLast: boolean): void {
    const bytes = buffer;
    layout ??= layoutOf(bytes.subarray(0, length), file, plan, sink.note);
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
      source: plan.index,
      file: file.name,
      dataset: plan.settings.dataset ?? file.dataset,
      bytes,
      spans,
      csv: layout.csv,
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
    throw explained(error, file);
  }
  flush(true);
}

/** The failure of a decompressor as a message for the user, and any other as it is. */
export function explained(error: unknown, { name }: InputFile): unknown {
  const { code = '', message } = error as NodeJS.ErrnoException;
  if (!/^(Z_|ZSTD_)/.test(code)) return error;
  return new InputError(
    `${name} is a damaged or cut-off archive (${message}), so nothing was written. Fetch it again, or leave it out.`,
  );
}

function tooLong({ name }: InputFile, { framer, csv }: Layout): InputError {
  const fix = csv
    ? 'Check it for a quote that is not closed.'
    : 'If it wraps a list of records, name the list with --records PATH.';
  return new InputError(
    `${name}:${framer.line}  The record that starts here is past the limit of ${formatBytes(LIMITS.recordBytes)}. ${fix}`,
  );
}
