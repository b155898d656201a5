import type { HookParameters } from 'astro';

type DevServer = HookParameters<'astro:server:setup'>['server'];

// One save or checkout is a burst of events.
const SETTLE_MILLISECONDS = 30;
const RETRY_MILLISECONDS = 500;

/** After each change below `root`, calls `read`, which says whether it could, and reloads the open pages. */
export function followEdits({ watcher, ws }: DevServer, root: string, read: () => boolean): void {
  let timer: NodeJS.Timeout | undefined;
  let isLost = false;

  function refresh(): void {
    // The browser gets ready meanwhile. Its request is answered after `read`, which does not yield.
    if (!isLost) ws.send({ type: 'full-reload' });
    const wasLost = isLost;
    isLost = !read();
    // A checkout can take the folder away, and the watcher does not see it come back.
    if (isLost) refreshIn(RETRY_MILLISECONDS);
    else if (wasLost) {
      watcher.unwatch(root).add(root);
      ws.send({ type: 'full-reload' });
    }
  }

  function refreshIn(milliseconds: number): void {
    clearTimeout(timer);
    timer = setTimeout(refresh, milliseconds);
  }

  watcher.add(root).on('all', (_event, path) => {
    if (path.startsWith(root)) refreshIn(SETTLE_MILLISECONDS);
  });
}
