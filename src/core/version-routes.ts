import { toSlug } from './model/ids.ts';
import type { EntityKey } from './model/reference.ts';
import type { Catalog } from './resolve/catalog.ts';
import { entityRoute } from './routes.ts';

export function latestRoute(set: EntityKey): string {
  return `${entityRoute(set)}/latest`;
}

export function aliasRoute(set: EntityKey, alias: string): string {
  return `${entityRoute(set)}/aliases/${toSlug(alias)}`;
}

/** The addresses that follow a set's latest version and its aliases, each with the member that it now shows. */
export function* movingRoutes(catalog: Catalog): Generator<readonly [route: string, member: EntityKey]> {
  for (const set of catalog.all('versionSet')) {
    for (const { member: id, aliases } of set.versions) {
      const member = { kind: set.memberKind, id };
      if (id === set.latest) yield [latestRoute(set), member];
      for (const alias of aliases) yield [aliasRoute(set, alias), member];
    }
  }
}
