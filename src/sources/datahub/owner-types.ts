import { OWNER_TYPES } from '../../core/format/common.ts';
import type { OwnerTypeSpec } from '../../core/format/config.ts';
import { toId } from '../../core/model/ids.ts';
import { OWNERSHIP_TYPES, ownershipTypeUrn } from '../../lib/datahub/spellings.ts';
import { nameIn, typeOfUrn } from '../../lib/datahub/urns.ts';
import type { AspectStore } from './aspect-store.ts';
import { UNREADABLE_ID } from './specs/entities.ts';

/**
 * The custom ownership types that owners in `store` have and `declared` lacks. One that can get no readable id of its
 * own is passed over, and its owners keep its URN in `datahubType`.
 */
export function undeclaredOwnerTypes(store: AspectStore, declared: readonly OwnerTypeSpec[]): OwnerTypeSpec[] {
  const known = new Set([OWNERSHIP_TYPES.expert, ...declared.map(ownershipTypeUrn)]);
  const taken = new Set([...OWNER_TYPES, ...declared.map(({ id }) => id)]);
  const used = store
    .live()
    .flatMap(([, { ownership }]) => ownership?.owners?.flatMap(({ typeUrn }) => typeUrn ?? []) ?? []);
  return [...new Set(used)].flatMap((urn) => {
    const key = nameIn(urn);
    if (known.has(urn) || typeOfUrn(urn) !== 'ownershipType' || key.startsWith('__system__')) return [];
    const info = store.entities.get(urn)?.ownershipTypeInfo;
    const readable = UNREADABLE_ID.test(key) ? info?.name?.trim().toLowerCase().replace(/\s+/g, '_') : key;
    const id = readable && toId(readable);
    if (!id || taken.has(id)) return [];
    taken.add(id);
    return {
      id,
      name: info?.name === id ? undefined : info?.name,
      description: info?.description || undefined,
      // A URN with nothing beside it tells an export that DataHub has the definition.
      urn: info && ownershipTypeUrn({ id }) === urn ? undefined : urn,
    };
  });
}
