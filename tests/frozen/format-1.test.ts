import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { validate } from '../../src/checks/validate.ts';
import { KINDS } from '../../src/core/model/kinds.ts';
import { formatSchema } from '../../src/core/store/format-schemas.ts';
import { documentsOf, FROZEN, FROZEN_NAMES, frozenCatalog, mapValues } from '../support/frozen.ts';
import { Project } from '../support/project.ts';

test.each(FROZEN_NAMES)('the frozen catalog %s opens whole, and resolves as it did, apart from added keys', (name) => {
  const catalog = frozenCatalog(name);
  expect(catalog.stored.findings).toEqual([]);
  expect(validate(catalog).filter(({ severity }) => severity === 'error')).toEqual([]);
  const listed = new Project().json('list', '--catalog', catalog.stored.root);
  expect(listed).toMatchObject(JSON.parse(readFileSync(join(FROZEN, name, 'resolved.json'), 'utf8')));
});

test('together they use every kind and every key', () => {
  // A nested type is the same in each kind's schema, so it is known by its keys.
  const identity = (schema) => Object.keys(schema.properties).join();
  const used = new Set();
  for (const [name, { data }] of FROZEN_NAMES.flatMap((folder) => documentsOf(frozenCatalog(folder)))) {
    mapValues(name, data, (value, _, key, holder) => {
      if (holder) used.add(`${key} of ${identity(holder)}`);
      return value;
    });
  }
  const unused = [...KINDS, 'catalog', 'profile', 'usage', 'review']
    .flatMap((name) => [formatSchema(name).root, ...Object.values(formatSchema(name).root.definitions)])
    .filter((schema) => schema.properties)
    .flatMap((schema) => Object.keys(schema.properties).map((key) => `${key} of ${identity(schema)}`))
    .filter((key) => !used.has(key));
  expect(unused).toEqual([]);
  expect(frozenCatalog().stored.removed.size).toBe(1);
});
