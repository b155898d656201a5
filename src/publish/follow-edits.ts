import { dirname, sep } from 'node:path';
import type { AstroIntegration } from 'astro';

// One save or checkout is a burst of events.
const SETTLE_MILLISECONDS = 30;

/** After each change below `root`, calls `read` and reloads the open pages. */
export function followingEdits(root: string, read: () => void): AstroIntegration {
  // The folder above is watched, and nothing else in it, as a checkout can take `root` away and bring it back.
  const above = dirname(root);
  const isInside = (path: string): boolean => path === root || path.startsWith(root + sep);
  const ignored = [(path: string): boolean => dirname(path) === above && path !== above && !isInside(path)];
  let timer: NodeJS.Timeout | undefined;
  return {
    name: 'fieldbook:edits',
    hooks: {
      'astro:config:setup': ({ updateConfig }) => {
        updateConfig({ vite: { server: { watch: { ignored, ignoreInitial: true, followSymlinks: false } } } });
      },
      'astro:server:setup': ({ server }) => {
        server.watcher.add(above).on('all', (_event, path) => {
          if (!isInside(path)) return;
          clearTimeout(timer);
          timer = setTimeout(() => {
            // The browser gets ready meanwhile. Its request is answered after `read`, which does not yield.
            server.ws.send({ type: 'full-reload' });
            read();
          }, SETTLE_MILLISECONDS);
        });
      },
    },
  };
}
