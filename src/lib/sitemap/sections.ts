import { CONSUMER_KINDS, KIND_INFO, type Kind } from '../../core/model/kinds.ts';
import { capitalize, wordsOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Consumer, type Entity, inputsOf, isConsumer } from '../../core/resolve/entity.ts';
import { partsOf } from '../../core/resolve/neighbours.ts';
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

  if (isConsumer(entity)) return consumerListsOf(entity, catalog).map((list) => section(...list));
  switch (entity.kind) {
    case 'dataset':
      return [
        section('upstream', 'Upstream', catalog.getAll('dataset', entity.upstream)),
        section('downstream', 'Downstream', catalog.getAll('dataset', entity.downstream)),
        ...filled([
          section('written-by', 'Jobs that write it', catalog.referrers(entity, 'outputs')),
          ...CONSUMER_KINDS.map((kind) =>
            section(kindRoute(kind), KIND_INFO[kind].reads.readersTitle, catalog.consumersOf(entity, kind)),
          ),
        ]),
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

type List = readonly [name: string, title: string, entities: readonly Entity[]];

/** What a consumer is built from, and then what is built from it. */
function consumerListsOf(consumer: Consumer, catalog: Catalog): List[] {
  const { key, title } = KIND_INFO[consumer.kind].reads;
  const parts = partsOf(consumer, catalog);
  const inputs = catalog.getAll('dataset', inputsOf(consumer));
  const byPlural = (prefix: string, words: string, entities: readonly Entity[]): List[] =>
    Array.from(Map.groupBy(entities, pluralOf), ([plural, group]) => [
      `${prefix}-${plural.toLowerCase().replaceAll(' ', '-')}`,
      `${capitalize(plural)} ${words}`,
      group,
    ]);

  const lists = byPlural('uses', consumer.kind === 'metric' ? 'that it is made of' : 'that it uses', parts);
  // An empty list says that nothing is known, which is not so when it has parts.
  if (inputs.length > 0 || parts.length === 0) lists.push([wordsOf(key).join('-'), title, inputs]);
  if (consumer.kind === 'job')
    lists.push(['outputs', 'Datasets that it writes', catalog.getAll('dataset', consumer.outputs)]);
  return [...lists, ...byPlural('used-by', 'that use it', catalog.referrers(consumer, 'uses'))];
}

/** Charts are of the kind `dashboard`, but a reader would not look for them under that word. */
function pluralOf(entity: Entity): string {
  const isChart = entity.kind === 'dashboard' && entity.subtype?.toLowerCase() === 'chart';
  return isChart ? 'charts' : KIND_INFO[entity.kind].plural;
}

/** The heading over the entities of one kind that point at `target`. */
function titleOf(kind: Kind, target: Entity): string {
  const { plural } = KIND_INFO[kind];
  if (target.kind === 'team' || target.kind === 'person') return `Owned ${plural}`;
  if (target.kind === 'glossaryTerm' || target.kind === 'structuredProperty') return `Used by ${plural}`;
  return kind === 'domain' && target.kind === 'domain' ? 'Subdomains' : capitalize(plural);
}
