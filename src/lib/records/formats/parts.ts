import { InputError } from '../../../core/model/errors.ts';
import { count } from '../../../core/model/text.ts';
import { asText, type Chunks, type Content, refuseIfBomb, tapChunks, unpack } from '../byte-stream.ts';
import { datasetsInside } from '../dataset-names.ts';
import { filterDataFiles, type InputFile } from '../find-files.ts';
import type { Syntax } from '../layout.ts';
import { partitionsOf } from '../partitions.ts';
import { readBytes } from '../read-bytes.ts';
import { isS3 } from '../s3/url.ts';
import { scratchCopy } from '../scratch.ts';
import { avroLines } from './avro.ts';
import type { Zip } from './zip.ts';

/** Some text that holds records: a whole file, an entry of a zip archive, or a sheet. */
export interface Part {
  readonly file: InputFile;
  readonly chunks: Chunks;
  readonly syntax?: Syntax;
}

interface Listener {
  onRead(bytes: number): void;
  note(text: string): void;
}

interface Reading {
  readonly encoding: string | undefined;
  /** How many zip archives are open around what is being read. */
  readonly depth: number;
  note(text: string): void;
  /** Counts bytes that came out of a zip archive, at any depth, against the size of the file. */
  onUnpacked(bytes: number): void;
}

// Enough for a workbook in a zip archive.
const MOST_NESTED_ZIPS = 2;

/** The parts of any file but Parquet, as UTF-8. Each must be read before the next is asked for. */
export async function* partsOf(
  file: InputFile,
  encoding: string | undefined,
  { onRead, note }: Listener,
): AsyncGenerator<Part> {
  let [stored, unpacked] = [0, 0];
  const bytes = tapChunks(readBytes(file), (length) => {
    stored += length;
    onRead(length);
  });
  function onUnpacked(length: number): void {
    unpacked += length;
    refuseIfBomb(file.name, Math.max(stored, file.bytes), unpacked);
  }
  yield* partsIn(await unpack(bytes, file.name), file, { encoding, depth: 0, note, onUnpacked });
  if (stored < file.bytes) onRead(file.bytes - stored);
}

async function* partsIn(content: Content, file: InputFile, reading: Reading): AsyncGenerator<Part> {
  const counted = (chunks: Chunks): Chunks => (reading.depth > 0 ? tapChunks(chunks, reading.onUnpacked) : chunks);
  if (content.format === 'text')
    return yield { file, chunks: counted(asText(content, file.name, reading.encoding).chunks) };
  if (content.format === 'avro')
    return yield { file, chunks: counted(avroLines(content.chunks, file.name)), syntax: 'lines' };
  if (reading.depth === MOST_NESTED_ZIPS)
    throw new InputError(`${file.name} is a zip archive inside two others, which is past the limit. Unpack it first.`);

  // A zip archive is read from its end, so it has to be a file on this machine.
  const isOnDisk = reading.depth === 0 && !content.wasCompressed && file.bytes > 0 && !isS3(file.path);
  if (isOnDisk) for await (const _ of content.chunks) break;
  const copy = isOnDisk ? undefined : await scratchCopy(tapChunks(content.chunks, reading.onUnpacked));
  let zip: Zip | undefined;
  try {
    zip = await (await import('./zip.ts')).Zip.open(copy?.path ?? file.path, file.name);
    if (zip.sizeOf('xl/workbook.bin') !== undefined)
      throw new InputError(`${file.name} is an .xlsb workbook, which Fieldbook does not read. Save it as .xlsx.`);
    yield* (zip.sizeOf('xl/workbook.xml') === undefined ? entriesIn : sheetsIn)(zip, file, reading);
  } finally {
    zip?.close();
    copy?.remove();
  }
}

async function* entriesIn(zip: Zip, archive: InputFile, reading: Reading): AsyncGenerator<Part> {
  const matches = zip.keys.filter((key) => !/(^|\/)\./.test(key));
  const search = { given: archive.name, root: archive.path, isFolder: true, matches, mayHaveNoData: true };
  const keys = filterDataFiles(search, reading.note);
  const datasets = datasetsInside(archive.dataset, keys);
  const partitions = partitionsOf(keys.map((key) => key.split('/').slice(0, -1)));
  for (const [index, key] of keys.entries()) {
    const inner = partitions[index] ?? [];
    const outer = archive.partition?.filter(({ name }) => !inner.some((value) => value.name === name)) ?? [];
    const name = `${archive.name}/${key}`;
    const file = { ...archive, name, dataset: datasets[index] as string, partition: [...outer, ...inner] };
    yield* partsIn(await unpack(zip.read(key), name), file, { ...reading, depth: reading.depth + 1 });
  }
}

async function* sheetsIn(zip: Zip, workbook: InputFile, reading: Reading): AsyncGenerator<Part> {
  const all = await (await import('./xlsx.ts')).sheetsOf(zip);
  const sheets = all.filter(({ isTable }) => isTable);
  const skipped = all.length - sheets.length;
  if (skipped > 0)
    reading.note(`Skipped ${count(skipped, 'sheet')} of ${workbook.name}: hidden, or with under two rows.`);
  const datasets = datasetsInside(
    workbook.dataset,
    sheets.map(({ name }) => name),
  );
  for (const [index, { name, csv }] of sheets.entries()) {
    const file = { ...workbook, name: `${workbook.name}/${name}`, dataset: datasets[index] as string };
    yield { file, chunks: tapChunks(csv(), reading.onUnpacked), syntax: 'sheet' };
  }
}
