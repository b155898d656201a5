import type { Verification } from '../../format/common.ts';
import { today } from '../../model/day.ts';
import type { Catalog } from '../catalog.ts';
import type { FormSubject } from '../entity.ts';
import { type Answer, answerOf, answersDigest, type Question, questionsOf } from './answers.ts';
import { type Actor, actorsOf, assetsOf, type Form, isAmong } from './assignment.ts';

/** A recorded verification that is no longer valid. */
export interface Lapse {
  readonly verification: Verification;
  readonly reason: 'changed' | 'incomplete' | 'unauthorized';
}

/** The progress of one form for one asset. */
export interface FormStatus {
  readonly form: Form;
  readonly asset: FormSubject;
  /** The teams and people who are to fill it in. */
  readonly actors: readonly Actor[];
  /** One for each prompt, in the form's order. */
  readonly answers: readonly Answer[];
  /** Whether every required prompt is answered. */
  readonly complete: boolean;
  /** The latest verification that is still valid. */
  readonly verification: Verification | undefined;
  /** When no verification is valid, the latest one and the reason. */
  readonly lapse: Lapse | undefined;
  /** `unverified` is complete and waiting to be signed off; `complete` needs no signing off. */
  readonly state: 'incomplete' | 'complete' | 'unverified' | 'verified';
}

interface Index {
  readonly all: readonly FormStatus[];
  readonly byAsset: ReadonlyMap<FormSubject, readonly FormStatus[]>;
}

const indexes = new WeakMap<Catalog, Index>();

/** One for each form and each asset that it is assigned to. */
export function formStatuses(catalog: Catalog): readonly FormStatus[] {
  return indexOf(catalog).all;
}

export function formStatusesOf(catalog: Catalog, asset: FormSubject): readonly FormStatus[] {
  return indexOf(catalog).byAsset.get(asset) ?? [];
}

/** Whether someone still has something to do. */
export function isOpen({ state }: FormStatus): boolean {
  return state === 'incomplete' || state === 'unverified';
}

/** The required prompts that have no answer. */
export function missingFrom({ answers }: FormStatus): Question[] {
  return answers.filter(({ question, answered }) => question.required && !answered).map(({ question }) => question);
}

function indexOf(catalog: Catalog): Index {
  const known = indexes.get(catalog);
  if (known) return known;
  const all = catalog.all('form').flatMap((form) => {
    const questions = questionsOf(form, catalog);
    return assetsOf(form, catalog).map((asset) => statusOf(form, questions, asset, catalog));
  });
  const index = { all, byAsset: Map.groupBy(all, ({ asset }) => asset) };
  indexes.set(catalog, index);
  return index;
}

function statusOf(form: Form, questions: readonly Question[], asset: FormSubject, catalog: Catalog): FormStatus {
  const actors = actorsOf(form, asset, catalog);
  const answers = questions.map((question) => answerOf(question, asset, catalog));
  const complete = answers.every(({ question, answered }) => answered || !question.required);
  const needsVerifying = form.type === 'verification';

  function faultOf({ by, answers: signed }: Verification): Lapse['reason'] | undefined {
    if (signed !== answersDigest(answers, catalog)) return 'changed';
    if (!complete) return 'incomplete';
    const id = catalog.directory.id(by, 'person');
    return id !== undefined && isAmong({ kind: 'person', id }, actors, catalog) ? undefined : 'unauthorized';
  }
  const onFile = (needsVerifying ? (asset.verifications ?? []) : [])
    .filter((verification) => catalog.directory.id(verification.form, 'form') === form.id)
    .map((verification) => ({ verification, reason: faultOf(verification) }));
  const verification = onFile.findLast(({ reason }) => reason === undefined)?.verification;
  const lapse = verification ? undefined : (onFile.at(-1) as Lapse | undefined);

  const whenComplete = verification ? 'verified' : needsVerifying ? 'unverified' : 'complete';
  return { form, asset, actors, answers, complete, verification, lapse, state: complete ? whenComplete : 'incomplete' };
}

export function isPastDue({ due }: Form): boolean {
  return due !== undefined && due < today();
}
