import { type Hit, isNear } from './hit.ts';
import type { Card, Passage } from './index-format.ts';
import { namesOfField } from './name-search.ts';
import { cardWords, identifiersIn, passageWords, runsIn, searchWords } from './words.ts';

const EXCERPT_LENGTH = 200;
const LEAD_IN = 50;

/** Text in pieces, of which the second, the fourth and so on are what matched. */
export type Marked = readonly string[];

/** A hit as it is shown. */
export interface Result extends Omit<Card, 'passages'> {
  /** The path of the field that it leads to. */
  readonly field?: string;
  readonly excerpt: Marked;
  readonly near: boolean;
  readonly missing: readonly string[];
}

/**
 * Builds the result for a hit. A hit on a name shows the description of what it names, and any other hit shows the
 * passage that matched.
 */
export function resultOf(hit: Hit, card: Card): Result {
  const { passages, ...shown } = card;
  const { name, places, missing = [] } = hit;
  const indexed = places ? cardWords(card) : [];
  const matched = new Set(places?.flat().flatMap((place) => indexed[place] ?? []));
  const passage = name ? namedPassage(name, passages) : bestPassage(matched, passages);
  const text = [
    name?.role === 'alias' && name.text !== card.name && `Also “${name.text}”.`,
    passage?.label && `${passage.label}:`,
    passage?.friendly && `(${passage.friendly})`,
    passage?.text,
  ];
  const isMatch = (run: string): boolean =>
    name ? name.role === 'mention' && run === name.text : searchWords(run).some((word) => matched.has(word));
  const excerpt = excerptOf(text.filter(Boolean).join(' '), isMatch);
  return { ...shown, field: passage?.field, excerpt, near: isNear(hit), missing };
}

function namedPassage({ text, role }: NonNullable<Hit['name']>, passages: readonly Passage[]): Passage | undefined {
  if (role === 'mention') return passages.find((own) => identifiersIn(own.text).includes(text));
  if (role !== 'field') return passages[0];
  return passages.find(({ field }) => field === text) ?? passages.find((own) => namesOfField(own).includes(text));
}

/** The first passage with the most matched words. The description comes first, so it wins a tie with a field. */
function bestPassage(matched: ReadonlySet<string>, passages: readonly Passage[]): Passage | undefined {
  // "fee" and "fees" are one word of the query.
  const counts = passages.map(
    (passage) => new Set(passageWords(passage).flatMap((word) => (matched.has(word) ? word.slice(0, 3) : []))).size,
  );
  return passages[counts.indexOf(counts.reduce((most, count) => Math.max(most, count), 0))];
}

/** The part of a text around its first match. */
function excerptOf(text: string, isMatch: (run: string) => boolean): Marked {
  const marks = runsIn(text).filter(([run]) => isMatch(run));
  const first = marks[0]?.index ?? 0;
  const start = first < LEAD_IN || text.length <= EXCERPT_LENGTH ? 0 : text.lastIndexOf(' ', first - LEAD_IN) + 1;
  const limit = Math.max(start, first - LEAD_IN) + EXCERPT_LENGTH;
  const space = text.lastIndexOf(' ', limit);
  const end = limit >= text.length ? text.length : space > first ? space : limit;

  const inside = marks.filter(({ 0: run, index }) => index + run.length <= end);
  const cuts = [start, ...inside.flatMap(({ 0: run, index }) => [index, index + run.length]), end];
  return cuts.slice(1).map((cut, at) => {
    const piece = text.slice(cuts[at], cut).toWellFormed();
    return (at === 0 && start > 0 ? '…' : '') + piece + (at === cuts.length - 2 && end < text.length ? '…' : '');
  });
}
