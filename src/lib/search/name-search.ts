import { type Hit, ranked } from './hit.ts';
import { type IndexReader, memoized, type NameRole, type Passage, type StoredName } from './index-format.ts';
import type { SearchQuery, Term } from './query.ts';
import { dottedEndings, foldName, isOneTypoApart, isStopWord, searchWords } from './words.ts';

const MOST_SHARDS = 8;
const MOST_WORD_KEYS = 3;
/** A query with this many words is a sentence or a long name, so looking up its rarest word is enough. */
const LONG_QUERY = 5;
/** How many datasets of one name have their fields searched for `orders.status`. */
const MOST_DATASETS_PER_NAME = 5;

interface IndexedName extends Name {
  readonly entities: readonly number[];
}

export function namesOfField({ field, friendly }: Pick<Passage, 'field' | 'friendly'>): string[] {
  return [...(field === undefined ? [] : dottedEndings(field)), ...(friendly ? [friendly] : [])];
}

/** Finds entities and fields by name, in the few shards that the words of a query lead to. */
export class NameSearch {
  readonly #index: IndexReader;
  readonly #shard = memoized(async (shard) => (await this.#index.read('names', shard)).map(unpack));

  constructor(index: IndexReader) {
    this.#index = index;
  }

  async find(query: SearchQuery): Promise<Hit[]> {
    const names = await this.#namesUnder(keysOf(query));
    const hits = names.flatMap((name) => {
      const match = matchName(name, query);
      if (!match) return [];
      return name.entities.map((entity): Hit => ({ entity, matchType: match.matchType, score: match.score, name }));
    });
    return [...hits, ...(await this.#references(query, names))];
  }

  async #namesUnder(keys: readonly string[]): Promise<IndexedName[]> {
    const shards = new Set(keys.map((key) => this.#index.shards.findLastIndex((first) => first <= key)));
    const wanted = [...shards].filter((shard) => shard >= 0).slice(0, MOST_SHARDS);
    return (await Promise.all(wanted.map((shard) => this.#shard(String(shard))))).flat();
  }

  /** Reads `orders.status`, `orders#status` and `orders status` as a dataset and one of its fields. */
  async #references(query: SearchQuery, names: readonly IndexedName[]): Promise<Hit[]> {
    const hits: Hit[] = [];
    for (const { dataset, field, isDotted } of splitsOf(query.text)) {
      const rest: SearchQuery = {
        ...query,
        text: field,
        folded: foldName(field),
        terms: query.terms.slice(searchWords(dataset).length),
      };
      if (rest.terms.length === 0) continue;
      const folded = foldName(dataset);
      const datasetNames = names.filter((name) => name.folded === folded && ['name', 'alias'].includes(name.role));
      const entities = [...new Set(datasetNames.flatMap((name) => name.entities))].slice(0, MOST_DATASETS_PER_NAME);
      const cards = await Promise.all(entities.map((entity) => this.#index.read('cards', entity)));
      for (const [at, entity] of entities.entries()) {
        const fields = (cards[at]?.passages ?? []).flatMap(namesOfField).flatMap((text): Hit[] => {
          const match = matchName(parseName(text, 'field'), rest);
          return match ? [{ entity, ...match, name: { text, role: 'field' } }] : [];
        });
        const [best] = ranked(fields, []);
        if (best)
          hits.push(best.matchType === 'field' ? { ...best, matchType: isDotted ? 'reference' : 'fieldWords' } : best);
      }
    }
    return hits;
  }
}

function unpack([text, role, gaps]: StoredName): IndexedName {
  let entity = 0;
  return { ...parseName(text, role), entities: gaps.map((gap) => (entity += gap)) };
}

function splitsOf(text: string): { dataset: string; field: string; isDotted: boolean }[] {
  return Array.from(text.matchAll(/[.#]|\s+/g).take(MOST_SHARDS), ({ 0: separator, index }) => ({
    dataset: text.slice(0, index),
    field: text.slice(index + separator.length),
    isDotted: /[.#]/.test(separator),
  }));
}

/** The index keys to look up for a query, the likeliest first. Rare words come before common ones. */
function keysOf({ text, folded, terms, quoted }: SearchQuery): string[] {
  const datasets = splitsOf(text).flatMap(({ dataset, isDotted }) => (isDotted ? [foldName(dataset)] : []));
  if (quoted) return [folded, ...datasets];
  const keywords = terms.filter(({ word }) => !isStopWord(word));
  const byRarity = (keywords.length > 0 ? keywords : terms).toSorted((a, b) => a.occurrences - b.occurrences);
  const words = byRarity.flatMap(({ word, known, guesses }) => (known ? [word] : guesses));
  const completions = terms.length > 2 ? [] : (terms.at(-1)?.guesses ?? []);
  const isSure = terms.length >= LONG_QUERY && terms.every(({ known }) => known);
  return [folded, ...datasets, ...words.slice(0, isSure ? 1 : MOST_WORD_KEYS), ...completions];
}

const SHORTEST_MISSPELT = 4;
/** The weight of a word that matches only as a prefix. A whole word has a weight of 1. */
const PREFIX_WEIGHT = 0.6;
const NAME_START_BOOST = 1.25;

export interface Name {
  readonly text: string;
  readonly role: NameRole;
  readonly words: readonly string[];
  readonly folded: string;
}

export function parseName(text: string, role: NameRole): Name {
  const words = searchWords(text);
  return { text, role, words, folded: words.join('') };
}

/** How a name matches a query, or undefined when it does not. */
function matchName(name: Name, query: SearchQuery): Pick<Hit, 'matchType' | 'score'> | undefined {
  const { role, folded } = name;
  const isField = role === 'field';
  if (role === 'mention') return folded === query.folded ? { matchType: 'text', score: 1 } : undefined;
  if (folded === query.folded) {
    const asTyped = name.text.toLowerCase() === query.text.toLowerCase();
    if (role === 'name')
      return { matchType: asTyped ? 'nameAsTyped' : 'name', score: name.text === query.text ? 2 : 1 };
    return { matchType: role, score: asTyped ? 2 : 1 };
  }
  if (query.quoted) return undefined;

  const allKnown = query.terms.every(({ known }) => known);
  const starts = folded.startsWith(query.folded);
  const share = shareMatched(name.words, query.terms);
  if (starts || (share > 0 && allKnown)) {
    if (share === 1 && !isField) return { matchType: 'nameReordered', score: 1 };
    const score = starts ? NAME_START_BOOST * (share || (PREFIX_WEIGHT * query.folded.length) / folded.length) : share;
    return { matchType: isField ? 'fieldWords' : 'nameWords', score };
  }

  const isTypo = query.folded.length >= SHORTEST_MISSPELT || share === 1;
  if (isTypo && isOneTypoApart(folded, query.folded)) {
    // A swap keeps every letter, so it is the likeliest of the typos.
    const score = [...folded].sort().join('') === [...query.folded].sort().join('') ? 4 : 2;
    // Real words, such as "cable", are looked for in the text before they are taken for "table".
    if (isField) return { matchType: 'nearField', score };
    return { matchType: allKnown ? 'nearName' : 'nameMisspelt', score };
  }
  if (share === 0) return undefined;
  if (isField) return { matchType: 'nearField', score: share };
  return { matchType: share === 1 ? 'nameMisspelt' : 'nearName', score: share };
}

/** The share of a name's words that the terms match, one word for each term. It is 0 when any term has no match. */
function shareMatched(words: readonly string[], terms: readonly Term[]): number {
  if (terms.length > words.length) return 0;
  const left = [...words];
  const take = (isMatch: (own: string) => boolean): boolean => {
    const at = left.findIndex(isMatch);
    if (at >= 0) left.splice(at, 1);
    return at >= 0;
  };
  // Whole words go first, or "order" could take the "orders" that another term needs.
  const rest = terms.filter(
    ({ word, known, guesses }) => !take((own) => own === word || (!known && guesses.includes(own))),
  );
  const allFound = rest.every(({ word, known, guesses }) =>
    take((own) => (known ? [word] : guesses).some((meant) => own.startsWith(meant) || `${own}s` === meant)),
  );
  return allFound ? (terms.length - rest.length * (1 - PREFIX_WEIGHT)) / words.length : 0;
}
