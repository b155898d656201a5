import type { HookParameters } from 'astro';

type DevServer = HookParameters<'astro:server:setup'>['server'];

// One save or checkout is a burst of events.
const SETTLE_MILLISECONDS = 60;
const RETRY_MILLISECONDS = 500;

/** After each change below `root`, calls `read`, which says whether it could, and reloads the open pages. */
export function followEdits({ watcher, ws }: DevServer, root: string, read: () => boolean): void {
  let timer: NodeJS.Timeout | undefined;
  let isLost = false;

  function refreshIn(milliseconds: number): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const wasLost = isLost;
      isLost = !read();
      if (!(isLost && wasLost)) ws.send({ type: 'full-reload' });
      // A checkout can take the folder away, and the watcher does not see it come back.
      if (isLost) refreshIn(RETRY_MILLISECONDS);
      else if (wasLost) watcher.unwatch(root).add(root);
    }, milliseconds);
  }

  watcher.add(root).on('all', (_event, path) => {
    if (path.startsWith(root)) refreshIn(SETTLE_MILLISECONDS);
  });
}
