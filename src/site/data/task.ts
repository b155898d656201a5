import { answerCommand, verifyCommand, yamlToPaste } from '../../authoring/forms/snippets.ts';
import { keyOf } from '../../core/model/reference.ts';
import { capitalize } from '../../core/model/text.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import type { Answer } from '../../core/resolve/forms/answers.ts';
import { isPastDue } from '../../core/resolve/forms/due.ts';
import { type FormStatus, isOpen } from '../../core/resolve/forms/status.ts';
import { lapseInWords } from '../../core/resolve/forms/wording.ts';
import { PEOPLE } from '../../core/store/layout.ts';
import type { EditLink } from '../../lib/git/edit-links.ts';
import type { Site } from './site.ts';

/** The two ways to answer some prompts. */
export interface HowToAnswer {
  readonly titles: readonly string[];
  readonly file: EditLink;
  readonly yaml: string;
  readonly commands: string;
}

/** One asset's standing with one form, and what to do next. */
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

/** `person` is the one whose list it is on. */
export function taskOf(status: FormStatus, site: Site, person?: string): Task {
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

function howToAnswer(status: FormStatus, open: readonly Answer[] | undefined, site: Site): HowToAnswer | undefined {
  if (!open) return undefined;
  const { catalog } = site;
  const own = catalog.layersOf(status.asset).files.findLast(({ layer }) => layer === PEOPLE);
  return {
    titles: open.map(({ question }) => question.title),
    file: site.editLinks.forEntity(status.asset),
    yaml: yamlToPaste(open, own?.document.data ?? {}),
    commands: open.map(({ question }) => answerCommand(status, question, catalog)).join('\n'),
  };
}
