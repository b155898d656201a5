import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '../model/limits.ts';
import { type Decoded, decode } from './decode.ts';
import { readText, type SizeLimit } from './read-file.ts';

/** New contents by path within the catalog. Undefined stands for no file. */
export type FileChanges = ReadonlyMap<string, Uint8Array | undefined>;

export interface TreeEntry {
  readonly name: string;
  readonly type: 'file' | 'folder' | 'link' | 'other';
}

/** The files that a catalog is read from. Paths are relative, with forward slashes. */
export interface Tree {
  list(folder: string): readonly TreeEntry[];
  read(file: string): Decoded;
}

const FILE_LIMIT: SizeLimit = { bytes: LIMITS.fileBytes, fix: 'Shorten it, or move it out of the catalog.' };

export function diskTree(root: string): Tree {
  return {
    list: (folder) =>
      readdirSync(join(root, folder), { withFileTypes: true }).map((entry) => ({
        name: entry.name,
        type: entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : entry.isSymbolicLink() ? 'link' : 'other',
      })),
    read: (file) => readText(join(root, file), file, FILE_LIMIT),
  };
}

/** `tree` as it would be after `changes`. */
export function changedTree(tree: Tree, changes: FileChanges): Tree {
  const added = new Map<string, Map<string, TreeEntry>>();
  for (const [file, bytes] of changes) {
    const names = bytes ? file.split('/') : [];
    for (const [depth, name] of names.entries()) {
      const folder = names.slice(0, depth).join('/');
      const type = depth === names.length - 1 ? 'file' : 'folder';
      added.set(folder, (added.get(folder) ?? new Map()).set(name, { name, type }));
    }
  }
  function listBelow(folder: string): readonly TreeEntry[] {
    try {
      return tree.list(folder);
    } catch (error) {
      if (added.has(folder)) return [];
      throw error;
    }
  }
  return {
    list(folder) {
      const own = added.get(folder);
      const kept = listBelow(folder).filter(({ name }) => !own?.has(name) && !changes.has(pathIn(folder, name)));
      return [...kept, ...(own?.values() ?? [])];
    },
    read(file) {
      const bytes = changes.get(file);
      return bytes ? decode(file, bytes) : tree.read(file);
    },
  };
}

export function pathIn(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`;
}
