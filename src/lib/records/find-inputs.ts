import { findFiles, type InputFile } from './find-files.ts';
import { readRange } from './read-bytes.ts';
import { isS3 } from './s3/url.ts';

const TEXT_ENDING = /\.((nd)?json|jsonl|jsonlines|log|csv|tsv|tab|psv|gz|gzip|zst|zstd)$/i;

/** The files on this machine and the objects in S3 that `paths` name, in a fixed order. */
export async function findInputs(
  paths: readonly string[],
  base: string,
  note: (text: string) => void,
): Promise<InputFile[]> {
  const { local = [], remote } = Object.groupBy(paths, (path) => (isS3(path) ? 'remote' : 'local'));
  const files = findFiles(local, base, note);
  return remote ? [...files, ...(await (await import('./s3/objects.ts')).findObjects(remote, note))] : files;
}

/** Reading an object's first bytes costs a request, so an object with a text file's ending is assumed to be text. */
export async function isParquet(file: InputFile): Promise<boolean> {
  return file.isParquet ?? (!TEXT_ENDING.test(file.path) && (await readRange(file, 0, 4)).toString() === 'PAR1');
}
