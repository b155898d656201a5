import { posix } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import type { EntityKey } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { entityRoute, fieldAnchor, HEADING_PREFIX } from '../../core/routes.ts';
import { type HealthReport, healthReportOf } from './health.ts';
import { type Indexes, indexesOf, type Page, pagesOf } from './pages.ts';

const FIXED_ROUTES = new Set(['', 'browse', 'search', 'changes', 'review', 'todo']);

/** Which pages a catalog's site has, and their addresses. */
export class Sitemap {
  readonly catalog: Catalog;
  readonly base: string;
  readonly indexes: Indexes;
  readonly health: HealthReport;
  readonly pages: ReadonlyMap<string, Page>;

  constructor(catalog: Catalog, base: string) {
    this.catalog = catalog;
    this.base = base;
    this.indexes = indexesOf(catalog);
    this.health = healthReportOf(catalog);
    this.pages = pagesOf(catalog, this.indexes, this.health);
  }

  url(route: string): string {
    return route === '' ? this.base : `${this.base}${route}/`;
  }

  href(entity: EntityKey, field?: string): string {
    return this.url(entityRoute(entity)) + (field === undefined ? '' : `#${fieldAnchor(field)}`);
  }

  /** The address of a link such as `/datasets/orders/`, when the site has that page. */
  internalUrl(link: string): string | undefined {
    const [, route, suffix = ''] = /^\/([^?#]*?)\/?([?#].*)?$/.exec(link) ?? [];
    return route !== undefined && (FIXED_ROUTES.has(route) || this.pages.has(route))
      ? this.url(route) + suffix
      : undefined;
  }

  /** Like `internalUrl`, for a link in the file `from`. It may also lead to a heading or to another entity's file. */
  docsUrl(link: string, from: string): string | undefined {
    if (link.startsWith('/')) return this.internalUrl(link);
    const [path = '', heading] = link.split('#');
    const anchor = heading === undefined ? '' : `#${heading.startsWith('field-') ? '' : HEADING_PREFIX}${heading}`;
    if (path === '') return anchor || undefined;
    const target = this.catalog.describedIn(posix.join(posix.dirname(from), percentDecode(path)));
    return target && this.href(target) + anchor;
  }
}
