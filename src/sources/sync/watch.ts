import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../core/model/errors.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import type { Bounds } from './bounds.ts';
import { entryProblems, importerOf, pathsOf } from './entries.ts';
import { filesAt } from './imports.ts';

// The files are polled, because a watcher dies with its folder, and `dbt clean` deletes target/.
const POLL_MILLISECONDS = 400;

/**
 * Calls `sync` with the names of the importers that have watched files: at the start, and whenever such a file or its
 * entry has changed and then stood still, as dbt writes a manifest bit by bit. It never returns, or keeps Node running.
 */
export async function followImports(
  current: () => StoredCatalog,
  bounds: Bounds,
  sync: (names: readonly string[]) => Promise<void>,
): Promise<never> {
  let [previous, synced] = ['', ''];
  while (true) {
    const inputs = bounds.confine(() => watchedInputs(current()));
    const state = JSON.stringify(inputs);
    if (state === previous && state !== synced) {
      synced = state;
      if (inputs.length > 0) await sync([...new Set(inputs.map(({ entry }) => entry.from))]);
    }
    previous = state;
    await setTimeout(POLL_MILLISECONDS, undefined, { ref: false });
  }
}

function watchedInputs({ root, config }: StoredCatalog): { entry: { from: string }; stamps: string[] }[] {
  return (config.data.imports ?? []).flatMap((entry) => {
    const importer = importerOf(entry);
    const watched = importer?.input.watched;
    if (!watched) return [];
    const paths = entryProblems(entry, config).next().done ? pathsOf(entry) : [];
    const inputs = paths.flatMap((path) => unlessRefused(() => filesAt(path, root, importer)));
    const files = inputs.flatMap((input) => [input, ...watched.map((file) => join(input, file))]);
    return { entry, stamps: files.flatMap((file) => unlessRefused(() => stampOf(file))) };
  });
}

function stampOf(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? [`${path} ${stats.size} ${stats.ctimeMs}`] : [];
}

/** An input that is absent or out of bounds has no files to watch. It is for the sync to say so. */
function unlessRefused(list: () => string[]): string[] {
  try {
    return list();
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).syscall) return [];
    throw error;
  }
}
