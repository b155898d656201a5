import { globSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { declaredSchema } from '../../src/core/resolve/declaration.ts';
import { loadCatalog } from '../../src/core/store/load.ts';
import { Validator } from '../../src/lib/json-schema/validator.ts';
import { readJsonSchemas } from '../../src/sources/json-schema/importer.ts';
import { runImport } from '../../src/sources/run-import.ts';
import { factsOf } from '../support/corpus.ts';
import { CORPUS, catalogOf } from '../support/project.ts';

const holding = (a, rest = {}) => JSON.stringify({ ...rest, properties: { a } }, null, 2);
const idsIn = (project) =>
  loadCatalog(project.path('catalog'))
    .entities.map(({ id }) => id)
    .sort();
const importInto = (project, paths, options) =>
  runImport(
    loadCatalog(project.path('catalog')),
    readJsonSchemas(
      paths.map((path) => (path.startsWith('/') ? path : project.path(path))),
      options,
    ),
  );

test('the command follows references to a YAML neighbour that was not named', () => {
  const project = catalogOf().write({
    'order.schema.json': `\uFEFF${holding({ $ref: 'parts.yaml#money' })}`,
    'parts.yaml': '$defs:\r\n  Money:\r\n    $anchor: money\r\n    type: [number, null]\r\n',
  });
  project.ok('import', 'json-schema', 'order.schema.json');
  expect(project.catalog().get('dataset', 'order').fields).toMatchObject([{ name: 'a', type: 'number' }]);
  expect(JSON.stringify(project.snapshot('catalog'))).not.toContain(project.dir);
});

test('a remote reference is found by $id, and is otherwise named with its line', () => {
  const $id = 'https://schemas.invalid/id';
  const project = catalogOf().write({ 'a.json': holding({ $ref: $id }), 'b.json': holding(true, { $id }) });
  expect(() => importInto(project, ['a.json'])).toThrow(`a.json:4:15  The $ref "${$id}" cannot be found.`);
  expect(importInto(project, ['*.json']).added).toBe(2);
});

test('imports add up, keep their ids and write the same bytes', () => {
  const project = catalogOf().write({
    'x/order.json': holding({ enum: [1, true], deprecated: true }),
    'y/order.json': holding(true),
    'y/v1.json': holding(true),
  });
  importInto(project, ['x']);
  importInto(project, ['y']);
  expect(idsIn(project)).toEqual(['order', 'y.order', 'y.v1']);
  for (const paths of [['x'], ['y'], ['y', 'x']]) expect(importInto(project, paths).wrote).toBe(false);
});

test('--dataset declares a crawled dataset, which later imports remember', () => {
  const project = catalogOf({ 'generated/crawl/datasets/orders.yaml': 'fields: [{name: a}]\n' }).write({
    'a.json': holding(true),
  });
  importInto(project, ['a.json'], { dataset: 'orders' });
  expect(importInto(project, ['a.json']).wrote).toBe(false);
  expect(declaredSchema(project.catalog(), 'orders').properties).toEqual({ a: true });
});

test.each([
  [{ type: 'number', minimum: 1, exclusiveMinimum: true }, 2, 1],
  [{ prefixItems: [{ type: 'string' }], items: false }, ['x'], ['x', 'y']],
])('%j keeps its meaning when stored', (a, good, bad) => {
  const project = catalogOf().write({ 'a.json': holding(a) });
  importInto(project, ['a.json']);
  const validator = new Validator(declaredSchema(project.catalog(), 'a'), 'a');
  expect([good, bad].map((value) => validator.errorsOf({ a: value }).length)).toEqual([0, 1]);
});

test.each([
  [holding({ type: 'text' }), 'a.json:4:15  "type" must be among'],
  [holding('string'), 'a.json:3:10  This is not a schema.'],
  [holding({ $ref: '#/$defs/Gone' }), '"#/$defs/Gone" cannot be found'],
  ['{"name": "Ada"}', 'This is not a JSON Schema.'],
])('a bad schema is refused: %#', (text, message) => {
  expect(() => importInto(catalogOf().write({ 'a.json': text }), ['a.json'])).toThrow(message);
});

test.skipIf(!CORPUS)('every schema of the corpus imports, alone and together', () => {
  const files = globSync('jsonschema/**/*.json', { cwd: CORPUS });
  for (const file of files) {
    const project = catalogOf();
    const needed = file.includes('SchemaDatasetFacet') ? ['jsonschema/openlineage'] : [];
    const { errors } = importInto(
      project,
      [file, ...needed].map((path) => join(CORPUS, path)),
    );
    expect(errors).toEqual([]);
    const schema = declaredSchema(project.catalog(), idsIn(project).at(-1));
    expect(Object.keys(schema.properties ?? {})).toHaveLength(factsOf(file).root_properties);
    expect(new Validator(schema, file).errorsOf(7)).not.toEqual([]);
  }
  expect(importInto(catalogOf(), [join(CORPUS, 'jsonschema')]).added).toBe(files.length);
});
