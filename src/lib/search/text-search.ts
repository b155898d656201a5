import type { Hit } from './hit.ts';
import { memoized } from './index-format.ts';
import type { SearchQuery, Term } from './query.ts';
import { isStopWord, pagefindWord } from './words.ts';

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
/** The download budget for one query's words. Past it, the commonest words are dropped. */
const MOST_BYTES = 90_000;
const BYTES_PER_OCCURRENCE = 2;
/**
 * Pagefind stores a word in a file with its alphabetical neighbours. This estimates that overhead, which grows with the
 * number of entities up to a limit.
 */
const BYTES_PER_WORD = { most: 20_000, perEntity: 2 };

/**
 * A query with this many words is treated as a question, so a hit that lacks some of them can rank with those that have
 * all. Otherwise a wide table that happens to contain every word would always win.
 */
const QUESTION_TERMS = 3;
/** The weight of a corrected word. It is below 1 because a word that the catalog lacks may not be a typo. */
const CORRECTED_WEIGHT = 0.5;

type Matches = ReadonlyMap<number, { readonly score: number; readonly words: readonly number[] }>;

/**
 * Finds entities by their text. Pagefind requires every word of a query to match, which is rare for a question, so it
 * is searched one word at a time and the scores are added up.
 */
export class TextSearch {
  readonly #open: () => Promise<Pagefind>;

  constructor(open: () => Promise<Pagefind>) {
    this.#open = open;
  }

  // Pagefind identifies a result by a hash. Listing every result in entity order maps hashes to entities without
  // fetching anything more.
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
    const keywords = query.terms.filter(({ word }) => !isStopWord(word));
    const wanted = keywords.length > 0 ? keywords : query.terms;
    const terms = termsWithinBudget(
      wanted.filter(({ guesses }) => guesses.length > 0),
      entities,
    );
    const isAsTyped = wanted.every(({ known }) => known);
    const found = await Promise.all(
      terms.map(({ word, known, guesses }) => this.#matches(pagefindWord(known ? word : (guesses[0] ?? word)))),
    );

    const isQuestion = wanted.length >= QUESTION_TERMS && /\s/.test(query.text);
    const hits: Hit[] = [];
    for (let entity = 0; entity < entities; entity++) {
      const matched = found.map((matches) => matches.get(entity));
      if (!matched.some(Boolean)) continue;
      const missing = terms.filter((_, at) => !matched[at]).map(({ word }) => word);
      if (missing.length > Math.ceil(terms.length / 2)) continue;
      const score = terms.reduce(
        (sum, { known }, at) => sum + (matched[at]?.score ?? 0) * (known ? 1 : CORRECTED_WEIGHT),
        0,
      );
      hits.push({
        entity,
        matchType: isAsTyped && (isQuestion || missing.length === 0) ? 'text' : 'nearText',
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
    const phrase = terms.map(({ word }) => pagefindWord(word)).join(' ');
    const matches = await this.#matches(`"${phrase}"`);
    return Array.from(matches, ([entity, { score, words }]) => ({ entity, matchType: 'text', score, places: [words] }));
  }
}

/** The rarest terms that fit the download budget. They are the most selective and the cheapest to fetch. */
function termsWithinBudget(terms: readonly Term[], entities: number): Term[] {
  const distinct = [...new Map(terms.map((term) => [term.word, term])).values()];
  let bytes = 0;
  return distinct
    .sort((a, b) => a.occurrences - b.occurrences)
    .filter(({ occurrences }, at) => {
      bytes += occurrences * BYTES_PER_OCCURRENCE + Math.min(BYTES_PER_WORD.most, entities * BYTES_PER_WORD.perEntity);
      return at === 0 || (at < MOST_TERMS && bytes <= MOST_BYTES);
    });
}
