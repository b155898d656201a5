import type { Hit } from './hit.ts';
import { memoized } from './index-format.ts';
import type { SearchQuery, Term } from './query.ts';
import { disguised, isFiller } from './words.ts';

/** The part of Pagefind's browser library that is used. */
export interface Pagefind {
  search(
    term: string | null,
    options?: { sort: Record<string, 'asc'> },
  ): Promise<{ results: { id: string; score: number; words: number[] }[] }>;
}

export interface PagefindModule {
  createInstance(options: typeof PAGEFIND_OPTIONS & { basePath: string }): Pagefind;
}

/** A word counts for more in a name or a description than among the fields, however wide the table. */
export const PAGEFIND_OPTIONS = { noWorker: true, ranking: { metaWeights: { title: 1.5, about: 1.5 } } };

const MOST_TERMS = 6;
/** What the words of one query may fetch. Past it, the commonest are passed over. */
const MOST_BYTES = 90_000;
const BYTES_PER_OCCURRENCE = 2;
/** A word comes in a file with its neighbours. That counts in full only where the rest of the index is large too. */
const BYTES_PER_WORD = { most: 20_000, perEntity: 2 };

/** In a query this long, having every word somewhere in a wide table says less than being about most of them. */
const QUESTION_TERMS = 3;
/** A word that the catalog lacks may be no typo at all. */
const GUESSED = 0.5;

type Matches = ReadonlyMap<number, { readonly score: number; readonly words: readonly number[] }>;

/**
 * Finds entities by their text. Pagefind wants every word of a query, which a question seldom gets, so it is asked for
 * one word at a time and the scores are added up.
 */
export class TextSearch {
  readonly #open: () => Promise<Pagefind>;

  constructor(open: () => Promise<Pagefind>) {
    this.#open = open;
  }

  // Pagefind names a result by a hash. Listing them all in our order tells which entity each is, with nothing to fetch.
  readonly #start = memoized(async () => {
    const pagefind = await this.#open();
    const { results } = await pagefind.search(null, { sort: { number: 'asc' } });
    return { pagefind, entities: new Map(results.map(({ id }, entity) => [id, entity])) };
  });

  readonly #matches = memoized(async (term): Promise<Matches> => {
    const { pagefind, entities } = await this.#start('');
    const { results } = await pagefind.search(term);
    return new Map(results.map(({ id, score, words }) => [entities.get(id) ?? -1, { score, words }]));
  });

  /** Hits that have about half or more of the words. */
  async findWords(query: SearchQuery, entities: number): Promise<Hit[]> {
    const telling = query.terms.filter(({ word }) => !isFiller(word));
    const wanted = telling.length > 0 ? telling : query.terms;
    const terms = affordable(
      wanted.filter(({ guesses }) => guesses.length > 0),
      entities,
    );
    const isAsTyped = wanted.every(({ known }) => known);
    const found = await Promise.all(
      terms.map(({ word, known, guesses }) => this.#matches(disguised(known ? word : (guesses[0] ?? word)))),
    );

    const isQuestion = wanted.length >= QUESTION_TERMS && /\s/.test(query.text);
    const hits: Hit[] = [];
    for (let entity = 0; entity < entities; entity++) {
      const matched = found.map((matches) => matches.get(entity));
      if (!matched.some(Boolean)) continue;
      const missing = terms.filter((_, at) => !matched[at]).map(({ word }) => word);
      if (missing.length > Math.ceil(terms.length / 2)) continue;
      const score = terms.reduce((sum, { known }, at) => sum + (matched[at]?.score ?? 0) * (known ? 1 : GUESSED), 0);
      hits.push({
        entity,
        fit: isAsTyped && (isQuestion || missing.length === 0) ? 'text' : 'nearText',
        score: score * (1 - missing.length / terms.length),
        places: matched.map((match) => match?.words ?? []),
        missing,
      });
    }
    return hits;
  }

  /** Hits that have the words in a row. */
  async findPhrase({ terms }: SearchQuery): Promise<Hit[]> {
    if (terms.length === 0 || !terms.every(({ known }) => known)) return [];
    const phrase = terms.map(({ word }) => disguised(word)).join(' ');
    const matches = await this.#matches(`"${phrase}"`);
    return Array.from(matches, ([entity, { score, words }]) => ({ entity, fit: 'text', score, places: [words] }));
  }
}

/** The rarest terms, which say the most and cost the least. */
function affordable(terms: readonly Term[], entities: number): Term[] {
  const distinct = [...new Map(terms.map((term) => [term.word, term])).values()];
  let spent = 0;
  return distinct
    .sort((a, b) => a.occurrences - b.occurrences)
    .filter(({ occurrences }, at) => {
      spent += occurrences * BYTES_PER_OCCURRENCE + Math.min(BYTES_PER_WORD.most, entities * BYTES_PER_WORD.perEntity);
      return at === 0 || (at < MOST_TERMS && spent <= MOST_BYTES);
    });
}
