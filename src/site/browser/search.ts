import { PAGEFIND_FOLDER } from '../../lib/search/index-format.ts';
import { Search } from '../../lib/search/search.ts';
import { PAGEFIND_OPTIONS, type PagefindModule } from '../../lib/search/text-search.ts';

export const LOAD_FAILURE = 'The search index could not be loaded. Check the connection, and try again.';

let opened: Promise<Search> | undefined;

function open(base: string): Promise<Search> {
  const basePath = `${base}${PAGEFIND_FOLDER}/`;
  return Search.open(
    // Only the manifest has the same URL in every build, so only it must be revalidated.
    (route) => fetch(base + route, { cache: route.endsWith('.json') ? 'no-cache' : 'default' }),
    async () => {
      const pagefind = (await import(/* @vite-ignore */ `${location.origin}${basePath}pagefind.js`)) as PagefindModule;
      return pagefind.createInstance({ ...PAGEFIND_OPTIONS, basePath });
    },
  );
}

/**
 * Runs `use` on the index. If one that was already open fails, it is reopened, as the site may have been redeployed.
 */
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
 * Wraps a task so that runs never overlap, and calls made during a run share one further run. Typing then needs no
 * debounce, and a slow search cannot overwrite a later one.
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
