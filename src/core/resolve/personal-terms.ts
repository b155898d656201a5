import type { Directory } from './directory.ts';
import type { Entity } from './entity.ts';

/** The ids of the terms that say they are personal, and of those that inherit from one and say nothing. */
export function personalTerms(terms: readonly Entity<'glossaryTerm'>[], directory: Directory): Set<string> {
  const heirs = Map.groupBy(
    terms
      .filter(({ personal }) => personal === undefined)
      .flatMap(({ id, inherits }) => directory.ids(inherits, 'glossaryTerm').map((from) => ({ id, from }))),
    ({ from }) => from,
  );
  const personal = new Set(terms.filter((term) => term.personal).map(({ id }) => id));
  // A set that grows while it is read follows chains of any length, and enters no cycle twice.
  for (const id of personal) for (const heir of heirs.get(id) ?? []) personal.add(heir.id);
  return personal;
}
