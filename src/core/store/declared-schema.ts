import { join } from 'node:path';
import { toSlug } from '../model/ids.ts';
import type { JsonSchema } from '../model/json-schema.ts';
import { SCHEMAS } from './layout.ts';
import { JsonFile } from './read-file.ts';

/** Where a generated layer keeps a dataset's JSON Schema, which refers to no other file. */
export function schemaFileOf(layer: string, id: string): string {
  return `${layer}/${SCHEMAS}/${toSlug(id)}.json`;
}

export function schemaText(schema: JsonSchema): string {
  return `${JSON.stringify(schema, null, 2)}\n`;
}

export function readSchemaFile(root: string, file: string): JsonSchema {
  const json = new JsonFile(join(root, file), 'Restore it from git, or generate it again.');
  if (typeof json.data !== 'object' || json.data === null) throw json.errorAt([], 'This is not a JSON Schema.');
  return json.data as JsonSchema;
}
