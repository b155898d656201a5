import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { removeTree } from '../../core/store/atomic.ts';
import type { Chunks } from './byte-stream.ts';

interface ScratchCopy {
  readonly path: string;
  remove(): void;
}

let folder: string | undefined;

/** Streams raw data into a temporary folder that only this user can read, and that is removed on exit. */
export async function scratchCopy(chunks: Chunks): Promise<ScratchCopy> {
  if (folder === undefined) {
    const made = mkdtempSync(join(tmpdir(), 'fieldbook-'));
    process.once('exit', () => removeTree(made));
    folder = made;
  }
  const path = join(folder, randomUUID());
  await writeFile(path, chunks);
  return { path, remove: () => rmSync(path, { force: true }) };
}
