import type { Catalog } from '../../core/resolve/catalog.ts';
import { PAGEFIND_FOLDER } from '../../lib/search/index-format.ts';
import { Search } from '../../lib/search/search.ts';
import { PAGEFIND_OPTIONS, type PagefindModule } from '../../lib/search/text-search.ts';
import type { SiteFile } from '../data/site-files.ts';
import { type Entry, entriesOf } from './entries.ts';
import { indexFilesOf } from './index-files.ts';
import { pagefindFilesOf } from './pagefind.ts';

type Files = ReadonlyMap<string, SiteFile[1]>;

/** A catalog's search index in memory. Each half is made when one of its files is first asked for. */
export class SearchFiles {
  readonly #catalog: Catalog;
  readonly #entries: readonly Entry[];
  #index: Files | undefined;
  #pagefind: Promise<Files> | undefined;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    this.#entries = entriesOf(catalog);
  }

  async get(route: string): Promise<string | Uint8Array | undefined> {
    if (route.startsWith(`${PAGEFIND_FOLDER}/`)) {
      this.#pagefind ??= pagefindFilesOf(this.#entries).then((files) => new Map(files));
      return (await this.#pagefind).get(route)?.();
    }
    this.#index ??= new Map(indexFilesOf(this.#entries, this.#catalog));
    return this.#index.get(route)?.();
  }
}

/** Runs the browser's search in this process, on the same files. Call `stopIndexer` when done. */
export function searchInMemory(catalog: Catalog): Promise<Search> {
  const files = new SearchFiles(catalog);
  async function fetchFile(address: string): Promise<Response> {
    const content = await files.get(address.replace(/^\/|\?.*/g, ''));
    return new Response(content as BodyInit | undefined, { status: content === undefined ? 404 : 200 });
  }
  return Search.open(fetchFile, async () => {
    const library = await (await fetchFile(`${PAGEFIND_FOLDER}/pagefind.js`)).text();
    // The library takes no loader, so its own `fetch` is shadowed. The id makes it a module apart from any other copy.
    const source = `let fetch; export const fetchWith = (own) => { fetch = own; }; ${library}\n// ${crypto.randomUUID()}`;
    const pagefind = (await import(`data:text/javascript,${encodeURIComponent(source)}`)) as PagefindModule & {
      fetchWith(own: typeof fetchFile): void;
    };
    pagefind.fetchWith(fetchFile);
    return pagefind.createInstance({ ...PAGEFIND_OPTIONS, basePath: `/${PAGEFIND_FOLDER}/` });
  });
}
