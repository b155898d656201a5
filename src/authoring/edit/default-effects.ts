import { isDeepStrictEqual } from 'node:util';
import { DEFAULT_KEYS } from '../../core/format/defaults.ts';
import type { EntityKey } from '../../core/model/reference.ts';
import { count, listOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { isAsset } from '../../core/resolve/entity.ts';

const MOST_NAMED = 5;

/**
 * Notes on the assets whose values come from another rule of `defaults`, or from none, after a move or a removal.
 * `idOf` gives an entity's new id.
 */
export function defaultEffects(
  before: Catalog,
  after: Catalog,
  idOf: (entity: EntityKey) => string = ({ id }) => id,
): string[] {
  const effects = before.entities.filter(isAsset).flatMap((asset) => {
    const now = after.get(asset.kind, idOf(asset));
    if (!now) return [];
    const keys = DEFAULT_KEYS.filter(
      (key) => asset.defaulted?.[key]?.rule !== now.defaulted?.[key]?.rule && !isDeepStrictEqual(asset[key], now[key]),
    );
    return keys.length > 0 ? { id: now.id, keys: listOf(keys) } : [];
  });
  return Array.from(
    Map.groupBy(effects, ({ keys }) => keys),
    ([keys, some]) => {
      const ids = some.map(({ id }) => id);
      return `"defaults" no longer gives the same ${keys} to ${count(ids.length, 'asset')}: ${listOf(ids, 'and', MOST_NAMED)}.`;
    },
  );
}
