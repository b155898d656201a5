import type { Verification } from '../../core/format/common.ts';
import { today } from '../../core/model/day.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { keyOf } from '../../core/model/reference.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { digestOf } from '../../core/resolve/forms/answers.ts';
import { isAmong } from '../../core/resolve/forms/assignment.ts';
import { type FormStatus, missingFrom } from '../../core/resolve/forms/status.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { gitText } from '../../lib/git/run.ts';
import { editEntity } from '../edit/entity-editor.ts';
import { addToList } from './write-answer.ts';

type Person = Entity<'person'>;

/** The person whose e-mail address git commits with. */
export function personAtKeyboard(catalog: Catalog): Person {
  const email = gitText(catalog.stored.root, 'config', 'user.email')?.toLowerCase();
  const [person, other] = catalog
    .all('person')
    .filter((candidate) => email && candidate.email?.toLowerCase() === email);
  if (person && !other) return person;
  const cause = email
    ? `${other ? 'More than one' : 'No'} person in the catalog has git's user.email, ${quote(email)}.`
    : 'Git has no user.email.';
  throw new UsageError(`${cause} Say who you are with --by ID.`);
}

/** Records `person`'s word in place of any earlier one, unless theirs still holds. */
export function writeVerification(edits: FileEdits, catalog: Catalog, status: FormStatus, person: Person): void {
  refuseUnlessAllowed(status, person, catalog);
  const { form, asset, answers, verification } = status;
  if (catalog.directory.id(verification?.by, 'person') === person.id) return;

  const entry = { form: form.id, by: person.id, date: today(), answers: digestOf(answers, catalog) };
  const isForThisForm = (other: unknown): boolean =>
    catalog.directory.id(String((other as Verification).form), 'form') === form.id;
  const editor = editEntity(edits, catalog, asset);
  const written = editor.get(['verifications']);
  const index = Array.isArray(written) ? written.findLastIndex(isForThisForm) : -1;
  const others = asset.verifications?.filter((other) => !isForThisForm(other));
  if (index < 0) addToList(editor, 'verifications', others, [entry]);
  else for (const [key, value] of Object.entries(entry)) editor.set(['verifications', index, key], value);
}

function refuseUnlessAllowed(status: FormStatus, person: Person, catalog: Catalog): void {
  const { form, asset, actors } = status;
  if (form.type !== 'verification') {
    throw new InputError(
      `The form ${quote(form.id)} needs no verifying. To have it signed off, give it "type: verification".`,
    );
  }
  const subject = `${quote(form.id)} for ${quote(asset.id)}`;
  if (!status.complete) {
    const missing = missingFrom(status).map(({ id }) => quote(id));
    throw new InputError(
      `The form ${subject} is not complete. Answer ${listOf(missing)} first, with "fieldbook forms answer".`,
    );
  }
  if (isAmong(person, actors, catalog)) return;
  const allowed = actors.map((actor) => (actor.kind === 'team' ? `a member of ${keyOf(actor)}` : keyOf(actor)));
  const fix =
    actors.length > 0
      ? `Ask ${listOf(allowed, 'or', 8)}.`
      : 'Nobody is: give the asset an owner, or the form "actors.assignees".';
  throw new InputError(`${quote(person.id)} is not assigned to the form ${subject}. ${fix}`);
}
