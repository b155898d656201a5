import { pipeline } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip, createZstdDecompress, type ZstdDecompress } from 'node:zlib';
import { InputError } from '../../core/model/errors.ts';
import { formatBytes, LIMITS } from '../../core/model/limits.ts';
import { formatNumber } from '../../core/model/text.ts';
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
  [/^d0cf11e0/, 'an .xls workbook, or an .xlsx with a password'],
  [/^4f5243(..)*?0[0-8]/, 'ORC'],
  [/^24696f6e5f315f30/, 'Amazon Ion'],
  [/^377abcaf/, 'a 7z archive'],
  [/^425a68/, 'bzip2'],
  [/^fd377a58/, 'xz'],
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

async function* mapChunks(chunks: Chunks, change: (chunk: Uint8Array) => Uint8Array): Chunks {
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

/** A file's bytes with their compression taken off. */
export interface Content {
  readonly format: 'avro' | 'zip' | 'text';
  /** The first of the chunks. */
  readonly head: Buffer;
  readonly chunks: Chunks;
  readonly wasCompressed: boolean;
}

/** Takes off each layer of gzip or zstd. Firehose, for one, compresses CloudWatch's gzip a second time. */
export async function unpack(bytes: Chunks, name: string): Promise<Content> {
  let [stored, unpacked] = [0, 0];
  let [head, chunks] = await peek(tapChunks(bytes, (length) => (stored += length)));
  for (let layers = 0; ; layers++) {
    const magic = head.toString('hex', 0, 4);
    const decompress = magic.startsWith('1f8b') ? gunzip : /^(28b52ffd|5.2a4d18)/.test(magic) ? unzstd : undefined;
    if (!decompress) {
      const format = magic === '4f626a01' ? 'avro' : /^504b0(304|506)/.test(magic) ? 'zip' : 'text';
      return { format, head, chunks, wasCompressed: layers > 0 };
    }
    if (layers === LIMITS.compressionLayers)
      throw new InputError(`${name} is compressed more than the limit of ${layers} times over. Unpack it first.`);
    const inner = decompress(chunks);
    const check = (length: number): void => {
      unpacked += length;
      refuseIfBomb(name, stored, unpacked);
    };
    [head, chunks] = await peek(layers === 0 ? inner : tapChunks(inner, check));
  }
}

/** Tells `onChunk` the length of each chunk that passes. */
export function tapChunks(chunks: Chunks, onChunk: (length: number) => unknown): Chunks {
  return mapChunks(chunks, (chunk) => {
    onChunk(chunk.length);
    return chunk;
  });
}

/** Refuses an archive that unpacks to far more than any real data does. */
export function refuseIfBomb(name: string, stored: number, unpacked: number): void {
  if (unpacked <= Math.max(LIMITS.unpackedBytes, stored * LIMITS.unpackedRatio)) return;
  throw new InputError(
    `${name} unpacks to over ${formatBytes(LIMITS.unpackedBytes)}, and to over ${formatNumber(LIMITS.unpackedRatio)} times its size. If you trust it, unpack it first.`,
  );
}

export function damagedArchive(name: string, cause: string): InputError {
  return new InputError(
    `${name} is a damaged or cut-off archive (${cause}), so nothing was written. Fetch it again, or leave it out.`,
  );
}

/** Turns a decompression failure into a message for the user. Any other error is returned unchanged. */
export function explainArchiveError(error: unknown, name: string): unknown {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return /^(Z_|ZSTD_)/.test(code) ? damagedArchive(name, message) : error;
}

/** Some content as UTF-8 with no BOM, whatever it is encoded as. */
export function asText(
  { head, chunks: all, wasCompressed }: Content,
  name: string,
  encoding: string | undefined,
): Text {
  let chunks = all;
  const unsupported = UNSUPPORTED.find(([pattern]) => pattern.test(head.toString('hex', 0, 262)))?.[1];
  if (unsupported)
    throw new InputError(
      `${name} is ${unsupported}. Unpack or export it as JSON, CSV or a Parquet file; gzip, zstd and zip are read as they are.`,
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
  const isAsStored = !wasCompressed && !hasOnlyReturns && (label === undefined || label === 'bom');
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
  // The stream reads ahead, so it needs copies. A failure reaches whoever reads what this returns.
  const copies = mapChunks(chunks, (chunk) => Buffer.from(chunk));
  return pipeline(copies, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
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
