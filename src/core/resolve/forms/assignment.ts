import { keyOf } from '../../model/reference.ts';
import type { Catalog } from '../catalog.ts';
import { FORM_SUBJECT, oneOf } from '../directory.ts';
import { type Entity, type FormSubject, type Owner, takesForms } from '../entity.ts';
import { isDerived } from '../layers.ts';
import { compileFilter } from './filters.ts';

export type Form = Entity<'form'>;
export type Actor = Pick<Owner, 'kind' | 'id'>;

/** The assets that a form lists, and those that its filter matches now. */
export function assetsOf(form: Form, catalog: Catalog): FormSubject[] {
  const listed = new Set(form.assets?.map((asset) => catalog.locate(asset, FORM_SUBJECT)?.entity));
  const matches = compileFilter(form.filter, catalog.directory);
  // A filter never matches a generated view, because the form is filled in for its source dataset.
  return catalog.entities
    .filter(takesForms)
    .filter((asset) => listed.has(asset) || (matches(asset) && !isDerived(catalog.layersOf(asset))));
}

/** Those who fill in a form for every asset. */
export function assigneesOf({ actors }: Form, catalog: Catalog): Entity<'team' | 'person'>[] {
  const named = actors?.assignees?.flatMap((actor) => catalog.locate(actor, oneOf('team', 'person'))?.entity ?? []);
  return (named ?? []) as Entity<'team' | 'person'>[];
}

export function actorsOf(form: Form, asset: FormSubject, catalog: Catalog): Actor[] {
  const actors = [...(form.actors?.owners === false ? [] : asset.owners), ...assigneesOf(form, catalog)];
  return [...new Map(actors.map(({ kind, id }) => [keyOf({ kind, id }), { kind, id }])).values()];
}

/** Whether `who` is one of `actors`, or a member of a team that is. */
export function isAmong(who: Actor, actors: readonly Actor[], catalog: Catalog): boolean {
  return actors.some(({ kind, id }) =>
    kind === who.kind ? id === who.id : kind === 'team' && catalog.get('team', id)?.members.includes(who.id),
  );
}
