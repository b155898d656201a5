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

/** The bytes of each of `blobs` that the repository has, from one git process. */
export function readBlobBytes(folder: string, blobs: readonly string[]): Map<string, Buffer> {
  const contents = new Map<string, Buffer>();
  const output = blobs.length > 0 && runGit(folder, ['cat-file', '--batch'], `${[...new Set(blobs)].join('\n')}\n`);
  for (let start = 0; output && start < output.length; ) {
    const body = output.indexOf('\n', start) + 1;
    const [blob = '', , size] = output.toString('utf8', start, body - 1).split(' ');
    if (size === undefined) start = body;
    else {
      contents.set(blob, output.subarray(body, body + Number(size)));
      start = body + Number(size) + 1;
    }
  }
  return contents;
}

export function readBlobs(folder: string, blobs: readonly string[]): Map<string, string> {
  return new Map(Array.from(readBlobBytes(folder, blobs), ([blob, bytes]) => [blob, bytes.toString()]));
}
