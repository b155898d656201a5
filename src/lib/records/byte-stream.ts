import { pipeline } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip, createZstdDecompress, type ZstdDecompress } from 'node:zlib';
import { InputError } from '../../core/model/errors.ts';
import { utf16In } from '../../core/store/decode.ts';

export interface StoredBytes {
  /** Absolute, an `s3://` URL, or `-`. */
  readonly path: string;
  readonly bytes: number;
  /** For an object in S3, the version that was listed. */
  readonly etag?: string | undefined;
}

export type Chunks = AsyncIterable<Uint8Array>;

const HEAD_BYTES = 4096;
const UNSUPPORTED: readonly (readonly [magic: RegExp, name: string])[] = [
  [/^504b0304/, 'a zip archive or an Excel workbook'],
  [/^425a68/, 'bzip2'],
  [/^fd377a58/, 'xz'],
  [/^4f626a01/, 'Avro'],
  [/^50415231/, 'Parquet, which cannot be read from a pipe or an archive'],
  [/^.{514}7573746172/, 'a tar archive'],
];

/** Returns the first bytes of a stream, and a stream that still starts from the beginning. */
async function peek(chunks: Chunks): Promise<[head: Buffer, all: Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const { value, done } = await iterator.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* all(): Chunks {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, all()];
}

export async function* mapChunks(chunks: Chunks, change: (chunk: Uint8Array) => Uint8Array): Chunks {
  for await (const chunk of chunks) yield change(chunk);
}

interface Text {
  readonly chunks: Chunks;
  /**
   * The byte offset at which the text starts in the file. It is undefined when the text had to be decompressed or
   * converted, in which case reading cannot start in the middle.
   */
  readonly offset: number | undefined;
}

/** The bytes of a file as UTF-8 with no BOM, whatever they are compressed or encoded as. */
export async function openText(bytes: Chunks, name: string, encoding: string | undefined): Promise<Text> {
  let [head, chunks] = await peek(bytes);
  const storedHead = head;
  const magic = head.toString('hex', 0, 4);
  if (magic.startsWith('1f8b')) [head, chunks] = await peek(gunzip(mapChunks(chunks, (chunk) => Buffer.from(chunk))));
  else if (/^(28b52ffd|5.2a4d18)/.test(magic)) [head, chunks] = await peek(unzstd(chunks));

  const unsupported = UNSUPPORTED.find(([pattern]) => pattern.test(head.toString('hex', 0, 262)))?.[1];
  if (unsupported)
    throw new InputError(
      `${name} is ${unsupported}. Unpack or export it as JSON, CSV or a Parquet file; gzip and zstd are read as they are.`,
    );

  const label = utf16In(head) ?? (head.toString('hex', 0, 3) === 'efbbbf' ? 'bom' : encoding);
  if (label === undefined && isBinary(head))
    throw new InputError(`${name} is not text in UTF-8 or UTF-16. Save it as UTF-8, or leave it out.`);
  if (label === 'bom') chunks = mapChunks(chunks, (chunk) => (chunk === head ? chunk.subarray(3) : chunk));
  else if (label !== undefined) {
    const decoder = new TextDecoder(label);
    chunks = mapChunks(chunks, (chunk) => Buffer.from(decoder.decode(chunk, { stream: true })));
  }
  const hasOnlyReturns = head.subarray(0, -2).includes(13) && !head.includes(10);
  if (hasOnlyReturns) chunks = mapChunks(chunks, (chunk) => chunk.map((byte) => (byte === 13 ? 10 : byte)));
  const isAsStored = head === storedHead && !hasOnlyReturns && (label === undefined || label === 'bom');
  return { chunks, offset: isAsStored ? (label === 'bom' ? 3 : 0) : undefined };
}

/** A stray NUL in a cell does not make a file binary. Other control bytes beside it do, except Hive's delimiters. */
function isBinary(head: Buffer): boolean {
  const start = head.subarray(0, 512);
  const controls = start.filter((byte) => byte === 0 || (byte > 3 && byte < 9) || (byte > 13 && byte < 32));
  return controls.includes(0) && controls.length > 1 + start.length / 50;
}

const CHUNK_BYTES = 256 * 1024;

function gunzip(chunks: Chunks): Chunks {
  // A failure reaches whoever reads the stream that this returns.
  return pipeline(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

/**
 * Node's zstd decoder silently stops at the end of a frame, and a file that was appended to has many frames. A new
 * decoder is therefore started for each.
 */
async function* unzstd(chunks: Chunks): Chunks {
  const output: Buffer[] = [];
  const start = (): ZstdDecompress =>
    createZstdDecompress({ chunkSize: CHUNK_BYTES }).on('data', (part: Buffer) => output.push(part));
  let decoder = start();
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; ) {
      // Feeding small pieces limits how much output one write can produce.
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
