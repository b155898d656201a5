import { PAGEFIND_FOLDER } from '../../lib/search/index-format.ts';
import { Search } from '../../lib/search/search.ts';
import { PAGEFIND_OPTIONS, type PagefindModule } from '../../lib/search/text-search.ts';

export const LOAD_FAILURE = 'The search index could not be loaded. Check the connection, and try again.';

let opened: Promise<Search> | undefined;

function open(base: string): Promise<Search> {
  const basePath = `${base}${PAGEFIND_FOLDER}/`;
  return Search.open(
    // Only the manifest keeps its address from one build to the next.
    (route) => fetch(base + route, { cache: route.endsWith('.json') ? 'no-cache' : 'default' }),
    async () => {
      const pagefind = (await import(/* @vite-ignore */ `${location.origin}${basePath}pagefind.js`)) as PagefindModule;
      return pagefind.createInstance({ ...PAGEFIND_OPTIONS, basePath });
    },
  );
}

/** Tries again from the start when an open index fails, as the site may have been published anew since. */
export async function withSearch<T>(base: string, use: (search: Search) => Promise<T>): Promise<T> {
  const wasOpen = opened !== undefined;
  opened ??= open(base);
  try {
    return await use(await opened);
  } catch (error) {
    opened = undefined;
    if (wasOpen) return withSearch(base, use);
    throw error;
  }
}

/**
 * Runs a task one at a time, and once more if it was asked for meanwhile. Typing then needs no pause, a slow search cannot
 * overwrite a later one, and the promise settles when the last has ended.
 */
export function oneAtATime(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> = Promise.resolve();
  let waiting: Promise<void> | undefined;
  const start = (): Promise<void> => {
    waiting = undefined;
    running = task();
    return running;
  };
  return () => {
    waiting ??= running.then(start, start);
    return waiting;
  };
}
