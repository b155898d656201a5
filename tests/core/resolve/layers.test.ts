import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeSpecs } from '../../../src/core/resolve/layers.ts';
import { catalogOf } from '../../support/project.ts';
import { holds } from '../../support/seeded.ts';

test('people win over the generated layer, key by key and field by field', () => {
  const project = catalogOf({
    'tags/a.yaml': 'name: A',
    'generated/x/datasets/orders.yaml': `
platform: postgres
description: From the machine.
tags: [a]
customProperties: { kept: 1, replaced: 1 }
fields:
  - { name: id, type: integer, description: From the machine., values: { a: one } }
  - { name: items, type: array }
  - { name: "items[].sku", type: string }
  - { name: total, type: number }
`,
    'datasets/orders.yaml': `
description: From a person.
tags: []
customProperties: { replaced: 2 }
fields:
  - name: items
    fields: [{ name: sku, description: The article. }, { name: qty }]
  - { name: id, description: From a person., values: { b: two } }
`,
  });
  expect(project.problems()).toEqual([]);
  const orders = project.catalog().get('dataset', 'orders');
  expect(orders).toMatchObject({
    platform: 'postgres',
    description: 'From a person.',
    tags: [],
    customProperties: { kept: '1', replaced: '2' },
  });
  expect(orders.fields).toMatchObject([
    { name: 'id', type: 'integer', description: 'From a person.', values: { a: 'one', b: 'two' } },
    { name: 'items', type: 'array' },
    { name: 'items[].sku', type: 'string', description: 'The article.', parent: 'items' },
    { name: 'items[].qty', type: null },
    { name: 'total' },
  ]);
});

test('merging is associative, and the top layer always wins', () => {
  const word = fc.constantFrom('a', 'b', 'c');
  const spec = fc.record(
    { name: word, tags: fc.array(word), customProperties: fc.dictionary(word, word) },
    { requiredKeys: [] },
  );
  return holds(spec, spec, spec, (low, middle, top) => {
    const merged = mergeSpecs([low, middle, top]);
    expect(merged).toEqual(mergeSpecs([low, mergeSpecs([middle, top])]));
    expect(merged).toMatchObject(top);
  });
});

test('a reference may be an id, a kind:id or a URN, and may point at a later file', () => {
  const project = catalogOf({
    'datasets/a.yaml':
      'owners: [zed, { id: "urn:li:corpuser:yan", type: steward }]\nupstream: ["dataset:z", "urn:li:dataset:(urn:li:dataPlatform:s3,z,PROD)"]\ndeprecation: { replacement: z }',
    'datasets/z.yaml': 'platform: s3',
    'teams/zed.yaml': 'members: [yan]',
    'people/yan.yaml': 'name: Yan',
  });
  expect(project.problems()).toEqual([]);
  expect(project.catalog().all('dataset')).toMatchObject([
    {
      owners: [
        { kind: 'team', id: 'zed', type: 'technical' },
        { kind: 'person', id: 'yan', type: 'steward' },
      ],
      upstream: ['z'],
      deprecation: { replacement: 'dataset:z' },
    },
    { downstream: ['a'] },
  ]);
});

test("a schema's URN is the one that DataHub's connectors give it", () => {
  const catalog = catalogOf({
    'containers/db.yaml': 'name: test_db\nplatform: snowflake\nsubtype: database',
    'containers/s.yaml': 'name: test_schema\nsubtype: schema\nparent: db',
  }).catalog();
  expect(catalog.get('container', 's').urn).toBe('urn:li:container:94c696a054bab40b73e640a7f82e3b1c');
});

test('a copied field inherits its description down a chain, and a computed one does not', () => {
  const catalog = catalogOf({
    'datasets/c.yaml': 'fields: [{ name: x, description: The origin. }, { name: loop, upstream: [a#loop] }]',
    'datasets/b.yaml': 'fields: [{ name: y, upstream: [c#x] }, { name: sum, upstream: [c#x], computed: true }]',
    'datasets/a.yaml': 'fields: [{ name: z, upstream: [b#y] }, { name: loop, upstream: [c#loop] }]',
  }).catalog();
  expect(catalog.get('dataset', 'a').fields).toMatchObject([
    { description: 'The origin.', descriptionFrom: 'c#x' },
    { description: '' },
  ]);
  expect(catalog.get('dataset', 'b')).toMatchObject({ upstream: ['c'], fields: [{}, { description: '' }] });
});

test('every kind loads, with its URN', () => {
  const project = catalogOf({
    'datasets/d.yaml':
      'platform: s3\nterms: [revenue]\nproperties: { retention: 30 }\nraw: { table: t, column: c }\nfields: [{ name: a, friendly: AMOUNT }]',
    'models/m.yaml': 'platform: mlflow\nmetrics: { auc: 0.90 }\ntrainingData: [d]',
    'glossary/money.yaml': 'kind: glossaryNode\ncolor: "#112233"',
    'glossary/revenue.yaml': 'parent: money\nrelated: [revenue]',
    'properties/retention.yaml':
      'type: number\nallowedValues: [30, { value: 90, description: Long }]\nappliesTo: [dataset, field]',
    'forms/f.yaml':
      'prompts: [{ id: p, type: property, property: retention }]\nfilter: [{ all: [{ field: tier, values: [P0] }] }]',
    'version-sets/v.yaml': 'memberKind: mlModel\nversions: [{ member: m, label: 1.10 }]',
    'friendly-fields/AMOUNT.yaml': 'type: number\nrawNames: [amt]\ndescription: A sum.',
  });
  expect(project.problems()).toEqual([]);
  expect(project.catalog().entities.map(({ urn }) => urn)).toEqual([
    'urn:li:dataset:(urn:li:dataPlatform:s3,d,PROD)',
    'urn:li:dataset:(urn:li:dataPlatform:fieldbook,d.view,PROD)',
    'urn:li:mlModel:(urn:li:dataPlatform:mlflow,m,PROD)',
    'urn:li:glossaryTerm:revenue',
    'urn:li:glossaryNode:money',
    'urn:li:structuredProperty:retention',
    'urn:li:form:f',
    'urn:li:versionSet:(v,mlModel)',
    'urn:li:friendlyField:AMOUNT',
  ]);
});
