// This is separate from text.ts because the site's pages import that file, and they cannot import npm packages.
import { distance } from 'fastest-levenshtein';
import { quote } from './text.ts';

/** The candidate that `text` most likely misspells, if one is near enough. */
export function closest(text: string, candidates: Iterable<string>): string | undefined {
  const typed = text.toLowerCase();
  let best: string | undefined;
  let mostEdits = Math.min(3, Math.ceil(typed.length / 3));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) > mostEdits) continue;
    const edits = distance(typed, candidate.toLowerCase());
    if (edits > mostEdits) continue;
    best = candidate;
    mostEdits = edits - 1;
  }
  return best;
}

export function didYouMean(text: string, candidates: Iterable<string>): string | undefined {
  const match = closest(text, candidates);
  return match === undefined ? undefined : `Did you mean ${quote(match)}?`;
}
