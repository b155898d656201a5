import type { Hit } from './hit.ts';
import type { NameRole } from './index-format.ts';
import type { Query, Term } from './query.ts';
import { isOneTypoApart, searchWords } from './words.ts';

const SHORTEST_MISSPELT = 4;
/** What a word is worth when it is only begun, beside 1 when it is whole. */
const BEGUN = 0.6;
const STARTS_THE_NAME = 1.25;

export interface Name {
  readonly text: string;
  readonly role: NameRole;
  readonly words: readonly string[];
  readonly folded: string;
}

export function nameOf(text: string, role: NameRole): Name {
  const words = searchWords(text);
  return { text, role, words, folded: words.join('') };
}

/** How a name answers a query, if it does. */
export function fitOf(name: Name, query: Query): Pick<Hit, 'fit' | 'score'> | undefined {
  const { role, folded } = name;
  const isField = role === 'field';
  if (role === 'mention') return folded === query.folded ? { fit: 'text', score: 1 } : undefined;
  if (folded === query.folded) {
    const asTyped = name.text.toLowerCase() === query.text.toLowerCase();
    if (role === 'name') return { fit: asTyped ? 'nameAsTyped' : 'name', score: name.text === query.text ? 2 : 1 };
    return { fit: role, score: asTyped ? 2 : 1 };
  }
  if (query.quoted) return undefined;

  const allKnown = query.terms.every(({ known }) => known);
  const starts = folded.startsWith(query.folded);
  const share = shareMatched(name.words, query.terms);
  if (starts || (share > 0 && allKnown)) {
    if (share === 1 && !isField) return { fit: 'nameReordered', score: 1 };
    const score = starts ? STARTS_THE_NAME * (share || (BEGUN * query.folded.length) / folded.length) : share;
    return { fit: isField ? 'fieldWords' : 'nameWords', score };
  }

  const isTypo = query.folded.length >= SHORTEST_MISSPELT || share === 1;
  if (isTypo && isOneTypoApart(folded, query.folded)) {
    // A swap keeps every letter, so it is the likeliest of the typos.
    const score = [...folded].sort().join('') === [...query.folded].sort().join('') ? 4 : 2;
    // Real words, such as "cable", are looked for in the text before they are taken for "table".
    if (isField) return { fit: 'nearField', score };
    return { fit: allKnown ? 'nearName' : 'nameMisspelt', score };
  }
  if (share === 0) return undefined;
  if (isField) return { fit: 'nearField', score: share };
  return { fit: share === 1 ? 'nameMisspelt' : 'nearName', score: share };
}

/** How much of a name the terms make up, each taking a word of its own. It is 0 when some term finds none. */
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
  return allFound ? (terms.length - rest.length * (1 - BEGUN)) / words.length : 0;
}
