import type { Kind } from '../../core/model/kinds.ts';
import { HEALTH_ROUTE, kindRoute } from '../../core/routes.ts';
import type { Site } from './site.ts';

interface Destination {
  readonly route: string;
  readonly title: string;
}

/** The links at the top of every page. Those for features that the catalog does not use are left out. */
export function navigationOf({ catalog, reviews }: Site): Destination[] {
  const has = (kind: Kind): boolean => catalog.all(kind).length > 0;
  const links: [route: string, title: string, isUseful: boolean][] = [
    [kindRoute('dataset'), 'Datasets', has('dataset')],
    [kindRoute('metric'), 'Metrics', has('metric')],
    [kindRoute('dashboard'), 'Dashboards', has('dashboard')],
    [kindRoute('glossaryTerm'), 'Glossary', has('glossaryTerm')],
    ['browse', 'Browse', true],
    [HEALTH_ROUTE, 'Health', true],
    ['todo', 'To do', has('form')],
    ['review', 'Review', reviews.isUsed],
    ['changes', 'Changes', true],
  ];
  return links.filter(([, , isUseful]) => isUseful).map(([route, title]) => ({ route, title }));
}

/** A link to a part of a page. Its title is HTML. */
interface OutlineEntry {
  readonly id: string;
  readonly title: string;
}

// Text from the catalog is escaped, so only a page's own markup can match.
const TITLED_SECTION = /<section [^>]*?\bid="([\w-]+)"[^>]*>\s*(?:<header[^>]*>\s*)?<h2[^>]*>([^<]+)/g;

/** Lists the sections in rendered HTML. Each component decides whether it appears, so they are not known beforehand. */
export function outlineOf(html: string): OutlineEntry[] {
  return Array.from(html.matchAll(TITLED_SECTION), ([, id = '', title = '']) => ({ id, title: title.trim() }));
}
