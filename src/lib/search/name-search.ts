import { type Hit, ranked } from './hit.ts';
import type { Passage, StoredName } from './index-format.ts';
import { type IndexReader, memoized } from './index-reader.ts';
import { fitOf, type Name, nameOf } from './name-fit.ts';
import type { Query } from './query.ts';
import { dottedEndings, foldName, isFiller, searchWords } from './words.ts';

const MOST_SHARDS = 8;
const MOST_WORD_KEYS = 3;
/** A query this long is a sentence, or a name that any of its words leads to. */
const LONG_QUERY = 5;
/** How many datasets of one name have their fields searched for `orders.status`. */
const MOST_NAMESAKES = 5;

interface HeldName extends Name {
  readonly holders: readonly number[];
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

  async find(query: Query): Promise<Hit[]> {
    const names = await this.#namesUnder(keysOf(query));
    const hits = names.flatMap((name) => {
      const fit = fitOf(name, query);
      if (!fit) return [];
      return name.holders.map((entity): Hit => ({ entity, fit: fit.fit, score: fit.score, name }));
    });
    return [...hits, ...(await this.#references(query, names))];
  }

  async #namesUnder(keys: readonly string[]): Promise<HeldName[]> {
    const shards = new Set(keys.map((key) => this.#index.shards.findLastIndex((first) => first <= key)));
    const wanted = [...shards].filter((shard) => shard >= 0).slice(0, MOST_SHARDS);
    return (await Promise.all(wanted.map((shard) => this.#shard(String(shard))))).flat();
  }

  /** Reads `orders.status`, `orders#status` and `orders status` as a dataset and one of its fields. */
  async #references(query: Query, names: readonly HeldName[]): Promise<Hit[]> {
    const hits: Hit[] = [];
    for (const { dataset, field, isDotted } of splitsOf(query.text)) {
      const rest: Query = {
        ...query,
        text: field,
        folded: foldName(field),
        terms: query.terms.slice(searchWords(dataset).length),
      };
      if (rest.terms.length === 0) continue;
      const folded = foldName(dataset);
      const namesakes = names.filter((name) => name.folded === folded && ['name', 'alias'].includes(name.role));
      const holders = [...new Set(namesakes.flatMap((name) => name.holders))].slice(0, MOST_NAMESAKES);
      const cards = await Promise.all(holders.map((entity) => this.#index.read('cards', entity)));
      for (const [at, entity] of holders.entries()) {
        const fields = (cards[at]?.passages ?? []).flatMap(namesOfField).flatMap((text): Hit[] => {
          const fit = fitOf(nameOf(text, 'field'), rest);
          return fit ? [{ entity, ...fit, name: { text, role: 'field' } }] : [];
        });
        const [best] = ranked(fields, []);
        if (best) hits.push(best.fit === 'field' ? { ...best, fit: isDotted ? 'reference' : 'fieldWords' } : best);
      }
    }
    return hits;
  }
}

function unpack([text, role, gaps]: StoredName): HeldName {
  let entity = 0;
  return { ...nameOf(text, role), holders: gaps.map((gap) => (entity += gap)) };
}

function splitsOf(text: string): { dataset: string; field: string; isDotted: boolean }[] {
  return Array.from(text.matchAll(/[.#]|\s+/g).take(MOST_SHARDS), ({ 0: separator, index }) => ({
    dataset: text.slice(0, index),
    field: text.slice(index + separator.length),
    isDotted: /[.#]/.test(separator),
  }));
}

/** Where the names that a query may mean are filed, the likeliest first. A rare word narrows them down best. */
function keysOf({ text, folded, terms, quoted }: Query): string[] {
  const datasets = splitsOf(text).flatMap(({ dataset, isDotted }) => (isDotted ? [foldName(dataset)] : []));
  if (quoted) return [folded, ...datasets];
  const telling = terms.filter(({ word }) => !isFiller(word));
  const byRarity = (telling.length > 0 ? telling : terms).toSorted((a, b) => a.occurrences - b.occurrences);
  const words = byRarity.flatMap(({ word, known, guesses }) => (known ? [word] : guesses));
  const completions = terms.length > 2 ? [] : (terms.at(-1)?.guesses ?? []);
  const isSure = terms.length >= LONG_QUERY && terms.every(({ known }) => known);
  return [folded, ...datasets, ...words.slice(0, isSure ? 1 : MOST_WORD_KEYS), ...completions];
}
