import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { AstroIntegration } from 'astro';
import type { Catalog } from '../core/resolve/catalog.ts';
import type { OnProgress } from '../core/store/load.ts';
import { astroConfig, createWorkspace, loadAstro } from './astro.ts';
import { provideSite } from './current.ts';
import type { SiteFile } from './data/context.ts';
import { Site } from './data/site.ts';
import { siteFilesOf } from './data/site-files.ts';
import { checkOutputFolder, installOutput } from './output.ts';
import { entriesOf } from './search/entries.ts';
import { indexFilesOf } from './search/index-files.ts';
import { pagefindFilesOf, stopIndexer } from './search/pagefind.ts';

/** Several pages are built at once, so that one renders while others wait for the disk. */
const PAGES_AT_ONCE = 4;
/** Above this many entities, Pagefind and Astro together need too much memory, so they run one after the other. */
const MOST_INDEXED_WHILE_RENDERING = 5_000;

export interface BuildOptions {
  readonly out: string;
  readonly base: string;
  readonly onProgress: OnProgress;
  /** Called when another build is replacing the site in `out`. */
  readonly onWait: () => void;
}

/** Builds in a scratch folder, and touches `out` only when the whole site is ready. */
export async function buildSite(catalog: Catalog, { out, base, onProgress, onWait }: BuildOptions): Promise<void> {
  checkOutputFolder(out, catalog.stored.root);
  const workspace = createWorkspace();
  const built = join(workspace, 'site');
  const indexing = addSearchIndex(built, catalog);
  if (catalog.entities.length > MOST_INDEXED_WHILE_RENDERING) await indexing;
  const site = new Site(catalog, base);
  await Promise.all([indexing, renderPages(site, workspace, onProgress)]);
  addFiles(built, siteFilesOf(site));
  await installOutput(built, out, base, onWait);
}

async function addSearchIndex(root: string, catalog: Catalog): Promise<void> {
  const entries = entriesOf(catalog);
  // Pagefind is a process of its own, which gives its memory back as soon as it is done.
  addFiles(root, await pagefindFilesOf(entries).finally(stopIndexer));
  addFiles(root, indexFilesOf(entries, catalog));
}

function addFiles(root: string, files: readonly SiteFile[]): void {
  for (const folder of new Set(files.map(([route]) => dirname(route))))
    mkdirSync(join(root, folder), { recursive: true });
  for (const [route, content] of files) writeFileSync(join(root, route), content());
}

async function renderPages(site: Site, workspace: string, onProgress: OnProgress): Promise<void> {
  const { build } = await loadAstro();
  const config = astroConfig(workspace);
  provideSite({ site });
  // Astro puts its intermediate files under the working folder.
  const start = process.cwd();
  process.chdir(workspace);
  try {
    // Astro's own `base` fails on a path that needs escaping, and its assets are the only addresses that it writes.
    await build({
      ...config,
      integrations: [countingPages(site.pages.size, onProgress)],
      build: { ...config.build, assetsPrefix: site.base, concurrency: PAGES_AT_ONCE },
      // The search index may be there already.
      vite: { ...config.vite, build: { ...config.vite?.build, emptyOutDir: false } },
    });
  } finally {
    process.chdir(start);
  }
}

function countingPages(total: number, onProgress: OnProgress): AstroIntegration {
  let done = 0;
  return {
    name: 'fieldbook-progress',
    hooks: {
      'astro:build:start': ({ setPrerenderer }) =>
        setPrerenderer((renderer) => {
          const render = renderer.render.bind(renderer);
          renderer.render = (request, options) => {
            onProgress(Math.min(++done, total), total);
            return render(request, options);
          };
          return renderer;
        }),
    },
  };
}
