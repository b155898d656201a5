import type { Kind } from '../model/kinds.ts';
import { type EntityKey, keyOf } from '../model/reference.ts';
import { type Entity, isAsset } from './entity.ts';

export function parentKindOf(kind: Kind): Kind {
  return kind === 'glossaryTerm' ? 'glossaryNode' : kind;
}

/** What holds an entity: its parent, or an asset's container. */
export function holderKeyOf(entity: Entity): EntityKey | undefined {
  const [kind, id] = isAsset(entity)
    ? (['container', entity.container] as const)
    : [parentKindOf(entity.kind), entity.parent];
  return id === undefined ? undefined : { kind, id };
}

export type Holding = readonly [holder: Entity, held: Entity];

/** Every parent and child pair, from the top down. Entities in or below a cycle of parents are left out. */
export function topDown(entities: readonly Entity[]): Holding[] {
  const byHolder = Map.groupBy(entities, (entity) => {
    const holder = holderKeyOf(entity);
    return holder && keyOf(holder);
  });
  const holdings: Holding[] = [];
  // This is a breadth-first queue, so a hierarchy of any depth needs no recursion.
  const reached = byHolder.get(undefined) ?? [];
  for (const holder of reached) {
    for (const held of byHolder.get(keyOf(holder)) ?? []) {
      holdings.push([holder, held]);
      reached.push(held);
    }
  }
  return holdings;
}
