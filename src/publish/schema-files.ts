import type { Catalog } from '../resolve/catalog.ts';
import { declarationOf } from '../resolve/declaration.ts';
import { schemaRoute } from '../sitemap/routes.ts';
import { readSchemaFile, schemaText } from '../store/schema-file.ts';
import type { SiteFile } from './site-files.ts';

/** The schema of each declared dataset. */
export function schemaFilesOf(catalog: Catalog): SiteFile[] {
  return catalog.all('dataset').flatMap(({ id }): SiteFile[] => {
    const file = declarationOf(catalog, id)?.schemaFile;
    return file ? [[schemaRoute(id), () => schemaText(readSchemaFile(catalog.stored.root, file))]] : [];
  });
}
