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

/** Each entity that has a holder, after that holder. A cycle of parents and all below it are left out. */
export function topDown(entities: readonly Entity[]): Holding[] {
  const byHolder = Map.groupBy(entities, (entity) => {
    const holder = holderKeyOf(entity);
    return holder && keyOf(holder);
  });
  const holdings: Holding[] = [];
  // The list grows while it is read, which follows chains of any length.
  const reached = byHolder.get(undefined) ?? [];
  for (const holder of reached) {
    for (const held of byHolder.get(keyOf(holder)) ?? []) {
      holdings.push([holder, held]);
      reached.push(held);
    }
  }
  return holdings;
}
