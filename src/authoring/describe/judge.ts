import type { ReviewEntry } from '../../core/format/describe.ts';
import { parseReference } from '../../core/model/reference.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { wordsIn } from '../../core/resolve/review-digest.ts';
import { referenceIn, referenceTo } from '../../core/resolve/review-log.ts';
import { type Answer, objectionTo } from './answer.ts';
import type { Need, Planner } from './planner.ts';

type Judgement =
  | { readonly status: 'drafted'; readonly text: string }
  | { readonly status: 'unchanged' | 'skipped'; readonly reason: string };

/** Whether a model's answer for one description is worth a reviewer's time. */
export function judge(need: Need, answer: Answer, planner: Planner): Judgement {
  const { replaces } = need;
  const text = textFor(need, answer);
  if (replaces !== undefined && (text === '' || (text !== undefined && isRewording(text, replaces))))
    return { status: 'unchanged', reason: text ? 'it only rewords the description' : 'the description still holds' };
  if (!text) return { status: 'skipped', reason: 'the model gave none' };
  // After a comment, other wording may be just what was asked for.
  const isRepeatOf = ({ text: earlier = '', comments }: ReviewEntry): boolean =>
    (comments ? isSameText : isRewording)(text, earlier);
  const reason = rejectionsFor(need, planner).some(isRepeatOf) ? 'it was rejected before' : objectionTo(text);
  return reason === undefined ? { status: 'drafted', text } : { status: 'skipped', reason };
}

/** The names in an answer that are no fields of the dataset. */
export function unknownFields(dataset: Dataset, answer: Answer): string[] {
  const known = new Set(dataset.fields.map(({ name }) => name.toLowerCase()));
  return [...answer.keys()].flatMap((name) => (name === undefined || known.has(name.toLowerCase()) ? [] : name));
}

/** What was rejected for a description, or for any field that it is a copy of. */
function rejectionsFor(need: Need, { catalog, log }: Planner): ReviewEntry[] {
  const references = new Set([referenceTo(need)]);
  const rejections: ReviewEntry[] = [];
  for (const reference of references) {
    const { name, field: path } = parseReference(reference);
    rejections.push(
      ...log.about(name).filter((entry) => entry.status === 'rejected' && referenceIn(entry) === reference),
    );
    const field = catalog.get('dataset', name)?.fields.find((known) => known.name === path);
    if (field && !field.computed) for (const source of field.upstream) references.add(source);
  }
  return rejections;
}

/** A model may change the case of a name, which is harmless unless that gives the name of another field. */
function textFor({ dataset, field }: Need, answer: Answer): string | undefined {
  if (!field || answer.has(field.name)) return answer.get(field?.name);
  const written = [...answer.keys()].find((name) => name?.toLowerCase() === field.name.toLowerCase());
  return written === undefined || dataset.fields.some(({ name }) => name === written) ? undefined : answer.get(written);
}

const FILLERS = new Set(
  'a an the this that it its is are be was of for each every per which in on at as with contain contains hold holds represent represents store stores column field'.split(
    ' ',
  ),
);
// The word after one of these is part of its meaning: "from A to B" is not "from B to A".
const BINDING = new Set(
  'from to by before after minus less over than not no without except excluding including only if when < >'.split(' '),
);

/** Whether two texts differ only in case, layout and punctuation. */
function isSameText(a: string, b: string): boolean {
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
