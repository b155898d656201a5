import { open } from 'node:fs/promises';
import type { Chunks, StoredBytes } from './byte-stream.ts';
import { isS3 } from './s3/url.ts';

export const STDIN = '-';

const CHUNK_BYTES = 512 * 1024;

/** The bytes of a file, an object or stdin from `start` on. A chunk may be overwritten by the next. */
export async function* readBytes(stored: StoredBytes, start = 0): Chunks {
  if (stored.path === STDIN) yield* process.stdin;
  else if (isS3(stored.path)) yield* (await import('./s3/read-object.ts')).readObject(stored, start);
  else yield* readFile(stored.path, start);
}

export function readRange(stored: StoredBytes, start: number, end: number): Promise<Buffer> {
  return firstBytes(readBytes(stored, start), end - start);
}

/** The first `most` bytes of a stream, or all of it when it is shorter. The rest is never read. */
export async function firstBytes(chunks: Chunks, most: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(most);
  let length = 0;
  for await (const chunk of chunks) {
    const piece = chunk.subarray(0, most - length);
    bytes.set(piece, length);
    length += piece.length;
    if (length === most) break;
  }
  return bytes.subarray(0, length);
}

// One buffer serves every chunk. Fresh ones would pile up faster than they are freed.
async function* readFile(path: string, start: number): Chunks {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  const handle = await open(path);
  try {
    for (let at = start; ; ) {
      // A pipe refuses to be read at a position.
      const { bytesRead } = await handle.read(buffer, 0, CHUNK_BYTES, start > 0 ? at : null);
      if (bytesRead === 0) return;
      at += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}
