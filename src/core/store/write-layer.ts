import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { FileEdits } from './file-edits.ts';
import { commitFiles } from './transaction.ts';

/**
 * Makes a generated layer hold `files`, which are keyed by their paths in the catalog. Returns false when it already
 * had these contents. `edits` are saved in the same step.
 */
export function writeLayer(
  root: string,
  layer: string,
  files: ReadonlyMap<string, string>,
  edits?: FileEdits,
): boolean {
  const present = readLayer(root, layer);
  const changes = new Map<string, string | undefined>([...files].filter(([file, text]) => present.get(file) !== text));
  for (const file of present.keys()) if (!files.has(file)) changes.set(file, undefined);
  if (edits) edits.save(changes);
  else commitFiles(root, changes);
  return changes.size > 0;
}

/** Like `writeLayer`, but keeps the layer's other files. */
export function updateLayer(root: string, layer: string, files: ReadonlyMap<string, string>): boolean {
  return writeLayer(root, layer, new Map([...readLayer(root, layer), ...files]));
}

export function readLayer(root: string, layer: string): Map<string, string> {
  const folder = join(root, layer);
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  const paths = entries
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
    .map((entry) => join(entry.parentPath, entry.name));
  // git may have checked the files out with CRLF.
  return new Map(
    paths.map((path) => [
      relative(root, path).replaceAll('\\', '/'),
      readFileSync(path, 'utf8').replaceAll('\r\n', '\n'),
    ]),
  );
}
