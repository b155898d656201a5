import type { Step } from '../../core/model/field-path.ts';
import { dataFilesIn, eachOnce, type InputFile, searchDisk, TEXT_ENDING } from './find-files.ts';
import { avroMaps } from './formats/avro.ts';
import { takeTables } from './lake/find-tables.ts';
import { parquetMaps } from './parquet.ts';
import { readBytes, readRange, STDIN } from './read-bytes.ts';
import { isS3 } from './s3/url.ts';

/**
 * The files on this machine and the objects in S3 that `paths` name, in a fixed order. Of a Delta or Iceberg table,
 * only the live files are given.
 */
export async function findInputs(
  paths: readonly string[],
  base: string,
  note: (text: string) => void,
): Promise<InputFile[]> {
  const { local = [], remote } = Object.groupBy(paths, (path) => (isS3(path) ? 'remote' : 'local'));
  const places = [searchDisk(local, base)];
  if (remote) places.push(await (await import('./s3/objects.ts')).searchS3(remote));
  const files: InputFile[][] = [];
  for (const found of places) {
    const { live, rest } = await takeTables(found, note);
    files.push(eachOnce([...dataFilesIn(rest, note), ...live]));
  }
  return files.flat();
}

/** Finds out whether a file is Parquet, and which paths it declares to be maps. */
export async function inspect(listed: InputFile): Promise<{ file: InputFile; maps: Step[][] }> {
  // Reading an object's first bytes costs a request, so an object with a text file's ending is assumed to be text.
  const isKnown = listed.isParquet || listed.path === STDIN || listed.bytes === 0 || TEXT_ENDING.test(listed.path);
  const magic = isKnown ? '' : (await readRange(listed, 0, 4)).toString();
  const file = { ...listed, isParquet: listed.isParquet ?? magic === 'PAR1' };
  if (file.isParquet) return { file, maps: await parquetMaps(file) };
  return { file, maps: magic === 'Obj\x01' ? await avroMaps(readBytes(file), file.name) : [] };
}
