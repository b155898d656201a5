import { toSlug } from '../core/model/ids.ts';
import { DRAFT_07, type JsonSchema } from '../core/model/json-schema.ts';
import { selectTyped } from './select.ts';
import type { ExportTarget, Typed } from './target.ts';

// These keywords hold data and not schemas, so a "$ref" inside them is left alone.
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

/** A copy of a schema whose references still resolve once it is nested at `pointer`: `#/a` becomes `<pointer>/a`. */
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
