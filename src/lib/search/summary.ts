import { count } from '../../core/model/text.ts';
import { isNear } from './hit.ts';
import type { Answer } from './search.ts';
import { isFiller } from './words.ts';

/** One line that says what was found, and says so when the hits are not quite what was asked for. */
export function summaryOf({ query, hits, choices }: Answer): string {
  const near = hits.filter(isNear).length;
  const nearMatches = count(near, 'near match', 'near matches');
  if (near < hits.length) return count(hits.length - near, 'result') + (near > 0 ? ` and ${nearMatches}` : '');

  const isFiltered = Object.values(choices).some((listed) => listed.some(({ chosen }) => chosen));
  const asked = [query.text && `“${query.text}”`, isFiltered && (query.text ? 'with these filters' : 'these filters')];
  const nothing = `Nothing matches ${asked.filter(Boolean).join(' ')}`;
  if (near === 0) return `${nothing}. ${isFiltered ? 'Try fewer filters.' : 'Check the spelling, or try other words.'}`;

  const unknown = query.terms.filter(({ word, known }) => !known && !isFiller(word));
  if (unknown.length === 0) return `${nothing} in full. ${nearMatches}.`;
  const guesses = unknown.flatMap((term) => term.guesses.slice(0, 1));
  const instead = guesses.length > 0 ? `for “${guesses.join(' ')}”` : `without ${unknown.length > 1 ? 'them' : 'it'}`;
  return `Nothing matches “${unknown.map(({ word }) => word).join(' ')}”. ${nearMatches} ${instead}.`;
}
