import { type EntityKey, keyOf } from '../../core/model/reference.ts';
import { relationsOf } from '../../core/resolve/catalog.ts';
import { type Entity, isAsset } from '../../core/resolve/entity.ts';
import { healthOf } from '../../core/resolve/health.ts';
import { entityRoute } from '../../core/routes.ts';
import type { SiteFile } from './context.ts';
import type { Site } from './site.ts';

// These shapes are public: keys may be added but never changed.

interface Summary extends EntityKey {
  readonly urn: string;
  readonly name: string;
  /** Its page and its JSON, as paths on the site's host. */
  readonly page: string;
  readonly json: string;
}

interface Relationship extends Summary {
  readonly type: string;
  readonly direction: 'outgoing' | 'incoming';
}

type Edge = readonly [type: string, direction: Relationship['direction'], other: Entity];

export const API_INDEX = 'api/index.json';

export function apiRoute(entity: EntityKey): string {
  return `api/${entityRoute(entity)}.json`;
}

/** The site's static JSON API: an index, a look-up by URN, and a file for each entity. */
export function apiFilesOf(site: Site): SiteFile[] {
  const { entities } = site.catalog;
  const summaryOf = (entity: Entity): Summary => {
    const { kind, id, urn, name } = entity;
    return { kind, id, urn, name, page: site.href(entity), json: site.base + apiRoute(entity) };
  };
  let edges: ReadonlyMap<Entity, readonly Edge[]> | undefined;
  function detailOf(entity: Entity): object {
    edges ??= edgesOf(site);
    const relationships = (edges.get(entity) ?? []).map(
      ([type, direction, other]): Relationship => ({ type, direction, ...summaryOf(other) }),
    );
    return { ...entity, health: healthOf(site.catalog, entity), page: site.href(entity), relationships };
  }
  return [
    [API_INDEX, () => JSON.stringify({ title: site.title, entities: entities.map(summaryOf) })],
    [
      'api/urns.json',
      () => JSON.stringify(Object.fromEntries(entities.map((entity) => [entity.urn, summaryOf(entity).json]))),
    ],
    ...entities.map((entity): SiteFile => [apiRoute(entity), () => JSON.stringify(detailOf(entity))]),
  ];
}

function edgesOf({ catalog }: Site): Map<Entity, Edge[]> {
  const edges = new Map(catalog.entities.map((entity): [Entity, Edge[]] => [entity, []]));
  for (const entity of catalog.entities) {
    const targets = new Map(Array.from(targetsOf(entity), (target) => [`${target[0]} ${keyOf(target[1])}`, target]));
    for (const [type, { kind, id }] of targets.values()) {
      const other = catalog.get(kind, id);
      if (!other) continue;
      edges.get(entity)?.push([type, 'outgoing', other]);
      edges.get(other)?.push([type, 'incoming', entity]);
    }
  }
  return edges;
}

function* targetsOf(entity: Entity): Generator<readonly [string, EntityKey]> {
  // The type `upstream` joins only datasets, and programs rely on that.
  for (const [type, target] of relationsOf(entity)) yield [type === 'upstream' ? 'reads' : type, target];
  if (entity.kind === 'dataset') for (const id of entity.upstream) yield ['upstream', { kind: 'dataset', id }];
  if (isAsset(entity) && entity.versioning) yield ['versionSet', { kind: 'versionSet', id: entity.versioning.set }];
}
