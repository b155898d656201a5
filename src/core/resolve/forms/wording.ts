import { capitalize, count, listOf, quote, truncate } from '../../model/text.ts';
import { allowedValuesOf } from '../property-values.ts';
import { type Answer, type Question, unansweredFields } from './answers.ts';
import { CONDITIONS, criteriaOf, FILTER_FIELDS, type Filter, type FullCriterion } from './filters.ts';
import { type FormStatus, type Lapse, missingFrom } from './status.ts';

const MOST_NAMED = 12;
const LONGEST_ANSWER = 160;

const VALUE_TYPES = {
  string: 'text',
  richText: 'Markdown',
  number: 'a number',
  date: 'a date, as YYYY-MM-DD',
  urn: 'an id or a URN',
};

const OTHER_TYPES: Partial<Record<Question['type'], string>> = {
  description: 'a few sentences',
  owner: 'the ids of teams or people',
  domain: 'the id of a domain',
  term: 'the ids of glossary terms',
  tag: 'the ids of tags',
};

const LAPSES: Record<Lapse['reason'], string> = {
  changed: 'the answers have changed since',
  incomplete: 'a required prompt has no answer',
  unauthorized: 'that person is not assigned to the form',
};

/** One phrase for each group of a filter, such as "every asset whose tier is P0, and owner is not set". */
export function filterInWords(filter: Filter): string[] {
  return criteriaOf(filter).map((group) =>
    group.length > 0 ? `every asset whose ${group.map(criterionInWords).join(', and ')}` : 'every asset',
  );
}

function criterionInWords({ field, condition, values, negated }: FullCriterion): string {
  const { takes } = CONDITIONS[condition];
  const isGlob = takes === 'exact' && FILTER_FIELDS.get(field)?.takesGlobs;
  const words = isGlob ? ['matches', 'does not match'] : CONDITIONS[condition].words;
  const used = takes === 'nothing' ? [] : takes === 'bound' ? values.slice(0, 1) : values;
  return `${field} ${words[negated ? 1 : 0]} ${listOf(used, 'or', MOST_NAMED)}`.trim();
}

/** What an answer must be, such as "a number" or "30 or 90". */
export function expectedAnswer({ type, property }: Question): string {
  if (!property) return OTHER_TYPES[type] ?? 'a value';
  const allowed = allowedValuesOf(property).map(({ value }) => value);
  const isMultiple = property.cardinality === 'multiple';
  if (allowed.length > 0) return `${isMultiple ? 'any of ' : ''}${listOf(allowed, 'or', MOST_NAMED)}`;
  return `${isMultiple ? 'one or more values, each ' : ''}${VALUE_TYPES[property.type ?? 'string']}`;
}

/** Empty when there is no answer. */
export function answerInWords(answer: Answer): string {
  const { values, fields } = answer;
  if (fields?.size === 0) return 'no fields are listed';
  if (fields) return `${fields.size - unansweredFields(answer).length} of ${count(fields.size, 'field')}`;
  return truncate(values.join(', ').replace(/\s+/g, ' '), LONGEST_ANSWER);
}

export function lapseInWords({ verification: { by, date }, reason }: Lapse): string {
  return `the verification by ${quote(by)} on ${date} does not hold, as ${LAPSES[reason]}`;
}

/** What is left to do, or who signed it off. */
export function stateInWords(status: FormStatus): string {
  const { state, verification, lapse } = status;
  if (verification) return `Verified by ${verification.by} on ${verification.date}.`;
  const missing = missingFrom(status).map(({ id }) => id);
  if (state === 'incomplete') return `Needs ${listOf(missing, 'and', MOST_NAMED)}.`;
  if (state === 'complete') return 'Complete.';
  return lapse ? `${capitalize(lapseInWords(lapse))}.` : 'Waiting to be verified.';
}
