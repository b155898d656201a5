import { count, printable, shellWord } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Answer, asksForProperty, type Question, unansweredFields } from '../../core/resolve/forms/answers.ts';
import type { FormStatus } from '../../core/resolve/forms/status.ts';
import { expectedAnswer } from '../../core/resolve/forms/wording.ts';
import { inline } from '../../core/store/yaml/render.ts';

const MOST_FIELDS = 10;
const KEYS = {
  description: 'description',
  domain: 'domain',
  owner: 'owners',
  term: 'terms',
  tag: 'tags',
  property: 'properties',
  fieldProperty: 'fields',
} as const satisfies Record<Question['type'], string>;

/**
 * A YAML template for the unanswered prompts in `open`. `written` is what the file already holds. Values are left
 * blank, with a comment on what each takes, so that pasting alone answers nothing.
 */
export function yamlToPaste(open: readonly Answer[], written: object): string {
  const answerable = open.filter(({ question }) => question.property || !asksForProperty(question.type));
  const byKey = Map.groupBy(answerable, ({ question }) => KEYS[question.type]);
  const lines = [...byKey].flatMap(([key, answers]) => {
    const hint = key in written ? [`# The file has "${key}" already, so merge this into it.`] : [];
    if (key === 'fields') return [...hint, 'fields:', ...fieldLines(answers)];
    if (key === 'properties') return [...hint, 'properties:', ...propertyLines(answers, 2)];
    return [...hint, blank(key, (answers[0] as Answer).question)];
  });
  return lines.join('\n');
}

function blank(key: string, question: Question): string {
  const isList = ['owner', 'term', 'tag'].includes(question.type) || question.property?.cardinality === 'multiple';
  return `${inline(key)}: ${isList ? '[]' : ''} # ${printable(expectedAnswer(question))}`;
}

function propertyLines(answers: readonly Answer[], column: number): string[] {
  const byProperty = new Map(answers.map(({ question }) => [question.property?.id ?? '', question]));
  return Array.from(byProperty, ([id, question]) => ' '.repeat(column) + blank(id, question));
}

function fieldLines(answers: readonly Answer[]): string[] {
  const paths = [...new Set(answers.flatMap(unansweredFields))];
  const lines = paths.slice(0, MOST_FIELDS).flatMap((path) => {
    const open = answers.filter(({ fields }) => fields?.get(path)?.length === 0);
    return [`  - name: ${inline(path)}`, '    properties:', ...propertyLines(open, 6)];
  });
  return paths.length > MOST_FIELDS ? [...lines, `  # …and ${count(paths.length - MOST_FIELDS, 'more field')}`] : lines;
}

export function answerCommand(status: FormStatus, { id, type }: Question, catalog: Catalog): string {
  const flag = type === 'fieldProperty' ? ' --unanswered-fields' : '';
  return `fieldbook forms answer ${subject(status, catalog)} ${shellWord(id)} VALUE${flag}`;
}

/** Without `person`, the command takes whoever runs it. */
export function verifyCommand(status: FormStatus, person: string | undefined, catalog: Catalog): string {
  return `fieldbook forms verify ${subject(status, catalog)}${person === undefined ? '' : ` --by ${shellWord(person)}`}`;
}

export function statusCommand({ kind, id }: { kind: 'team' | 'person' | 'form'; id: string }): string {
  return `fieldbook forms status --${kind} ${shellWord(id)} --all`;
}

function subject({ form, asset }: FormStatus, catalog: Catalog): string {
  return `${shellWord(form.id)} ${shellWord(catalog.assetReference(asset))}`;
}
