import type { Catalog } from './catalog.ts';
import type { Entity, TermRelation } from './entity.ts';

export interface RelatedTerms {
  /** Its anchor on the site. */
  readonly name: string;
  readonly title: string;
  readonly terms: readonly Entity[];
}

/** A term's relations, both those that it states and those that other terms state about it. */
export function relatedTermsOf(term: Entity<'glossaryTerm'>, catalog: Catalog): RelatedTerms[] {
  const stated = (relation: TermRelation): Entity[] => catalog.getAll('glossaryTerm', term[relation]);
  const received = (relation: TermRelation): Entity[] => catalog.referrers(term, relation);
  return [
    { name: 'inherits', title: 'Inherits from', terms: stated('inherits') },
    { name: 'inherited-by', title: 'Inherited by', terms: received('inherits') },
    { name: 'contains', title: 'Contains', terms: stated('contains') },
    { name: 'contained-by', title: 'Part of', terms: received('contains') },
    { name: 'values', title: 'Values', terms: stated('values') },
    { name: 'value-of', title: 'A value of', terms: received('values') },
    { name: 'related', title: 'Related terms', terms: [...new Set([...stated('related'), ...received('related')])] },
  ];
}
