import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { FEED_ROUTE, schemaRoute } from '../../core/routes.ts';
import { readSchemaFile, schemaText } from '../../core/store/declared-schema.ts';
import { apiFilesOf } from './api.ts';
import type { SiteFile } from './context.ts';
import { atomFeed } from './feed.ts';
import { graphFilesOf } from './graph-files.ts';
import { llmsText } from './llms.ts';
import type { Site } from './site.ts';

export function siteFilesOf(site: Site): SiteFile[] {
  return [
    ...schemaFilesOf(site.catalog),
    ...graphFilesOf(site),
    ...apiFilesOf(site),
    ...(site.brand.logo ? [site.brand.logo] : []),
    [FEED_ROUTE, () => atomFeed(site)],
    ['llms.txt', () => llmsText(site)],
  ];
}

/** The schema of each declared dataset. */
function schemaFilesOf(catalog: Catalog): SiteFile[] {
  return catalog.all('dataset').flatMap(({ id }): SiteFile[] => {
    const file = declarationOf(catalog, id)?.schemaFile;
    return file ? [[schemaRoute(id), () => schemaText(readSchemaFile(catalog.stored.root, file))]] : [];
  });
}
