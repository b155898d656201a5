import type { JsonSchema } from '../model/json-schema.ts';
import { readSchemaFile, schemaFileOf } from '../store/declared-schema.ts';
import type { EntityFile } from '../store/entity-file.ts';
import type { Catalog } from './catalog.ts';

/** What a type or an imported schema says that a dataset's records look like. */
export interface Declaration {
  /** The generated dataset file, which lists the schema's fields. */
  readonly file: EntityFile<'dataset'>;
  /** Relative to the catalog folder. */
  readonly schemaFile: string;
}

export function declarationOf(catalog: Catalog, id: string): Declaration | undefined {
  const file = catalog
    .layersOf({ kind: 'dataset', id })
    ?.files.findLast(({ layer }) => catalog.stored.schemas.has(schemaFileOf(layer, id)));
  return file && { file, schemaFile: schemaFileOf(file.layer, id) };
}

export function declaredSchema(catalog: Catalog, id: string): JsonSchema | undefined {
  const declaration = declarationOf(catalog, id);
  return declaration && readSchemaFile(catalog.stored.root, declaration.schemaFile);
}
