import { InputError } from '../../core/model/errors.ts';
import { KIND_INFO, type Kind } from '../../core/model/kinds.ts';
import { keyOf, parseReference } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { FORM_SUBJECT, oneOf, type ReferenceTarget } from '../../core/resolve/directory.ts';
import type { Entity, FormSubject } from '../../core/resolve/entity.ts';
import type { Answer } from '../../core/resolve/forms/answers.ts';
import type { Form } from '../../core/resolve/forms/assignment.ts';
import { type FormStatus, formStatuses, formStatusesOf } from '../../core/resolve/forms/status.ts';

/** The entity of one of `kinds` that an argument names. */
export function entityCalled<K extends Kind>(catalog: Catalog, text: string, ...kinds: K[]): Entity<K> {
  return entityAmong(catalog, text, oneOf(...kinds)) as Entity<K>;
}

export function subjectCalled(catalog: Catalog, text: string): FormSubject {
  return entityAmong(catalog, text, FORM_SUBJECT) as FormSubject;
}

function entityAmong(catalog: Catalog, text: string, target: ReferenceTarget): Entity {
  const kinds = target.implied;
  const reference = parseReference(text);
  const matches = reference.field === undefined ? catalog.directory.matches(reference, target) : [];
  const [match] = matches;
  if (matches.length > 1)
    throw new InputError(`${quote(text)} names more than one thing. Write ${listOf(matches.map(keyOf), 'or')}.`);
  if (match) return catalog.get(match.kind, match.id) as Entity;
  const nouns = kinds.map((kind) => KIND_INFO[kind].singular);
  const ids = kinds.flatMap((kind) => catalog.all(kind).map(({ id }) => id));
  const fix = didYouMean(reference.name, ids) ?? `Run "fieldbook list ${kinds[0]}" to see what there is.`;
  throw new InputError(`No ${listOf(nouns, 'or')} is called ${quote(text)}. ${fix}`);
}

export function statusCalled(catalog: Catalog, form: Form, assetName: string): FormStatus {
  const asset = subjectCalled(catalog, assetName);
  // A file with errors is refused, as the unreadable part may hold an answer or a key that the form's filter tests.
  const damage = catalog.stored.findings.find(
    ({ rule, location }) => rule.fixed && asset.files.includes(location.file),
  );
  if (damage) throw new InputError(`${damage.location.file}:${damage.location.line}  ${damage.problem} ${damage.fix}`);
  const status = formStatusesOf(catalog, asset).find((candidate) => candidate.form === form);
  if (status) return status;
  const namesake = formStatuses(catalog).find((other) => other.form === form && other.asset.id === asset.id)?.asset;
  if (namesake) {
    throw new InputError(
      `The form ${quote(form.id)} is not assigned to ${keyOf(asset)}. Did you mean ${quote(keyOf(namesake))}?`,
    );
  }
  throw new InputError(
    `The form ${quote(form.id)} is not assigned to ${quote(asset.id)}. Add it to "assets" in ${form.files.at(-1)}, or widen the filter.`,
  );
}

export function answerCalled({ form, answers }: FormStatus, prompt: string): Answer {
  const answer = answers.find(({ question }) => question.id === prompt);
  if (answer) return answer;
  const ids = answers.map(({ question }) => question.id);
  const fix = ids.length > 0 ? `It has ${listOf(ids.map(quote), 'and', 20)}.` : 'Add some under "prompts".';
  throw new InputError(`The form ${quote(form.id)} has no prompt ${quote(prompt)}. ${fix}`);
}
