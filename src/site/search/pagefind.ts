import pLimit from 'p-limit';
import * as pagefind from 'pagefind';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { PAGEFIND_FOLDER } from '../../lib/search/index-format.ts';
import { Search } from '../../lib/search/search.ts';
import { PAGEFIND_OPTIONS, type PagefindModule } from '../../lib/search/text-search.ts';
import { BREAK, pagefindWord, searchWords } from '../../lib/search/words.ts';
import type { SiteFile } from '../data/context.ts';
import { type Entry, entriesOf } from './entries.ts';
import { indexFilesOf } from './index-files.ts';

/** Hits are shown from our own cards, on our own page, so Pagefind's fragments and interfaces are left out. */
const UNUSED = /^fragment|-ui\.|highlight|worker|unknown/;
/** How many words of a description are indexed as its summary, since the start says what the thing is. */
const WORDS_ABOUT = 40;
/** Enough to keep Pagefind busy, without every record waiting in memory on both sides of the pipe. */
const RECORDS_AT_ONCE = 500;

/** The full-text index, with the library that reads it. */
export async function pagefindFilesOf(entries: readonly Entry[]): Promise<SiteFile[]> {
  // Pagefind's allocator, jemalloc, would otherwise hold on to what it has freed, for each thread and for ten seconds.
  process.env._RJEM_MALLOC_CONF ??= 'narenas:1,dirty_decay_ms:1000';
  const { index, errors } = await pagefind.createIndex({ forceLanguage: 'en' });
  if (!index) throw new Error(`Pagefind did not start: ${errors.join(' ')}`);
  try {
    const added = await pLimit(RECORDS_AT_ONCE).map(entries, (entry, number) =>
      index.addCustomRecord(recordOf(entry, number)),
    );
    const built = await index.getFiles();
    const [problem] = [...added, built].flatMap((result) => result.errors);
    if (problem !== undefined) throw new Error(`Pagefind failed: ${problem}`);
    return built.files
      .filter(({ path }) => !UNUSED.test(path))
      .map(({ path, content }) => [`${PAGEFIND_FOLDER}/${path.replaceAll('\\', '/')}`, () => content]);
  } finally {
    await index.deleteIndex();
  }
}

export async function stopIndexer(): Promise<void> {
  await pagefind.close();
}

function recordOf({ card, text }: Entry, number: number): pagefind.CustomRecord {
  const joined = (words: readonly string[]): string => words.map(pagefindWord).join(' ');
  return {
    url: `/${number}`,
    language: 'en',
    content: joined(text.split(' ')),
    meta: {
      title: joined(searchWords(card.name)) || BREAK,
      about: joined(searchWords(card.passages[0]?.text ?? '').slice(0, WORDS_ABOUT)),
    },
    sort: { number: String(number) },
  };
}

type Files = ReadonlyMap<string, SiteFile[1]>;

/** A catalog's search index in memory. Pagefind's files and our own are each built when first asked for. */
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
    // Pagefind has no option for loading files, so `fetch` is shadowed. The UUID stops Node from reusing a cached
    // module.
    const source = `let fetch; export const fetchWith = (own) => { fetch = own; }; ${library}\n// ${crypto.randomUUID()}`;
    const pagefind = (await import(`data:text/javascript,${encodeURIComponent(source)}`)) as PagefindModule & {
      fetchWith(own: typeof fetchFile): void;
    };
    pagefind.fetchWith(fetchFile);
    return pagefind.createInstance({ ...PAGEFIND_OPTIONS, basePath: `/${PAGEFIND_FOLDER}/` });
  });
}
