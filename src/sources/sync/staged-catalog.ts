import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type StoredCatalog, withChanges } from '../../core/store/load.ts';
import type { FileChanges } from '../../core/store/tree.ts';

/** A catalog whose writes are held in memory, so that they can be saved in one step, or only reported. */
export class StagedCatalog {
  readonly #files: Map<string, Uint8Array | undefined>;
  #stored: StoredCatalog;
  /** The writes that `#stored` already reflects. */
  #loaded: FileChanges;

  constructor(stored: StoredCatalog, files: FileChanges = new Map(), loaded: FileChanges = files) {
    this.#stored = stored;
    this.#files = new Map(files);
    this.#loaded = loaded;
  }

  /** The catalog with the writes so far. Writing a layer of it adds to them. */
  open(): StoredCatalog {
    const fresh = differences(this.#files, this.#loaded);
    if (fresh.size > 0) [this.#stored, this.#loaded] = [withChanges(this.#stored, fresh), new Map(this.#files)];
    return { ...this.#stored, unsaved: this.#files };
  }

  /** A copy, whose writes do not reach this one. */
  copy(): StagedCatalog {
    return new StagedCatalog(this.#stored, this.#files, this.#loaded);
  }

  /** The files that have been written since this was copied from `earlier`. */
  writtenSince(earlier: StagedCatalog): string[] {
    return [...differences(this.#files, earlier.#files).keys()];
  }

  /** The files that differ from those on disk. One that was changed and changed back does not. */
  changes(): FileChanges {
    const differs = ([file, bytes]: [string, Uint8Array | undefined]): boolean => {
      const path = join(this.#stored.root, file);
      if (!existsSync(path)) return bytes !== undefined;
      return !bytes || readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== Buffer.from(bytes).toString();
    };
    return new Map([...this.#files].filter(differs));
  }
}

function differences(files: FileChanges, earlier: FileChanges): FileChanges {
  const isSame = (a: Uint8Array | undefined, b: Uint8Array | undefined): boolean =>
    a === b || (a !== undefined && b !== undefined && Buffer.compare(a, b) === 0);
  return new Map([...files].filter(([file, bytes]) => !earlier.has(file) || !isSame(bytes, earlier.get(file))));
}
