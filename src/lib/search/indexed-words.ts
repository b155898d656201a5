import type { Card, Passage } from './index-format.ts';
import { isFiller, searchWords } from './words.ts';

// Pagefind is given words that are already split, so the places that it reports count the words listed here.

/** Takes up a place without being a word, so that no phrase runs from one passage into the next. */
export const BREAK = '·';

const LONGEST_PADDED = 2;

/**
 * A word as Pagefind is given it. Pagefind fetches a word with its neighbours in the alphabet and all that it starts, so
 * "the" is moved away from "theme", and "co" is kept from starting anything.
 */
export function disguised(word: string): string {
  if (isFiller(word)) return `zzq${word}0`;
  return word.length > LONGEST_PADDED || /[^ -~]/.test(word) ? word : `${word}000`;
}

export function passageWords({ field = '', friendly = '', text }: Passage): string[] {
  return [...searchWords(`${field} ${friendly}`), BREAK, ...searchWords(text), BREAK];
}

export function cardWords({ passages }: Card): string[] {
  return passages.flatMap(passageWords);
}
