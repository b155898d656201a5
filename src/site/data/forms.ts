import { type AnswerDate, answerDates, dateInWords } from '../../authoring/forms/answer-dates.ts';
import { type Progress, progressByActor, progressOf } from '../../authoring/forms/progress.ts';
import { answerCommand, statusCommand, verifyCommand, yamlToPaste } from '../../authoring/forms/snippets.ts';
import { keyOf } from '../../core/model/reference.ts';
import { capitalize, compareText } from '../../core/model/text.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import { type Entity, type FormSubject, takesForms } from '../../core/resolve/entity.ts';
import { type Answer, type Question, questionsOf } from '../../core/resolve/forms/answers.ts';
import { assigneesOf, type Form } from '../../core/resolve/forms/assignment.ts';
import { FILTER_FIELDS } from '../../core/resolve/forms/filters.ts';
import { type FormStatus, formStatuses, formStatusesOf, isOpen, isPastDue } from '../../core/resolve/forms/status.ts';
import { answerInWords, expectedAnswer, filterInWords, lapseInWords } from '../../core/resolve/forms/wording.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import type { EditLink } from '../../lib/git/edit-links.ts';
import { importance } from '../../lib/sitemap/importance.ts';
import { PAGE_SIZE } from '../../lib/sitemap/pages.ts';
import type { SiteContext } from './context.ts';

/** Each task of a to-do list carries its YAML, so the list is shorter than others. */
const MOST_TASKS = 20;

/** The start of a list that may be long. */
export interface Excerpt<T> {
  readonly items: readonly T[];
  readonly total: number;
  /** The command that lists the rest. */
  readonly command: string;
}

export interface ProgressRow {
  readonly name: string;
  readonly href?: string;
  readonly note?: string;
  readonly isOverdue?: boolean;
  readonly progress: Progress;
}

export interface AnswerRow {
  readonly question: Question;
  readonly answered: boolean;
  readonly text: string;
  readonly date: string;
  readonly commitUrl: string | undefined;
}

interface FormPage {
  readonly progress: Progress;
  readonly isOverdue: boolean;
  readonly prompts: readonly { readonly question: Question; readonly takes: string }[];
  readonly filter: readonly string[];
  readonly assignees: readonly Entity[];
  readonly actors: Excerpt<ProgressRow>;
  readonly assets: Excerpt<Task>;
}

/** The two ways to answer some prompts. */
export interface HowToAnswer {
  readonly titles: readonly string[];
  readonly file: EditLink;
  readonly yaml: string;
  readonly commands: string;
}

/** One asset's status on one form, and what to do next. */
export interface Task {
  readonly status: FormStatus;
  readonly badge: { readonly text: string; readonly tone: string };
  readonly isOverdue: boolean;
  /** `by` is a `person:id`. */
  readonly verified: { readonly by: string; readonly date: string } | undefined;
  readonly lapse: string | undefined;
  readonly required: HowToAnswer | undefined;
  readonly optional: HowToAnswer | undefined;
  readonly verifyCommand: string | undefined;
}

const BADGES: Record<FormStatus['state'], Task['badge']> = {
  incomplete: { text: 'incomplete', tone: 'warning' },
  unverified: { text: 'to verify', tone: 'warning' },
  complete: { text: 'complete', tone: 'good' },
  verified: { text: 'verified', tone: 'good' },
};

const ALL_COMMAND = 'fieldbook forms status --all';

/** What the site shows of forms: each asset's answers, each form's progress, and the to-do lists. */
export class FormPages {
  readonly #site: SiteContext;
  #ordered: readonly FormStatus[] | undefined;
  #dated: { readonly only?: FormSubject; readonly dates: ReadonlyMap<Answer, AnswerDate> } | undefined;

  constructor(site: SiteContext) {
    this.#site = site;
  }

