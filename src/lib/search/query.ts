import { type IndexReader, lettersOf, type Vocabulary } from './index-format.ts';
import { isOneTypoApart, isStopWord, roughStem, searchWords } from './words.ts';

/** Further words are ignored, so that a pasted page costs no more than a long name. */
const MOST_WORDS = 24;
const MOST_GUESSES = 3;
const SHORTEST_MISSPELT = 3;
const SHORTEST_MISSPELT_PREFIX = 5;
/** A pasted `{{ ref('orders') }}` or `source('shop', 'orders')`, with its last name. */
const DBT_CALL = /^(?:\{\{-? *)?(?:ref|source)\((?: *['"][^'"]+['"] *,)? *['"]([^'"]+)['"]/;

/** One word of a query, with what the catalog knows of it. */
export interface Term {
  readonly word: string;
  /** Whether some word of the catalog starts with it, or with its stem. */
  readonly known: boolean;
  /** The commonest words that start with it or, when it is not known, that it may be a misspelling of. */
  readonly guesses: readonly string[];
  /** How often those words occur, which is what it costs to look up. */
  readonly occurrences: number;
}

export interface SearchQuery {
  /** As typed, without its quotes. */
  readonly text: string;
  readonly quoted: boolean;
  readonly folded: string;
  readonly terms: readonly Term[];
}

export async function readQuery(typed: string, index: IndexReader): Promise<SearchQuery> {
  const phrase = /^["“]([^"“”]+)["”]$/.exec(typed.trim())?.[1];
  const text = (phrase ?? DBT_CALL.exec(typed.trim())?.[1] ?? typed).trim();
  const words = searchWords(text);
  const terms = await Promise.all(
    words.slice(0, MOST_WORDS).map((word, at): Term | Promise<Term> => {
      // Stop words are not looked up, except for the last word, which may be the start of a longer one.
      const isSkipped = isStopWord(word) && at < words.length - 1;
      return isSkipped ? { word, known: true, guesses: [], occurrences: Infinity } : termOf(word, index);
    }),
  );
  return { text, quoted: phrase !== undefined, folded: words.join(''), terms };
}

async function termOf(word: string, index: IndexReader): Promise<Term> {
  const vocabulary = async (letter = ''): Promise<Vocabulary> =>
    index.letters.includes(letter) ? index.read('words', letter) : [];
  const term = (known: boolean, matches: Vocabulary): Term => ({
    word,
    known,
    // A vocabulary is in alphabetical order, which packs better.
    guesses: matches
      .toSorted((a, b) => b[1] - a[1])
      .slice(0, MOST_GUESSES)
      .map(([guess]) => guess),
    occurrences: matches.reduce((sum, [, occurrences]) => sum + occurrences, 0),
  });

  const [first, second] = lettersOf(word);
  const near = await vocabulary(first);
  const stem = roughStem(word);
  const started = near.filter(
    ([own]) => own.startsWith(word) || (own.startsWith(stem) && [own, roughStem(own)].includes(stem)),
  );
  if (started.length > 0) return term(true, started);
  if (word.length < SHORTEST_MISSPELT || /^\d+$/.test(word)) return term(false, []);

  const candidates = [...new Map([...near, ...(await vocabulary(second))])];
  const misspelt = candidates.filter(([own]) => isOneTypoApart(word, own));
  if (misspelt.length > 0 || word.length < SHORTEST_MISSPELT_PREFIX) return term(false, misspelt);
  return term(
    false,
    candidates.filter(([own]) => isOneTypoApart(word, own.slice(0, word.length))),
  );
}
