import { crc32 } from 'node:zlib';
import { type Entry, openPromise, type ZipFile } from 'yauzl';
import { InputError } from '../../../core/model/errors.ts';
import { LIMITS } from '../../../core/model/limits.ts';
import { formatNumber } from '../../../core/model/text.ts';
import { type Chunks, damagedArchive, refuseIfBomb } from '../byte-stream.ts';

const METHOD_NAMES: Readonly<Record<number, string>> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'zstd',
  95: 'xz',
};

/** A zip archive on disk. Its entries are streamed, and nothing is ever written under their names. */
export class Zip {
  /** The archive's name in messages. */
  readonly name: string;
  readonly #file: ZipFile;
  readonly #entries = new Map<string, Entry>();

  private constructor(name: string, file: ZipFile) {
    this.name = name;
    this.#file = file;
  }

  static async open(path: string, name: string): Promise<Zip> {
    let file: ZipFile | undefined;
    try {
      file = await openPromise(path, { lazyEntries: true, autoClose: false });
      if (file.entryCount > LIMITS.zipEntries)
        throw new InputError(
          `${name} has more than the limit of ${formatNumber(LIMITS.zipEntries)} entries. Unpack it, and crawl the folder.`,
        );
      const zip = new Zip(name, file);
      let unpacked = 0;
      for await (const entry of file.eachEntry()) {
        // yauzl holds each entry to the size that it declares.
        unpacked += entry.uncompressedSize;
        if (!entry.fileName.endsWith('/')) zip.#entries.set(entry.fileName, entry);
      }
      refuseIfBomb(name, file.fileSize, unpacked);
      return zip;
    } catch (error) {
      file?.close();
      throw error instanceof InputError ? error : damagedArchive(name, (error as Error).message);
    }
  }

  get keys(): string[] {
    return [...this.#entries.keys()].sort();
  }

  /** An entry's unpacked size, or undefined when there is no such entry. */
  sizeOf(key: string): number | undefined {
    return this.#entries.get(key)?.uncompressedSize;
  }

  async *read(key: string): Chunks {
    const entry = this.#entries.get(key);
    if (!entry) throw damagedArchive(this.name, `${key} is missing`);
    const method = entry.compressionMethod;
    if (entry.isEncrypted()) throw new InputError(`${this.name} is encrypted. Unpack it, and crawl the folder.`);
    if (method !== 0 && method !== 8)
      throw new InputError(
        `${this.name} is compressed with ${METHOD_NAMES[method] ?? `method ${method}`}, which Fieldbook does not read. Unpack it, and crawl the folder.`,
      );
    let checksum = 0;
    try {
      for await (const chunk of (await this.#file.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw damagedArchive(this.name, (error as Error).message);
    }
    if (checksum !== entry.crc32) throw damagedArchive(this.name, `${key} fails its checksum`);
  }

  close(): void {
    this.#file.close();
  }
}
