import pLimit from 'p-limit';
import * as pagefind from 'pagefind';
import { PAGEFIND_FOLDER } from '../../lib/search/index-format.ts';
import { BREAK, disguised } from '../../lib/search/indexed-words.ts';
import { searchWords } from '../../lib/search/words.ts';
import type { SiteFile } from '../data/site-files.ts';
import type { Entry } from './entries.ts';

/** Hits are shown from our own cards, on our own page, so Pagefind's fragments and interfaces are left out. */
const UNUSED = /^fragment|-ui\.|highlight|worker|unknown/;
/** Only the start of a description says what the thing is. */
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
  const joined = (words: readonly string[]): string => words.map(disguised).join(' ');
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
