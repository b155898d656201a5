import { pipeline } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip, createZstdDecompress, type ZstdDecompress } from 'node:zlib';

export type Chunks = AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 256 * 1024;

export function gunzip(chunks: Chunks): Chunks {
  // A failure reaches whoever reads the stream that this returns.
  return pipeline(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

/** Node's decoder stops without a word at the end of a frame, and files that were appended to have many. */
export async function* unzstd(chunks: Chunks): Chunks {
  const output: Buffer[] = [];
  const start = (): ZstdDecompress =>
    createZstdDecompress({ chunkSize: CHUNK_BYTES }).on('data', (part: Buffer) => output.push(part));
  let decoder = start();
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; ) {
      // Small pieces bound what one of them can expand to.
      const piece = chunk.subarray(at, at + 32 * 1024);
      const before = decoder.bytesWritten;
      await new Promise((resolve, reject) =>
        decoder.removeAllListeners('error').once('error', reject).write(piece, resolve),
      );
      const used = decoder.bytesWritten - before;
      at += used;
      if (used < piece.length) {
        await finished(decoder, { writable: false });
        decoder = start();
      }
      yield* output.splice(0);
    }
  }
  await finished(decoder.end(), { writable: false });
  yield* output;
}
