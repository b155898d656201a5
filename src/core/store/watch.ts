import { type FSWatcher, readdirSync, realpathSync, watch } from 'node:fs';
import { basename, dirname, join } from 'node:path';

// One save or checkout is a burst of events.
const SETTLE_MILLISECONDS = 30;

/**
 * Calls `onChange` after each change to a catalog. Its folders are watched anew each time, as a checkout can replace
 * one with another of the same inode, which Vite's watcher misses.
 */
export function watchCatalog(given: string, onChange: () => void): void {
  const root = realpathSync(given);
  const watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  function changed(): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      for (const watcher of watchers.splice(0)) watcher.close();
      watchBelow(root);
      onChange();
    }, SETTLE_MILLISECONDS);
  }

  function watchBelow(folder: string): void {
    ifReadable(() => {
      // Watching comes before listing, so that no new folder falls between the two.
      watchers.push(watch(folder, changed).on('error', changed).unref());
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name)) watchBelow(join(folder, entry.name));
      }
    });
  }

  ifReadable(() =>
    watch(dirname(root), (_event, name) => name === basename(root) && changed())
      .on('error', changed)
      .unref(),
  );
  watchBelow(root);
}

function ifReadable(act: () => void): void {
  try {
    act();
  } catch (error) {
    if (!['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}
