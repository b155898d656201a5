import { compareText } from '../../core/model/text.ts';
import type { Entity } from '../../core/resolve/entity.ts';

/** Lower comes first: by tier, then the untiered, then the deprecated. */
export function importance(entity: Entity): number {
  const tier = 'tier' in entity && entity.tier ? Number(entity.tier.slice(1)) : 4;
  return entity.deprecation ? 5 : tier;
}

export function byImportance<T extends Entity>(entities: readonly T[]): T[] {
  return entities.toSorted(
    (a, b) => importance(a) - importance(b) || compareText(a.name.toLowerCase(), b.name.toLowerCase()),
  );
}

/** How many queries in the imported query log read the entity. */
export function queriesOf(entity: Entity): number {
  return (entity.kind === 'dataset' && entity.usage?.queries) || 0;
}
