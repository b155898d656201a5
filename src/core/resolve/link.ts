import { keyOf } from '../model/reference.ts';
import { type Access, type Entity, isAsset, type Versioning } from './entity.ts';
import { topDown } from './hierarchy.ts';

/** Fills in what entities get from those that hold them, and from their version sets. */
export function linkGovernance(entities: readonly Entity[]): void {
  const passedDown = new Map<Entity, Access[]>();
  for (const [holder, held] of topDown(entities)) {
    if (holder.kind === 'glossaryNode') inheritOwners(holder, held);
    if (holder.kind === 'container' && holder.access?.length) {
      const roles = passedDown.get(holder) ?? holder.access.map((role) => withSource(role, holder));
      passedDown.set(holder, roles);
      inheritAccess(roles, held);
    }
  }
  linkVersions(entities);
}

function inheritOwners(node: Entity<'glossaryNode'>, held: Entity): void {
  if (held.owners.length > 0 || node.owners.length === 0) return;
  Object.assign(held, { owners: node.owners, ownersFrom: node.ownersFrom ?? keyOf(node) });
}

function withSource(role: Access, container: Entity): Access {
  return role.from === undefined ? { ...role, from: keyOf(container) } : role;
}

function inheritAccess(inherited: Access[], held: Entity): void {
  const own = (held.kind === 'container' && held.access) || [];
  const restated = new Set(own.map(({ role }) => role));
  const access = own.length === 0 ? inherited : own.concat(inherited.filter(({ role }) => !restated.has(role)));
  Object.assign(held, { access });
}

function linkVersions(entities: readonly Entity[]): void {
  const places = new Map<string, Versioning>();
  for (const set of entities.filter((entity) => entity.kind === 'versionSet')) {
    for (const { member, label, aliases } of set.versions) {
      const key = keyOf({ kind: set.memberKind, id: member });
      if (!places.has(key)) places.set(key, { set: set.id, label, aliases, latest: member === set.latest });
    }
  }
  for (const asset of places.size > 0 ? entities.filter(isAsset) : []) {
    const versioning = places.get(keyOf(asset));
    if (versioning) Object.assign(asset, { versioning });
  }
}
