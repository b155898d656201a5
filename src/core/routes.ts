import { UsageError } from './model/errors.ts';
import { toSlug } from './model/ids.ts';
import { KIND_INFO, type Kind } from './model/kinds.ts';
import type { EntityKey } from './model/reference.ts';
import { quote } from './model/text.ts';
import type { Catalog } from './resolve/catalog.ts';

// A route is a page's path below the base path, without outer slashes. Routes are public: see docs/site.md.

export const HEALTH_ROUTE = 'health';
export const FEED_ROUTE = 'changes.xml';
/** Keeps the id of a heading in long-form docs apart from the ids of the page around it. */
export const HEADING_PREFIX = 'docs-';

export function kindRoute(kind: Kind): string {
  return kind === 'glossaryNode' ? 'glossary-nodes' : KIND_INFO[kind].folder;
}

export function entityRoute({ kind, id }: EntityKey): string {
  return `${kindRoute(kind)}/${toSlug(id)}`;
}

/** The route of a dataset's JSON Schema, which is a file and not a page. */
export function schemaRoute(id: string): string {
  return `schemas/${toSlug(id)}.json`;
}

/** A file that only the site's own scripts read, and so not a public route. */
export function graphRoute(id: string): string {
  return `assets/lineage/${toSlug(id)}.json`;
}

export function facetRoute(facet: 'platform' | 'tier', value: string): string {
  return `browse/${facet}/${toSlug(value)}`;
}

export function pageRoute(route: string, page: number): string {
  return page === 1 ? route : `${route}/page/${page}`;
}

export function fieldAnchor(path: string): string {
  return `field-${toSlug(path)}`;
}

/** A base path with a slash at each end and its segments percent-encoded. */
export function normalizeBasePath(given: string): string {
  const segments = given.split('/').filter(Boolean);
  if (/[?#\\\p{Cc}]|:\/\//u.test(given) || segments.some((segment) => /^(\.|%2e){1,2}$/i.test(segment))) {
    throw new UsageError(
      `${quote(given)} is not a base path. Give only the path of the site's address, such as /team/catalog/.`,
    );
  }
  const path = segments.map((segment) => `${segment}/`).join('');
  return `/${encodeURI(path).replace(/%25([0-9a-f]{2})/gi, '%$1')}`;
}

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
