import { count } from '../../core/model/text.ts';
import { applyFilters, type Filtered, type Filters, hasFilters } from './filters.ts';
import { type Hit, isExact, isNear, MATCH_TYPES, ranked } from './hit.ts';
import { type FetchFile, type IndexReader, openIndex } from './index-format.ts';
import { NameSearch } from './name-search.ts';
import { readQuery, type SearchQuery } from './query.ts';
import { type Result, resultOf } from './result.ts';
import { type Pagefind, TextSearch } from './text-search.ts';
import { isIdentifier, isStopWord } from './words.ts';

interface SearchAnswer extends Filtered {
  readonly query: SearchQuery;
}

interface SearchOptions {
  readonly filters?: Filters;
  /** When names give this many hits, the text is not searched, and the counts are partial. 0 asks for names alone. */
  readonly enough?: number;
}

/** The one ranking, behind the jump box, the search page and the command. */
export class Search {
  readonly #index: IndexReader;
  readonly #names: NameSearch;
  readonly #text: TextSearch;

  static async open(fetchFile: FetchFile, openPagefind: () => Promise<Pagefind>): Promise<Search> {
    return new Search(await openIndex(fetchFile), openPagefind);
  }

  private constructor(index: IndexReader, openPagefind: () => Promise<Pagefind>) {
    this.#index = index;
    this.#names = new NameSearch(index);
    this.#text = new TextSearch(openPagefind);
  }

  /** Without words, every entity is a hit, so that filters alone can browse. */
  async ask(typed: string, { filters = {}, enough = Infinity }: SearchOptions = {}): Promise<SearchAnswer> {
    const [query, table] = await Promise.all([readQuery(typed, this.#index), this.#index.read('table', 'all')]);
    const answer = (hits: readonly Hit[]): SearchAnswer => ({
      query,
      ...applyFilters(ranked(hits, table.standings), filters, table),
    });
    if (typed.trim() === '') {
      const all = answer(table.standings.map((_, entity) => ({ entity, matchType: 'text', score: 1 })));
      return hasFilters(filters) ? all : { ...all, hits: [] };
    }
    if (query.folded === '') return answer([]);

    const names = await this.#names.find(query);
    // Once a name matches as typed, those that only resemble the query are noise.
    const byName = names.some(isExact) ? names.filter((hit) => !isNear(hit)) : names;
    // When an identifier such as `stg_shop_orders` matches a name, its separate words are not searched for in the text.
    if (isIdentifier(query.text) && (query.quoted || byName.length > 0)) return answer(byName);
    if (enough < Infinity) {
      const early = answer(byName);
      if (enough === 0 || outranksText(early.hits[enough - 1], query)) return early;
    }

    const byText = await (query.quoted
      ? this.#text.findPhrase(query)
      : this.#text.findWords(query, table.standings.length));
    const isSentence = /\s/.test(query.text) && !names.some(isExact);
    const hasFullHit = [...byName, ...byText].some((hit) => !isNear(hit));
    return answer([...byName, ...byText.filter((hit) => isSentence || !hasFullHit || !isNear(hit))]);
  }

  async results(hits: readonly Hit[]): Promise<Result[]> {
    return Promise.all(hits.map(async (hit) => resultOf(hit, await this.#index.read('cards', hit.entity))));
  }
}

function outranksText(hit: Hit | undefined, { terms }: SearchQuery): boolean {
  const bestOfText = terms.every(({ known }) => known) ? 'text' : 'nearText';
  return hit !== undefined && MATCH_TYPES.indexOf(hit.matchType) < MATCH_TYPES.indexOf(bestOfText);
}

/** One line that says what was found, and says so when the hits are not quite what was asked for. */
export function summaryOf({ query, hits, choices }: SearchAnswer): string {
  const near = hits.filter(isNear).length;
  const nearMatches = count(near, 'near match', 'near matches');
  if (near < hits.length) return count(hits.length - near, 'result') + (near > 0 ? ` and ${nearMatches}` : '');

  const isFiltered = Object.values(choices).some((listed) => listed.some(({ chosen }) => chosen));
  const asked = [query.text && `“${query.text}”`, isFiltered && (query.text ? 'with these filters' : 'these filters')];
  const nothing = `Nothing matches ${asked.filter(Boolean).join(' ')}`;
  if (near === 0) return `${nothing}. ${isFiltered ? 'Try fewer filters.' : 'Check the spelling, or try other words.'}`;

  const unknown = query.terms.filter(({ word, known }) => !known && !isStopWord(word));
  if (unknown.length === 0) return `${nothing} in full. ${nearMatches}.`;
  const guesses = unknown.flatMap((term) => term.guesses.slice(0, 1));
  const instead = guesses.length > 0 ? `for “${guesses.join(' ')}”` : `without ${unknown.length > 1 ? 'them' : 'it'}`;
  return `Nothing matches “${unknown.map(({ word }) => word).join(' ')}”. ${nearMatches} ${instead}.`;
}
