import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Catalog } from '../../src/core/resolve/catalog.ts';
import { formatSchema } from '../../src/core/store/format-schemas.ts';
import { loadCatalog } from '../../src/core/store/load.ts';
import { CHECKOUT } from './project.ts';

export const FROZEN = join(CHECKOUT, 'tests/frozen');

export const FROZEN_NAMES = readdirSync(FROZEN).filter((name) => existsSync(join(FROZEN, name, 'catalog')));

export const frozenCatalog = (name = 'format-1') => new Catalog(loadCatalog(join(FROZEN, name, 'catalog')));

/** Each YAML document of a catalog, with the name of its schema. */
export function documentsOf({ stored }) {
  return [
    ['catalog', stored.config],
    ...stored.entities.map(({ kind, document }) => [kind, document]),
    ...[...stored.profiles.values()].map((document) => ['profile', document]),
    ...[...stored.usage.values()].map((document) => ['usage', document]),
    ...stored.reviews.map((document) => ['review', document]),
  ];
}

/** A copy of `data` in which each value is what `visit(value, schema, key, holder's schema)` gives. */
export function mapValues(name, data, visit) {
  const format = formatSchema(name);
  function walk(value, declared, key, holder) {
    const type = Array.isArray(value) ? 'array' : typeof value === 'object' ? 'object' : undefined;
    const choices = declared ? format.choices(declared) : [];
    const schema =
      choices.find((choice) => (type ? choice.type === type : !['array', 'object'].includes(choice.type))) ?? {};
    if (type === 'array')
      return visit(
        value.map((item) => walk(item, schema.items, key, holder)),
        schema,
        key,
        holder,
      );
    if (!type) return visit(value, schema, key, holder);
    const entries = Object.entries(value).map(([inner, item]) => [
      inner,
      schema.properties
        ? walk(item, schema.properties[inner], inner, schema)
        : walk(item, schema.additionalProperties, key, holder),
    ]);
    return visit(Object.fromEntries(entries), schema, key, holder);
  }
  return walk(data, format.root);
}
