import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AstroIntegration } from 'astro';
import { lookup } from 'mrmime';
import { Catalog } from '../core/resolve/catalog.ts';
import { reloadCatalog, type StoredCatalog } from '../core/store/load.ts';
import { watchCatalog } from '../core/store/watch.ts';
import { INDEX_FOLDER, PAGEFIND_FOLDER } from '../lib/search/index-format.ts';
import { astroConfig, createWorkspace, loadAstro } from './astro.ts';
import { provideSite } from './current.ts';
import type { SiteFile } from './data/context.ts';
import { Site } from './data/site.ts';
import { siteFilesOf } from './data/site-files.ts';
import { type Address, urlOf } from './preview.ts';
import { SearchFiles } from './search/pagefind.ts';

export interface DevOptions extends Address {
  readonly base: string;
  /** Called each time the catalog has been read. Pages show the errors that it returns. */
  check(catalog: Catalog): string | undefined;
}

/** Serves the catalog as it is on disk, reloading open pages at each edit, and returns its URL. */
export async function serveLive(first: StoredCatalog, options: DevOptions): Promise<string> {
  const { root } = first;
  const { base, host, port } = options;
  let catalog: Catalog;
  let site: Site;
  let siteFiles: ReadonlyMap<string, SiteFile[1]> | undefined;
  let searchFiles: SearchFiles | undefined;

  function show(stored: StoredCatalog): void {
    catalog = new Catalog(stored);
    site = new Site(catalog, base);
    siteFiles = undefined;
    searchFiles = undefined;
    provideSite({ site, errors: options.check(catalog) });
  }

  function reload(): void {
    try {
      show(reloadCatalog(catalog.stored));
    } catch (error) {
      // A git checkout can remove a folder for a moment. The catalog is read again at the next change.
      const { syscall, message } = error as NodeJS.ErrnoException;
      if (syscall === undefined) throw error;
      provideSite({ site, errors: `The catalog could not be read. ${message}` });
    }
  }

  // Files are made when they are first asked for, so that an edit never waits for them.
  async function contentOf(route: string): Promise<string | Uint8Array | undefined> {
    if ([INDEX_FOLDER, PAGEFIND_FOLDER].some((folder) => route.startsWith(`${folder}/`))) {
      searchFiles ??= new SearchFiles(catalog);
      return searchFiles.get(route);
    }
    siteFiles ??= new Map(siteFilesOf(site));
    return siteFiles.get(route)?.();
  }

  function serveFile(request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): void {
    const route = /^\/([^?]+\.\w+)(\?|$)/.exec(request.url?.replace(base, '/') ?? '')?.[1];
    if (route === undefined) return void next();
    contentOf(route).then((content) => {
      if (content === undefined) return next();
      response
        .writeHead(200, { 'content-type': lookup(route) ?? 'text/plain', 'cache-control': 'no-store' })
        .end(content);
    }, next);
  }

  const integration: AstroIntegration = {
    name: 'fieldbook',
    hooks: {
      // Astro would keep the list of static paths, and miss new entities.
      'astro:route:setup': ({ route }) => {
        route.prerender = false;
      },
      'astro:server:setup': ({ server }) => {
        server.middlewares.use(serveFile);
        watchCatalog(root, () => {
          // The browser is told first, to save time. `reload` is synchronous, so it ends before the request is
          // answered.
          server.ws.send({ type: 'full-reload' });
          reload();
        });
      },
    },
  };

  show(first);
  const config = astroConfig(createWorkspace());
  const { dev } = await loadAstro();
  const { address } = await dev({
    ...config,
    base,
    integrations: [integration],
    vite: { ...config.vite, server: { watch: null } },
    server: { host, port },
  });

  return urlOf(host, address.port, base);
}
