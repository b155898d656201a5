import { KIND_INFO } from '../../core/model/kinds.ts';
import type { Entity } from '../../core/resolve/entity.ts';

/** What sort of thing an entity is, such as "snowflake view" or "team". */
export function labelOf(entity: Entity): string {
  const { platform, subtype } = entity as Partial<Entity<'container'>>;
  return [platform, subtype ?? KIND_INFO[entity.kind].singular].filter(Boolean).join(' ');
}
