import { KIND_INFO } from '../../core/model/kinds.ts';
import type { Entity } from '../../core/resolve/entity.ts';

/** What sort of thing an entity is, such as "snowflake view", "ratio metric" or "team". */
export function labelOf(entity: Entity): string {
  const { platform, subtype } = entity as Partial<Entity<'container'>>;
  const { singular } = KIND_INFO[entity.kind];
  // A metric's subtype, such as "simple", is no noun.
  const needsNoun = subtype === undefined || (entity.kind === 'metric' && !subtype.toLowerCase().endsWith(singular));
  return [platform, subtype, needsNoun && singular].filter(Boolean).join(' ');
}
