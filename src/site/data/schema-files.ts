import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { schemaRoute } from '../../core/routes.ts';
import { readSchemaFile, schemaText } from '../../core/store/declared-schema.ts';
import type { SiteFile } from './site-files.ts';

/** The schema of each declared dataset. */
export function schemaFilesOf(catalog: Catalog): SiteFile[] {
  return catalog.all('dataset').flatMap(({ id }): SiteFile[] => {
    const file = declarationOf(catalog, id)?.schemaFile;
    return file ? [[schemaRoute(id), () => schemaText(readSchemaFile(catalog.stored.root, file))]] : [];
  });
}
