import { InputError } from '../model/errors.ts';
import { KIND_INFO, KINDS, type Kind, kindHas } from '../model/kinds.ts';
import { idsOf, isUrn, keyOf, parseReference, withField } from '../model/reference.ts';
import { didYouMean } from '../model/suggest.ts';
import { listOf, quote } from '../model/text.ts';
import type { Catalog, Located } from './catalog.ts';
import { oneOf } from './directory.ts';
import type { Entity } from './entity.ts';

/**
 * Finds what a command-line argument names. It tries dataset ids, then the ids of any kind, then display names. An
 * opt-in kind takes neither an id nor a name from an entity of another kind.
 */
export function lookUp(catalog: Catalog, text: string): Located {
  const reference = parseReference(text);
  const candidates = catalog.entities.filter(({ kind }) => kind === (reference.kind ?? kind));
  const byId = catalog.directory.matches(reference, oneOf(...KINDS));
  const byName = candidates.filter(({ name }) => name === reference.name);
  const isPreferred = ({ kind }: { kind: Kind }): boolean => !kindHas(kind, 'isOptIn');
  const [match, ...others] =
    [
      catalog.directory.matches(reference, oneOf('dataset')),
      byId.filter(isPreferred),
      byName.filter(isPreferred),
      byId,
      byName,
    ].find((matches) => matches.length > 0) ?? [];
  if (!match) {
    const fix = didYouMean(reference.name, idsOf(candidates)) ?? 'Run "fieldbook list" to see what there is.';
    throw new InputError(`Nothing is called ${quote(text)}. ${fix}`);
  }
  if (others.length > 0) {
    throw new InputError(
      `${quote(text)} names more than one thing. Write ${listOf([match, ...others].map(keyOf), 'or', 8)}.`,
    );
  }
  const located = catalog.locate(withField(keyOf(match), reference.field), oneOf(match.kind));
  if (located) return located;
  const fields = catalog.directory.fieldsOf(catalog.layersOf(match)).keys();
  const fix = didYouMean(reference.field ?? '', fields) ?? `Run "fieldbook show ${keyOf(match)}" to see its fields.`;
  throw new InputError(`${quote(match.id)} has no field ${quote(reference.field ?? '')}. ${fix}`);
}

/** Like `lookUp`, but refuses a field. With `kind`, a bare id is taken to be of that kind. */
export function lookUpEntity(catalog: Catalog, text: string, kind?: Kind): Entity {
  const isBare = kind !== undefined && parseReference(text).kind === undefined && !isUrn(text);
  const { entity, field } = lookUp(catalog, isBare ? `${kind}:${text}` : text);
  if (field)
    throw new InputError(`${quote(text)} names a field, and an entity is needed here. Write ${quote(keyOf(entity))}.`);
  if (kind === undefined || entity.kind === kind) return entity;
  throw new InputError(
    `${quote(text)} is a ${KIND_INFO[entity.kind].singular}, and a ${KIND_INFO[kind].singular} is needed here.`,
  );
}
