import { answerDates, dateInWords } from '../../authoring/forms/answer-dates.ts';
import { type Progress, progressByActor, progressOf } from '../../authoring/forms/progress.ts';
import type { Selection } from '../../authoring/forms/report.ts';
import { keyOf } from '../../core/model/reference.ts';
import { formatNumber, listOf, printable, truncate } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, takesForms } from '../../core/resolve/entity.ts';
import { questionsOf } from '../../core/resolve/forms/answers.ts';
import { assigneesOf, type Form } from '../../core/resolve/forms/assignment.ts';
import { type FormStatus, formStatuses, formStatusesOf, isOpen, isPastDue } from '../../core/resolve/forms/status.ts';
import { answerInWords, expectedAnswer, filterInWords, stateInWords } from '../../core/resolve/forms/wording.ts';
import { table } from '../terminal.ts';

const MOST_ROWS = 20;
const LONGEST_ANSWER = 60;

/** What `show` adds for a form, or for an asset that has forms. Otherwise empty. */
export function formText(entity: Entity, catalog: Catalog): string {
  if (takesForms(entity)) return statusLines(formStatusesOf(catalog, entity));
  if (entity.kind !== 'form') return '';
  const actors = [
    entity.actors?.owners === false ? [] : "each asset's owners",
    assigneesOf(entity, catalog).map(keyOf),
  ];
  const facts = [
    ['assets', listOf(entity.assets ?? [], 'and', MOST_ROWS)],
    ...filterInWords(entity.filter).map((group, index) => [index === 0 ? 'filter' : 'or', group]),
    ['actors', listOf(actors.flat())],
    ['progress', progressText(progressOf(formStatuses(catalog).filter(({ form }) => form === entity)))],
  ];
  const prompts = questionsOf(entity, catalog).map((question) => [
    question.id,
    question.required ? 'required' : 'optional',
    question.title,
    expectedAnswer(question) + (question.type === 'fieldProperty' ? ', for each field' : ''),
  ]);
  return paragraphs(table(facts.filter(([, text]) => text)), table(prompts));
}

export function statusLines(statuses: readonly FormStatus[]): string {
  return table(statuses.map((status) => [keyOf(status.form), keyOf(status.asset), stateInWords(status)]));
}

/** The text of `forms status`, which lists the first open assets, all of them, or all with their answers. */
export function selectionText(selection: Selection, catalog: Catalog, detail: 'open' | 'all' | 'answers'): string {
  const all = [...selection.values()].flat();
  const dates = answerDates(detail === 'answers' ? all : [], catalog);
  const assetRow = (status: FormStatus): string[] => [keyOf(status.asset), stateInWords(status)];
  const shorten = (rows: string[][]): string =>
    detail === 'all' || rows.length <= MOST_ROWS
      ? table(rows)
      : `${table(rows.slice(0, MOST_ROWS))}\n…and ${formatNumber(rows.length - MOST_ROWS)} more, which --all lists.`;

  function withAnswers(status: FormStatus): string {
    const rows = status.answers.map((answer) => [
      answer.question.id,
      truncate(answerInWords(answer), LONGEST_ANSWER) ||
        `(${answer.question.required ? 'required' : 'optional'}: ${expectedAnswer(answer.question)})`,
      dateInWords(dates.get(answer)),
    ]);
    return `${table([assetRow(status)])}\n${indent(table(rows))}`.trimEnd();
  }

  function overview(statuses: readonly FormStatus[]): string {
    const actors = progressByActor(statuses, catalog).map(({ actor, progress }) => [
      actor ? keyOf(actor) : '(nobody)',
      progressText(progress),
    ]);
    return paragraphs(shorten(actors), shorten((detail === 'all' ? statuses : statuses.filter(isOpen)).map(assetRow)));
  }

  const sections = Array.from(selection, ([form, statuses]) => {
    const body = detail === 'answers' ? paragraphs(...statuses.map(withAnswers)) : overview(statuses);
    return `${heading(form, statuses)}\n${indent(body)}`.trimEnd();
  });
  return paragraphs(...sections, selection.size > 1 ? `In all: ${progressText(progressOf(all))}` : '');
}

function heading(form: Form, statuses: readonly FormStatus[]): string {
  const due = form.due && `, ${isPastDue(form) && statuses.some(isOpen) ? 'overdue since' : 'due'} ${form.due}`;
  return printable(`${keyOf(form)}  ${progressText(progressOf(statuses))}${due ?? ''}`);
}

function progressText({ assigned, complete, verified, unverified, percent }: Progress): string {
  if (assigned === 0) return 'no assets';
  const signed = verified + unverified > 0 ? `, ${formatNumber(verified)} verified` : '';
  return `${formatNumber(complete)} of ${formatNumber(assigned)} complete (${percent}%)${signed}`;
}

function paragraphs(...texts: string[]): string {
  return texts.filter(Boolean).join('\n\n');
}

function indent(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}
