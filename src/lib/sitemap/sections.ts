import { CONSUMER_KINDS, KIND_INFO, type Kind } from '../../core/model/kinds.ts';
import { capitalize, wordsOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, inputsOf, isConsumer } from '../../core/resolve/entity.ts';
import { relatedTermsOf } from '../../core/resolve/term-relations.ts';
import { entityRoute, kindRoute } from '../../core/routes.ts';
import { byImportance } from './importance.ts';

/** A list of related entities on an entity's page. */
export interface Section {
  /** Its anchor, and the last part of `route`. */
  readonly name: string;
  readonly title: string;
  /** Where it is listed in full when it is too long for the entity's page. */
  readonly route: string;
  readonly entities: readonly Entity[];
}

/** A set's own page describes this many of its newest versions. */
export const RELEASES_SHOWN = 50;

const LISTED_RELATIONS = ['parent', 'container', 'domain', 'owner', 'tag', 'term', 'friendly', 'property'] as const;

export function sectionsOf(entity: Entity, catalog: Catalog): Section[] {
  const section = (name: string, title: string, entities: readonly Entity[]): Section => ({
    name,
    title,
    route: `${entityRoute(entity)}/${name}`,
    entities: byImportance(entities),
  });
  const filled = (sections: Section[]): Section[] => sections.filter(({ entities }) => entities.length > 0);

  if (isConsumer(entity)) {
    const { key, title } = KIND_INFO[entity.kind].reads;
    return [section(wordsOf(key).join('-'), title, catalog.getAll('dataset', inputsOf(entity)))];
  }
  switch (entity.kind) {
    case 'dataset':
      return [
        section('upstream', 'Upstream', catalog.getAll('dataset', entity.upstream)),
        section('downstream', 'Downstream', catalog.getAll('dataset', entity.downstream)),
        ...filled(
          CONSUMER_KINDS.map((kind) =>
            section(kindRoute(kind), KIND_INFO[kind].reads.readersTitle, catalog.consumersOf(entity, kind)),
          ),
        ),
      ];
    case 'versionSet': {
      const older = entity.versions.slice(0, -RELEASES_SHOWN).map(({ member }) => member);
      const entities = catalog.getAll(entity.memberKind, older.reverse());
      return filled([{ ...section('older-versions', 'Older versions', []), entities }]);
    }
  }

  const referrers = new Set(LISTED_RELATIONS.flatMap((relation) => catalog.referrers(entity, relation)));
  const relatedTerms = entity.kind === 'glossaryTerm' ? relatedTermsOf(entity, catalog) : [];
  return filled([
    section('members', 'Members', entity.kind === 'team' ? catalog.getAll('person', entity.members) : []),
    section('teams', 'Teams', catalog.referrers(entity, 'member')),
    ...Array.from(
      Map.groupBy(referrers, ({ kind }) => kind),
      ([kind, entities]) => section(kindRoute(kind), titleOf(kind, entity), entities),
    ),
    ...relatedTerms.map(({ name, title, terms }) => section(name, title, terms)),
  ]);
}

/** The heading over the entities of one kind that point at `target`. */
function titleOf(kind: Kind, target: Entity): string {
  const { plural } = KIND_INFO[kind];
  if (target.kind === 'team' || target.kind === 'person') return `Owned ${plural}`;
  if (target.kind === 'glossaryTerm' || target.kind === 'structuredProperty') return `Used by ${plural}`;
  return kind === 'domain' && target.kind === 'domain' ? 'Subdomains' : capitalize(plural);
}
