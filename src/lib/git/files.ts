import { createHash } from 'node:crypto';
import { requireGit, runGit } from './run.ts';

const REGULAR_FILE = /^100\d+ blob (\w+)\t(.*)$/s;

/** The blob of each file below `folder` in a commit, by its path from there. Links and submodules are left out. */
export function filesAt(folder: string, commit: string): Map<string, string> {
  const files = new Map<string, string>();
  for (const entry of requireGit(folder, ['ls-tree', '-r', '-z', commit]).split('\0')) {
    const [, blob, file] = REGULAR_FILE.exec(entry) ?? [];
    if (blob && file) files.set(file, blob);
  }
  return files;
}

/** The files below `folder` that git tracks, or would track if they were added. */
export function workingFiles(folder: string): string[] {
  const listing = requireGit(folder, ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  return listing.split('\0').filter(Boolean);
}

/** Whether `bytes` are what a blob holds, in a repository that uses either of git's hashes. */
export function isBlobOf(blob: string, bytes: Uint8Array): boolean {
  const hash = createHash(blob.length === 40 ? 'sha1' : 'sha256');
  return hash.update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === blob;
}

/** The bytes of the blob that each of `names` stands for, if the repository has it, from one git process. */
export function readNamedBlobs(folder: string, names: readonly string[]): (Buffer | undefined)[] {
  // A name with a line break would get two answers, which would shift every later answer by one.
  const lines = names.map((name) => (name.includes('\n') ? '\n' : `${name}\n`));
  const output = names.length > 0 && runGit(folder, ['cat-file', '--batch'], lines.join(''));
  let start = 0;
  return names.map(() => {
    if (!output) return undefined;
    const body = output.indexOf('\n', start) + 1;
    const [, type, size] = /^\w+ (\w+) (\d+)\n$/.exec(output.toString('utf8', start, body)) ?? [];
    start = size === undefined ? body : body + Number(size) + 1;
    return type === 'blob' ? output.subarray(body, start - 1) : undefined;
  });
}

/** The same by hash, without those that the repository lacks. */
export function readBlobBytes(folder: string, blobs: readonly string[]): Map<string, Buffer> {
  const distinct = [...new Set(blobs)];
  const contents = readNamedBlobs(folder, distinct);
  return new Map(distinct.flatMap((blob, index) => (contents[index] ? [[blob, contents[index]]] : [])));
}

export function readBlobs(folder: string, blobs: readonly string[]): Map<string, string> {
  return new Map(Array.from(readBlobBytes(folder, blobs), ([blob, bytes]) => [blob, bytes.toString()]));
}