  tasksOf(entity: Entity): Task[] {
    const statuses = takesForms(entity) ? formStatusesOf(this.#site.catalog, entity) : [];
    return statuses.map((status) => taskOf(status, this.#site));
  }

  answersOf({ asset, answers }: FormStatus): AnswerRow[] {
    const dates = this.#datesFor(asset);
    return answers.map((answer) => {
      const date = dates.get(answer);
      return {
        question: answer.question,
        answered: answer.answered,
        text: answerInWords({ ...answer, values: this.#shownValues(answer, asset) }),
        date: dateInWords(date),
        commitUrl: typeof date === 'object' ? this.#site.editLinks.forCommit(date.hash) : undefined,
      };
    });
  }

  /**
   * The to-do list of a team or a person, or undefined if they have no forms. A person's includes their teams' tasks.
   */
  todoOf(who: Entity<'team' | 'person'>): Excerpt<Task> | undefined {
    const selves = [who, ...this.#site.catalog.referrers(who, 'member')];
    const theirs = this.#statuses.filter(({ actors }) =>
      actors.some(({ kind, id }) => selves.some((self) => self.id === id && self.kind === kind)),
    );
    if (theirs.length === 0) return undefined;
    const open = theirs.filter(isOpen);
    const person = who.kind === 'person' ? who.id : undefined;
    const items = open.slice(0, MOST_TASKS).map((status) => taskOf(status, this.#site, person));
    return { items, total: open.length, command: statusCommand(who) };
  }

  pageOf(form: Form): FormPage {
    const { catalog } = this.#site;
    const statuses = this.#statuses.filter((status) => status.form === form);
    const command = statusCommand(form);
    const tasks = statuses.slice(0, PAGE_SIZE).map((status) => taskOf(status, this.#site));
    return {
      progress: progressOf(statuses),
      isOverdue: isPastDue(form) && statuses.some(isOpen),
      prompts: questionsOf(form, catalog).map((question) => ({ question, takes: expectedAnswer(question) })),
      filter: filterInWords(form.filter),
      assignees: assigneesOf(form, catalog),
      actors: this.#actorRows(statuses, command),
      assets: { items: tasks, total: statuses.length, command },
    };
  }

  overview(): { forms: Excerpt<ProgressRow>; actors: Excerpt<ProgressRow> } {
    const forms = this.#site.catalog.all('form');
    const items = forms.slice(0, PAGE_SIZE).map((form) => {
      const { progress, isOverdue } = this.pageOf(form);
      return { name: form.name, href: this.#site.href(form), note: form.due && `due ${form.due}`, isOverdue, progress };
    });
    return {
      forms: { items, total: forms.length, command: ALL_COMMAND },
      actors: this.#actorRows(this.#statuses, ALL_COMMAND),
    };
  }

  /** The most pressing first: open ones, by due date and then by tier. */
  get #statuses(): readonly FormStatus[] {
    this.#ordered ??= formStatuses(this.#site.catalog).toSorted(
      (a, b) =>
        Number(isOpen(b)) - Number(isOpen(a)) ||
        compareText(a.form.due ?? 'never', b.form.due ?? 'never') ||
        importance(a.asset) - importance(b.asset) ||
        compareText(a.asset.name, b.asset.name),
    );
    return this.#ordered;
  }

  #actorRows(statuses: readonly FormStatus[], command: string): Excerpt<ProgressRow> {
    const rows = progressByActor(statuses, this.#site.catalog).map(({ actor, progress }): ProgressRow => {
      const entity = actor && this.#site.catalog.get(actor.kind, actor.id);
      if (!entity) return { name: 'Nobody', note: 'no owner yet', progress };
      return { name: entity.name, href: `${this.#site.href(entity)}#todo`, note: entity.kind, progress };
    });
    return { items: rows.slice(0, PAGE_SIZE), total: rows.length, command };
  }

  /**
   * The dates of an asset's answers. A page in `dev` needs only one asset, so the first is looked up alone. When a
   * second is asked for, as in a build, git is asked about all assets at once.
   */
  #datesFor(asset: FormSubject): ReadonlyMap<Answer, AnswerDate> {
    const { catalog } = this.#site;
    if (!this.#dated) this.#dated = { only: asset, dates: answerDates(formStatusesOf(catalog, asset), catalog) };
    else if ((this.#dated.only ?? asset) !== asset) this.#dated = { dates: answerDates(this.#statuses, catalog) };
    return this.#dated.dates;
  }

  /** Names in place of ids, and plain text in place of Markdown. */
  #shownValues({ question: { type }, values }: Answer, asset: Entity): readonly string[] {
    if (type === 'description') return [this.#site.summary(asset)];
    const kinds = FILTER_FIELDS.get(type)?.kinds;
    return kinds
      ? values.map((value) => this.#site.catalog.locate(value, oneOf(...kinds))?.entity.name ?? value)
      : values;
  }
}

/** `person` is the id of the person whose to-do list shows the task. */
function taskOf(status: FormStatus, site: SiteContext, person?: string): Task {
  const { form, state, verification, lapse, answers } = status;
  const verifier = site.catalog.locate(verification?.by, oneOf('person'))?.entity;
  const open = Map.groupBy(
    answers.filter(({ answered, fields }) => !answered && fields?.size !== 0),
    ({ question }) => question.required,
  );
  return {
    status,
    badge: BADGES[state],
    isOverdue: isOpen(status) && isPastDue(form),
    verified: verification && verifier && { by: keyOf(verifier), date: verification.date },
    lapse: lapse && `${capitalize(lapseInWords(lapse))}.`,
    required: howToAnswer(status, open.get(true), site),
    optional: howToAnswer(status, open.get(false), site),
    verifyCommand: state === 'unverified' ? verifyCommand(status, person, site.catalog) : undefined,
  };
}

function howToAnswer(
  status: FormStatus,
  open: readonly Answer[] | undefined,
  site: SiteContext,
): HowToAnswer | undefined {
  if (!open) return undefined;
  const { catalog } = site;
  const own = catalog.layersOf(status.asset).files.findLast(({ layer }) => layer === HAND_WRITTEN);
  return {
    titles: open.map(({ question }) => question.title),
    file: site.editLinks.forEntity(status.asset),
    yaml: yamlToPaste(open, own?.document.data ?? {}),
    commands: open.map(({ question }) => answerCommand(status, question, catalog)).join('\n'),
  };
}
