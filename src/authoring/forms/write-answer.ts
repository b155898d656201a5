import type { Labelled, Verification } from '../../core/format/common.ts';
import { today } from '../../core/model/day.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import type { Kind } from '../../core/model/kinds.ts';
import { keyOf, withField } from '../../core/model/reference.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import type { Entity, Field, FormSubject } from '../../core/resolve/entity.ts';
import { answersDigest, asksForProperty, type Question } from '../../core/resolve/forms/answers.ts';
import { isAmong } from '../../core/resolve/forms/assignment.ts';
import { valuesOf } from '../../core/resolve/forms/filters.ts';
import { type FormStatus, missingFrom } from '../../core/resolve/forms/status.ts';
import { canonicalValue, type Property, valueFault } from '../../core/resolve/property-values.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlEditor } from '../../core/store/yaml/editor.ts';
import type { YamlValue } from '../../core/store/yaml/render.ts';
import { gitText } from '../../lib/git/run.ts';
import { editEntity, findField } from '../edit/entity-editor.ts';
import { entityCalled } from './look-up.ts';

interface AnswerRequest {
  readonly asset: FormSubject;
  readonly question: Question;
  readonly values: readonly string[];
  /** For a question about fields, those that get the values. */
  readonly fields: readonly Field[];
}

/** Writes an answer into the asset's hand-written file, which is created if there is none. */
export function writeAnswer(edits: FileEdits, catalog: Catalog, request: AnswerRequest): void {
  const { asset, question, values } = request;
  const { id, type, property } = question;
  if (values.some((value) => value.trim() === '')) throw new UsageError('An answer cannot be blank.');
  if (values.length > 1 && (type === 'description' || type === 'domain'))
    throw new UsageError(`The prompt ${quote(id)} takes one value. Put it in quotes if it has spaces.`);
  if (asksForProperty(type) && !property)
    throw new InputError(`The prompt ${quote(id)} names no property that exists. Run "fieldbook validate".`);

  const editor = editEntity(edits, catalog, asset);
  const { spec } = catalog.layersOf(asset);
  const [first = ''] = values;
  if (property) writeProperty(editor, catalog, property, request);
  else if (type === 'description') editor.set(['description'], first);
  else if (type === 'domain') editor.set(['domain'], entityCalled(catalog, first, 'domain').id);
  else if (type === 'owner') addToList(editor, 'owners', spec.owners, newOwners(catalog, request));
  else if (type === 'tag') addToList(editor, 'tags', spec.tags, newIds(catalog, 'tag', values, asset.tags));
  else addToList(editor, 'terms', spec.terms, newIds(catalog, 'glossaryTerm', values, asset.terms));
}

function newOwners(catalog: Catalog, { asset, values }: AnswerRequest): string[] {
  const known = new Set(asset.owners.map(keyOf));
  const isShared = (id: string): boolean => catalog.directory.matches({ name: id }, oneOf('team', 'person')).length > 1;
  return values
    .map((value) => entityCalled(catalog, value, 'team', 'person'))
    .filter((owner) => !known.has(keyOf(owner)))
    .map((owner) => (isShared(owner.id) ? keyOf(owner) : owner.id));
}

function newIds(catalog: Catalog, kind: Kind, values: readonly string[], known: readonly string[]): string[] {
  return values.map((value) => entityCalled(catalog, value, kind).id).filter((id) => !known.includes(id));
}

/** Appends to a list. A hand-written list overrides a generated one, so a new list starts as a copy of `current`. */
function addToList(
  editor: YamlEditor,
  key: string,
  current: readonly (string | object)[] | undefined,
  added: readonly YamlValue[],
): void {
  if (added.length === 0) return;
  if (!Array.isArray(editor.get([key]))) editor.set([key], [...((current ?? []) as YamlValue[]), ...new Set(added)]);
  else for (const item of new Set(added)) editor.append([key], item);
}

function writeProperty(editor: YamlEditor, catalog: Catalog, property: Property, request: AnswerRequest): void {
  const { asset, question, values, fields } = request;
  const fault = valueFault(property, values, catalog);
  if (fault) throw new InputError(`${fault.problem} ${fault.fix}`);
  const spelling = (texts: readonly string[]): string =>
    JSON.stringify(texts.map((text) => canonicalValue(property, text, catalog)).sort());

  function differs(holder: Labelled, name: string): boolean {
    const current = valuesOf(holder, property);
    if (spelling(current) === spelling(values)) return false;
    if (!property.immutable || current.length === 0) return true;
    throw new InputError(
      `The property ${quote(property.id)} is immutable, and ${quote(name)} already has ${quote(current.join(', '))}.`,
    );
  }

  // A number is written bare when YAML would print it as it was typed.
  const typed = values.map((text) =>
    property.type === 'number' && String(Number(text)) === text ? Number(text) : text,
  );
  const value = property.cardinality === 'multiple' ? typed : (typed[0] ?? '');
  if (question.type === 'property' && differs(asset, asset.id)) editor.set(['properties', property.id], value);

  const unlisted: YamlValue[] = [];
  for (const { name } of fields.filter((field) => differs(field, withField(asset.id, field.name)))) {
    const at = findField(editor, name);
    if (at) editor.set([...at, 'properties', property.id], value);
    else unlisted.push({ name, properties: { [property.id]: value } });
  }
  addToList(editor, 'fields', [], unlisted);
}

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

/** Records `person`'s verification in place of any earlier one. Does nothing if their own is still valid. */
export function writeVerification(edits: FileEdits, catalog: Catalog, status: FormStatus, person: Person): void {
  refuseUnlessAllowed(status, person, catalog);
  const { form, asset, answers, verification } = status;
  if (catalog.directory.id(verification?.by, 'person') === person.id) return;

  const entry = { form: form.id, by: person.id, date: today(), answers: answersDigest(answers, catalog) };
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
