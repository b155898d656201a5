import { wordsOf } from '../../core/model/text.ts';
import type { Card, Passage } from './index-format.ts';

// The index and the query both go through this file, so that they are split in the same way.

/** Words that are too common to search for. They still count in names and in quoted phrases. */
const STOP_WORDS = new Set(
  `a about all also am an and any are as at be been but by can could did do does each every find for from get had has
  have how i if in into is it its like looking many me much my need no not of on one or our per should show so some
  something than that the their them there these they this those to up us want was we were what when where which who
  whose why will with would you your`.split(/\s+/),
);
const ENDING = /(?:ies|ied|ations?|ions?|ments?|ings?|als?|ly|ed|es|s|e|y)$/;
const SHORTEST_STEM = 3;
/** A word, or several joined as in `order_id` and `os.name`. */
const RUN = /[\p{L}\p{M}\p{N}]+(?:[_.]+[\p{L}\p{M}\p{N}]+)*/gu;
const JOINT = /[\p{L}\p{N}][_.#]+[\p{L}\p{N}]|\p{Ll}\p{Lu}/u;

/** The words of a name or a text, in lower case and without accents. */
export function searchWords(text: string): string[] {
  return wordsOf(/[^ -~]/.test(text) ? text.normalize('NFKD').replace(/[\u0300-\u036f]/g, '') : text);
}

/** A name without its separators, accents and letter case. */
export function foldName(name: string): string {
  return searchWords(name).join('');
}

/** `a.b.c`, `b.c` and `c`. */
export function dottedEndings(name: string): string[] {
  const parts = name.split('.');
  return parts.map((_, start) => parts.slice(start).join('.'));
}

export function runsIn(text: string): RegExpExecArray[] {
  return [...text.matchAll(RUN)];
}

/** Whether a text is several words written as one name. */
export function isIdentifier(text: string): boolean {
  return JOINT.test(text) && !/\s/.test(text);
}

export function identifiersIn(text: string): string[] {
  return JOINT.test(text) ? (text.match(RUN) ?? []).filter(isIdentifier) : [];
}

export function isStopWord(word: string): boolean {
  return STOP_WORDS.has(word);
}

/** A word without its English ending. It only tells an inflected word from a misspelt one: Pagefind does the stemming. */
export function roughStem(word: string): string {
  const stem = word.replace(ENDING, '').replace(/(.)\1$/, '$1');
  return stem.length < SHORTEST_STEM ? word : stem;
}

/** Whether one letter added, dropped or changed, or two neighbours swapped, turns one text into the other. */
export function isOneTypoApart(a: string, b: string): boolean {
  if (a === b || Math.abs(a.length - b.length) > 1) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  if (a.length > b.length) return a.slice(at + 1) === b.slice(at);
  if (a.length < b.length) return a.slice(at) === b.slice(at + 1);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at];
  return a.slice(at + (isSwap ? 2 : 1)) === b.slice(at + (isSwap ? 2 : 1));
}

// Pagefind is given words that are already split, so the positions that it reports are indexes into `cardWords`.

/** Separates passages. It takes up a position without being a word, so that no phrase matches across two passages. */
export const BREAK = '·';

const LONGEST_PADDED = 2;

/**
 * Encodes a word for Pagefind, which fetches a word together with its alphabetical neighbours and every word that
 * starts with it. "the" becomes "zzqthe0", away from "theme", and "co" becomes "co000", which is a prefix of nothing.
 */
export function pagefindWord(word: string): string {
  if (isStopWord(word)) return `zzq${word}0`;
  return word.length > LONGEST_PADDED || /[^ -~]/.test(word) ? word : `${word}000`;
}

export function passageWords({ field = '', friendly = '', text }: Passage): string[] {
  return [...searchWords(`${field} ${friendly}`), BREAK, ...searchWords(text), BREAK];
}

export function cardWords({ passages }: Card): string[] {
  return passages.flatMap(passageWords);
}
