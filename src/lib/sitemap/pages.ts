import { KIND_INFO, KINDS } from '../../core/model/kinds.ts';
import { capitalize, compareText } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, isAsset } from '../../core/resolve/entity.ts';
import { entityRoute, facetRoute, HEALTH_ROUTE, kindRoute, movingRoutes, pageRoute } from '../../core/routes.ts';
import type { HealthFigure, HealthReport, HealthRow } from './health.ts';
import { byImportance } from './importance.ts';
import { type Section, sectionsOf } from './sections.ts';

/** No page lists more entities than this in one list, however large the catalog. */
export const PAGE_SIZE = 50;

export interface Listing {
  readonly route: string;
  readonly title: string;
  readonly entities: readonly Entity[];
  /** The entity whose section this is. */
  readonly of?: Entity;
}

export interface EntityPage {
  readonly view: 'entity';
  readonly entity: Entity;
  readonly sections: readonly Section[];
}

/** A page's place among those that share one list. */
export interface Paged {
  readonly number: number;
  readonly total: number;
}

export interface ListingPage extends Paged {
  readonly view: 'listing';
  readonly listing: Listing;
  readonly entities: readonly Entity[];
}

export interface HealthPage extends Paged {
  readonly view: 'health';
  readonly teams: readonly HealthRow[];
}

/** What to fix to raise one figure of the health page. It lists only the most important. */
export interface GapsPage {
  readonly view: 'gaps';
  readonly figure: HealthFigure;
}

export type Page = EntityPage | ListingPage | HealthPage | GapsPage;

/** The listings by kind, platform and tier, which have no entity page of their own. */
export interface Indexes {
  readonly kinds: readonly Listing[];
  readonly platforms: readonly Listing[];
  readonly tiers: readonly Listing[];
}

export function indexesOf(catalog: Catalog): Indexes {
  const assets = byImportance(catalog.entities.filter(isAsset));
  const facet = (name: 'platform' | 'tier'): Listing[] =>
    // "Snowflake" and "snowflake" are one platform, and would be one folder on a case-insensitive file system.
    Array.from(Map.groupBy(assets, (asset) => (name === 'platform' ? asset.platform?.toLowerCase() : asset.tier)))
      .flatMap(([value, entities]) => (value ? [{ route: facetRoute(name, value), title: value, entities }] : []))
      .sort((a, b) => compareText(a.title, b.title));
  return {
    kinds: KINDS.map((kind) => ({
      route: kindRoute(kind),
      title: capitalize(KIND_INFO[kind].plural),
      entities: byImportance(catalog.all(kind)),
    })),
    platforms: facet('platform'),
    tiers: facet('tier'),
  };
}

/** Every page that depends on the catalog's contents, by route. */
export function pagesOf(catalog: Catalog, indexes: Indexes, health: HealthReport): Map<string, Page> {
  const pages = new Map<string, Page>();
  function paginate<T>(route: string, items: readonly T[], pageOf: (items: T[], paged: Paged) => Page): void {
    const total = Math.max(1, Math.ceil(items.length / PAGE_SIZE));
    for (let number = 1; number <= total; number++) {
      const own = items.slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE);
      pages.set(pageRoute(route, number), pageOf(own, { number, total }));
    }
  }
  const list = (listing: Listing): void =>
    paginate(listing.route, listing.entities, (entities, paged) => ({ view: 'listing', listing, entities, ...paged }));

  for (const listing of [...indexes.kinds, ...indexes.platforms, ...indexes.tiers]) list(listing);
  for (const entity of catalog.entities) {
    const sections = sectionsOf(entity, catalog);
    pages.set(entityRoute(entity), { view: 'entity', entity, sections });
    for (const section of sections) if (section.entities.length > PAGE_SIZE) list({ ...section, of: entity });
  }
  for (const [route, member] of movingRoutes(catalog)) pages.set(route, pages.get(entityRoute(member)) as Page);
  paginate(HEALTH_ROUTE, health.teams, (teams, paged) => ({ view: 'health', teams, ...paged }));
  for (const figure of [...health.overall, ...[...health.tiers, ...health.teams].flatMap(({ figures }) => figures)]) {
    if (figure.gaps.length > 0) pages.set(figure.route, { view: 'gaps', figure });
  }
  return pages;
}
