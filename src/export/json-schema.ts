import { toSlug } from '../core/model/ids.ts';
import { DRAFT_07, type JsonSchema } from '../core/model/json-schema.ts';
import { selectTyped } from './select.ts';
import type { ExportTarget, Typed } from './target.ts';

// Their contents are records or parts of records, and not schemas.
const DATA_KEYWORDS = new Set(['const', 'enum', 'default', 'examples']);
const NAMING_KEYWORDS = new Set(['properties', 'patternProperties', 'definitions', 'dependencies', 'dependentSchemas']);

export const jsonSchema: ExportTarget<Typed> = {
  fileNameOf: ({ dataset }) => `${toSlug(dataset.id)}.json`,
  select: (catalog, references) => selectTyped(catalog, references, 'all'),
  render: (items) => JSON.stringify(items.length === 1 ? items[0]?.schema : bundle(items), null, 2),
};

/** One schema with a definition for each dataset. */
function bundle(items: readonly Typed[]): JsonSchema {
  const definitions = items.map(({ dataset: { id }, schema: { $schema, $id, ...schema } }) => {
    const step = encodeURIComponent(id.replaceAll('~', '~0').replaceAll('/', '~1'));
    return [id, movedTo(`#/definitions/${step}`, schema)];
  });
  const later = items.find(({ schema }) => schema.$schema?.includes('2019-09'));
  return { $schema: later?.schema.$schema ?? DRAFT_07, definitions: Object.fromEntries(definitions) };
}

/** A copy whose references hold when its root is at `pointer`. */
function movedTo(pointer: string, node: unknown, keysAreNames = false): unknown {
  if (Array.isArray(node)) return node.map((item) => movedTo(pointer, item));
  if (typeof node !== 'object' || node === null) return node;
  const entries = Object.entries(node).map(([key, value]) => {
    if (keysAreNames) return [key, movedTo(pointer, value)];
    if (key === '$ref' && typeof value === 'string') return [key, value.replace(/^#/, () => pointer)];
    return [key, DATA_KEYWORDS.has(key) ? value : movedTo(pointer, value, NAMING_KEYWORDS.has(key))];
  });
  return Object.fromEntries(entries);
}
