import { wordsIn } from '../../core/resolve/review-digest.ts';

const FILLERS = new Set(
  'a an the this that it its is are be was of for each every per which in on at as with contain contains hold holds represent represents store stores column field'.split(
    ' ',
  ),
);
// What follows one of these is part of its meaning: "from A to B" is not "from B to A".
const BINDING = new Set(
  'from to by before after minus less over than not no without except excluding including only if when < >'.split(' '),
);

/** Whether two texts differ only in case, layout and punctuation. */
export function isSameText(a: string, b: string): boolean {
  return wordsIn(a) === wordsIn(b);
}

/**
 * Whether two texts say the same in another order, or with other small words. One word can change a meaning ("cents",
 * "not"), so there is no threshold of likeness: a doubtful case goes to the reviewer.
 */
export function isRewording(a: string, b: string): boolean {
  return termsOf(a).symmetricDifference(termsOf(b)).size === 0;
}

function termsOf(text: string): Set<string> {
  const words = wordsIn(text.replace(/['’]s\b/g, ''))
    .split(' ')
    .filter((word) => !FILLERS.has(word));
  const stems = words.map((word) => word.replace(/^identifiers?$/, 'id').replace(/(?<=\p{L}{3})s$/u, ''));
  return new Set(stems.map((stem, index) => (BINDING.has(words[index] ?? '') ? `${stem} ${stems[index + 1]}` : stem)));
}
