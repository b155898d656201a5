import { toId } from '../model/ids.ts';
import type { EntityKey } from '../model/reference.ts';
import { type Entity, isAsset, TERM_RELATIONS, type TermRelation } from './entity.ts';
import { holderKeyOf } from './hierarchy.ts';

/** The ways in which one entity points at another. The catalog indexes each of them backwards. */
export type Relation =
  | 'owner'
  | 'tag'
  | 'term'
  | 'domain'
  | 'parent'
  | 'container'
  | 'member'
  | 'friendly'
  | 'property'
  | 'trainingData'
  | TermRelation;

export function* relationsOf(entity: Entity): Generator<readonly [Relation, EntityKey]> {
  for (const owner of entity.owners) yield ['owner', owner];
  for (const labelled of entity.kind === 'dataset' ? [entity, ...entity.fields] : [entity]) {
    for (const id of labelled.tags) yield ['tag', { kind: 'tag', id }];
    for (const id of labelled.terms) yield ['term', { kind: 'glossaryTerm', id }];
    for (const id in labelled.properties) yield ['property', { kind: 'structuredProperty', id }];
  }
  for (const { friendly } of entity.kind === 'dataset' ? entity.fields : []) {
    if (friendly) yield ['friendly', { kind: 'friendlyField', id: toId(friendly) }];
  }
  if (entity.domain !== undefined) yield ['domain', { kind: 'domain', id: entity.domain }];
  const holder = holderKeyOf(entity);
  if (holder) yield [isAsset(entity) ? 'container' : 'parent', holder];
  if (entity.kind === 'mlModel') for (const id of entity.trainingData) yield ['trainingData', { kind: 'dataset', id }];
  if (entity.kind === 'glossaryTerm') {
    for (const relation of TERM_RELATIONS)
      for (const id of entity[relation]) yield [relation, { kind: entity.kind, id }];
  }
  if (entity.kind === 'team') for (const id of entity.members) yield ['member', { kind: 'person', id }];
}
