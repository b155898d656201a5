import { keyOf } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Answer, unansweredFields } from '../../core/resolve/forms/answers.ts';
import { type Form, isAmong } from '../../core/resolve/forms/assignment.ts';
import { type FormStatus, formStatuses, isPastDue } from '../../core/resolve/forms/status.ts';
import { type AnswerDate, answerDates } from './answer-dates.ts';
import { entityCalled, subjectCalled } from './look-up.ts';
import { progressByActor, progressOf } from './progress.ts';

/** The filters of `forms status`. A status must match every key that is given, and any one of that key's values. */
export interface Narrowing {
  readonly form?: readonly string[];
  readonly team?: readonly string[];
  readonly person?: readonly string[];
  readonly asset?: readonly string[];
}

/** The statuses of each form that is asked about. */
export type Selection = ReadonlyMap<Form, readonly FormStatus[]>;

export function select(catalog: Catalog, { form = [], team = [], person = [], asset = [] }: Narrowing): Selection {
  const teams = team.map((name) => entityCalled(catalog, name, 'team'));
  const people = person.map((name) => entityCalled(catalog, name, 'person'));
  const assets = new Set(asset.map((name) => subjectCalled(catalog, name)));
  const isWanted = (status: FormStatus): boolean =>
    (assets.size === 0 || assets.has(status.asset)) &&
    [teams, people].every((who) => who.length === 0 || who.some((one) => isAmong(one, status.actors, catalog)));
  const byForm = Map.groupBy(formStatuses(catalog).filter(isWanted), (status) => status.form);

  const isNarrowed = team.length + person.length + asset.length > 0;
  const named = form.map((name) => entityCalled(catalog, name, 'form'));
  const forms = named.length > 0 ? named : isNarrowed ? [...byForm.keys()] : catalog.all('form');
  return new Map(forms.map((each) => [each, byForm.get(each) ?? []]));
}

/** The JSON of `forms status`, whose keys may be added to but never changed. */
export function reportOf(selection: Selection, catalog: Catalog): object {
  const all = [...selection.values()].flat();
  const dates = answerDates(all, catalog);
  return {
    ...progressOf(all),
    forms: Array.from(selection, ([form, statuses]) => ({
      id: form.id,
      name: form.name,
      type: form.type ?? 'completion',
      due: form.due ?? null,
      overdue: isPastDue(form) && statuses.some(({ complete }) => !complete),
      ...progressOf(statuses),
      actors: progressByActor(statuses, catalog).map(({ actor, progress }) => ({
        actor: actor ? keyOf(actor) : null,
        ...progress,
      })),
      assets: statuses.map(({ asset, actors, state, complete, verification, lapse, answers }) => ({
        kind: asset.kind,
        id: asset.id,
        state,
        complete,
        actors: actors.map(keyOf),
        verification: verification ? { by: verification.by, date: verification.date } : null,
        lapsed: lapse ? { by: lapse.verification.by, date: lapse.verification.date, reason: lapse.reason } : null,
        prompts: answers.map((answer) => promptReport(answer, dates.get(answer))),
      })),
    })),
  };
}

function promptReport(answer: Answer, since: AnswerDate | undefined): object {
  const { question, answered, values, fields } = answer;
  const commit = since === 'uncommitted' ? undefined : since;
  return {
    id: question.id,
    required: question.required,
    answered,
    ...(fields ? { fields: fields.size, unansweredFields: unansweredFields(answer) } : { values }),
    date: commit?.date ?? null,
    commit: commit?.hash ?? null,
  };
}
