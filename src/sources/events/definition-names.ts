import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema, SubSchema } from '../../core/model/json-schema.ts';

const DEFINITIONS = '#/definitions/';
// As in "Page<structure-1873402-120-165>": from there on come a file's path, or its hash, and positions in it.
const POSITIONS = /[a-z]+-.*/s;

/**
 * Renames the generator's definitions to identifiers. Its own names hold positions in files, so the schema would change
 * with the working folder and with every added line. A copy of the root becomes `#`.
 */
export function withPlainNames({ $schema, definitions = {}, ...root }: JsonSchema, title: string): JsonSchema {
  const references = new Map<string, string>();
  const renamed = new Map<string, SubSchema>();

  function referenceTo(name: string): string {
    if (isDeepStrictEqual(definitions[name], root)) return '#';
    const known = references.get(name);
    if (known !== undefined) return known;
    const base =
      name
        .replace(POSITIONS, '')
        .match(/[A-Za-z0-9]+/g)
        ?.join('_') ?? 'Type';
    let plain = base;
    for (let copy = 2; renamed.has(plain); copy++) plain = `${base}_${copy}`;
    references.set(name, DEFINITIONS + plain);
    // The name is taken before the definition is read, as that may lead back here.
    renamed.set(plain, true).set(plain, rewrite(definitions[name] ?? true));
    return DEFINITIONS + plain;
  }

  function rewrite<Schema extends SubSchema>(schema: Schema): Schema {
    return JSON.parse(JSON.stringify(schema), (key, value: unknown) =>
      key === '$ref' && typeof value === 'string' && value.startsWith(DEFINITIONS)
        ? referenceTo(decodeURIComponent(value.slice(DEFINITIONS.length)))
        : value,
    ) as Schema;
  }

  const body = rewrite(root);
  return { $schema, title, ...body, definitions: renamed.size > 0 ? Object.fromEntries(renamed) : undefined };
}
