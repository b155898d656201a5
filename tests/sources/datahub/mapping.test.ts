import { describe, expect, test } from 'vitest';
import { formStatuses } from '../../../src/core/resolve/forms/status.ts';
import { readFieldPath } from '../../../src/lib/datahub/fields.ts';
import { catalogOf } from '../../support/project.ts';
import { aspectsIn, column, errorsIn, exported, imported, importInto, mcp, schemaOf, table } from './support.ts';

const fieldsOf = (catalog, id) =>
  Object.fromEntries(catalog.get('dataset', id).fields.map((field) => [field.name, field]));
const typed = (fieldPath, type) => ({ fieldPath, type: { type: { [`com.linkedin.schema.${type}Type`]: {} } } });

describe('schemas', () => {
  test.each([
    ['[version=2.0].[type=Order].[type=array].[type=Line].lines.[type=long].qty', 'lines[].qty'],
    ['[version=2.0].[type=struct].[type=map].[type=array].[type=a.b.C].m.[type=int].n', 'm.*[].n'],
    ['[version=2.0].[key=True].[type=string]', 'key'],
    ['[version=2.0].[type=R].[type=union].[type=A].u.[type=int].x', 'u.x'],
    ['count(*)', '"count(*)"'],
    ['No.', '"No."'],
  ])('%s is the field %s', (fieldPath, name) => {
    expect(readFieldPath(fieldPath)).toBe(name);
  });

  test("a union's members are one field, a v1 path steps into arrays, and edits win by either spelling", () => {
    const { catalog } = imported([
      schemaOf('t', [
        typed('[version=2.0].[type=union].u', 'Union'),
        typed('[version=2.0].[type=union].[type=int].u', 'Number'),
        typed('lines', 'Array'),
        { ...typed('lines.qty', 'Number'), nativeDataType: 'BIGINT', description: 'From the connector.' },
      ]),
      mcp(table('t'), 'editableSchemaMetadata', {
        editableSchemaFieldInfo: [
          { fieldPath: 'u', globalTags: { tags: [{ tag: 'urn:li:tag:a:b' }] } },
          { fieldPath: '[version=2.0].[type=array].lines.[type=long].qty', description: 'Edited.' },
        ],
      }),
    ]);
    expect(catalog.get('dataset', 't').fields).toMatchObject([
      { name: 'u', type: 'mixed', tags: ['a_b'] },
      { name: 'lines', type: 'array' },
      { name: 'lines[].qty', type: 'integer', description: 'Edited.' },
    ]);
    expect(catalog.get('tag', 'a_b')).toMatchObject({ urn: 'urn:li:tag:a:b', name: 'a:b' });
  });

  test('column lineage and foreign keys become upstream, computed and references', () => {
    const edge = (to, from, transformOperation) => ({
      downstreams: [column('b', to)],
      upstreams: [column('a', from)],
      transformOperation,
    });
    const { catalog, notes } = imported([
      schemaOf('a', [{ fieldPath: 'ID', description: 'The key.' }]),
      schemaOf('b', ['id', 'renamed', 'sum', 'unsaid'], {
        primaryKeys: ['id'],
        foreignKeys: [{ sourceFields: [column('b', 'id')], foreignFields: [column('a', 'ID')] }],
      }),
      mcp(table('b'), 'upstreamLineage', {
        upstreams: [{ dataset: table('elsewhere') }],
        fineGrainedLineages: [
          edge('id', 'id'),
          edge('renamed', 'id', 'COPY: x'),
          edge('sum', 'id', 'SQL: SUM(id)'),
          edge('unsaid', 'id'),
          edge('id', 'gone'),
        ],
      }),
    ]);
    expect(fieldsOf(catalog, 'b')).toMatchObject({
      id: { upstream: ['a#ID'], references: 'a#ID', primaryKey: true, description: 'The key.' },
      renamed: { description: 'The key.' },
      sum: { upstream: ['a#ID'], computed: true, description: '' },
      unsaid: { computed: true },
    });
    expect(notes).toContain('references to datasets that are missing or deleted (1): postgres:b → postgres:elsewhere');
    expect(notes).toContain('lineage to fields that are missing (1): postgres:a#gone');
  });

  test('a dataset takes its fields from an .avsc file, and adds notes to them', () => {
    const line = {
      type: 'record',
      name: 'Line',
      fields: [{ name: 'parts', type: { type: 'array', items: 'shop.Line' } }],
    };
    const fields = [
      { name: 'at', type: ['null', { type: 'long', logicalType: 'timestamp-millis' }], doc: 'When.' },
      { name: 'state', type: { type: 'enum', name: 'State', symbols: ['NEW', 'OLD'] } },
      { name: 'lines', type: { type: 'map', values: line } },
      { name: 'either', type: ['int', 'string'] },
    ];
    const project = catalogOf().write({ 'order.avsc': JSON.stringify({ type: 'record', name: 'Order', fields }) });
    importInto(
      project,
      'id: o\nplatform: kafka\nschema:\n  file: some/where/order.avsc\n  fields: [{ id: lines.parts, description: Parts., structured_properties: { days: 30 } }]',
    );
    expect(project.catalog().get('dataset', 'o').fields).toMatchObject([
      { name: 'at', type: 'timestamp', nullable: true, description: 'When.' },
      { name: 'state', type: 'string', enum: ['NEW', 'OLD'] },
      { name: 'lines', type: 'map' },
      { name: 'lines.*.parts', type: 'array', recursive: true, description: 'Parts.', properties: { days: '30' } },
      { name: 'either', type: 'mixed' },
    ]);
  });
});

test("every spelling of a proposal is read: text payloads, key aspects, and Avro's tagged unions", () => {
  const value = (json) => ({ contentType: 'application/json', value: JSON.stringify(json) });
  const { catalog } = imported([
    { ...mcp(table('a'), 'datasetProperties'), aspect: value({ description: 'A.' }) },
    {
      entityType: 'dataset',
      entityKeyAspect: value({ platform: 'urn:li:dataPlatform:postgres', name: 'b', origin: 'PROD' }),
      aspectName: 'status',
      aspect: value({}),
    },
    {
      proposedSnapshot: {
        'com.linkedin.pegasus2avro.metadata.snapshot.DatasetSnapshot': {
          urn: table('c'),
          aspects: [
            {
              'com.linkedin.pegasus2avro.dataset.DatasetProperties': {
                description: { string: 'C.' },
                name: null,
                customProperties: { string: 'kept' },
              },
            },
          ],
        },
      },
    },
  ]);
  expect(catalog.all('dataset')).toMatchObject([
    { description: 'A.' },
    { urn: table('b') },
    { description: 'C.', customProperties: { string: 'kept' } },
  ]);
});

test('sample values and credentials are named, and not written', () => {
  const { project, notes } = imported([
    mcp(table('a'), 'datasetProfile', { fieldProfiles: [{ sampleValues: ['secret-1'] }] }),
    mcp('urn:li:corpuser:sam', 'corpUserCredentials', { hashedPassword: 'secret-2' }),
    mcp('urn:li:corpuser:sam', 'corpUserEditableInfo', { phone: 'secret-3' }),
    mcp('urn:li:notebook:(querybook,7)', 'notebookInfo', { title: 'secret-4' }),
  ]);
  expect(JSON.stringify(project.snapshot('catalog'))).not.toContain('secret');
  for (const name of [
    'datasetProfile of dataset entities (1): postgres:a',
    'corpUserCredentials',
    'corpUserEditableInfo.phone',
    'notebook entities (1)',
  ])
    expect(notes).toContain(name);
});

test('what DataHub takes and the rules do not is dropped and named, so the result validates', () => {
  const [a, b] = ['urn:li:domain:a', 'urn:li:domain:b'];
  const version = { versionSet: 'urn:li:versionSet:(s,dataset)', version: { versionTag: '1' }, sortId: '1' };
  const { project, catalog, notes } = imported([
    mcp(a, 'domainProperties', { name: 'A', parentDomain: b }),
    mcp(b, 'domainProperties', { name: 'B', parentDomain: a }),
    mcp('urn:li:corpuser:sam', 'corpUserInfo', { email: 'none', title: 'Analyst' }),
    mcp('urn:li:structuredProperty:size', 'propertyDefinition', { allowedValues: [{ value: { string: 'S' } }] }),
    mcp(table('t'), 'structuredProperties', {
      properties: ['size', 'other'].map((id) => ({
        propertyUrn: `urn:li:structuredProperty:${id}`,
        values: [{ string: 'XL' }],
      })),
    }),
    mcp(table('t'), 'institutionalMemory', {
      elements: [{ url: 'javascript:x', description: 'Bad' }, { url: 'https://a.example/x y' }],
    }),
    mcp(table('t'), 'datasetProperties', { customProperties: { 'fieldbook.tier': 'P0' } }),
    mcp(table('t'), 'versionProperties', version),
    mcp(table('T'), 'versionProperties', version),
  ]);
  expect(errorsIn(project)).toEqual([]);
  expect(catalog.get('person', 'sam')).toMatchObject({ title: 'Analyst' });
  const dataset = catalog.all('dataset').find(({ urn }) => urn === table('t'));
  expect([dataset.properties, dataset.links.map(({ url }) => url)]).toEqual([
    { other: 'XL' },
    ['https://a.example/x%20y'],
  ]);
  for (const name of ['refs/parent-cycle', '"XL" is not an allowed value', 'person:sam', 'javascript:x'])
    expect(notes).toContain(name);
});

describe('a glossary', () => {
  const glossary = (terms) => `version: 1\nowners: { users: [sam] }\nnodes:\n  - name: Code\n    terms: ${terms}\n`;

  test('keeps two terms that DataHub gives one URN, and warns', () => {
    const { project, catalog, notes } = imported(
      glossary('[{ name: C++ }, { name: "C#", related_terms: [Code.C++, Code.Rust] }]'),
    );
    const [plus, sharp] = ['C++', 'C#'].map((name) => catalog.all('glossaryTerm').find((term) => term.name === name));
    expect([plus.urn, sharp.related]).toEqual(['urn:li:glossaryTerm:Code.C', [plus.id]]);
    expect(notes).toContain('"Code.C++" and "Code.C#" the same URN, urn:li:glossaryTerm:Code.C.');
    expect(notes).toMatch(/glossary terms that are missing or deleted \(1\): .* → Code\.Rust/);
    expect(project.problems()).toEqual([]);
  });

  test('gives a node and a term of one name a file each, and keeps ids as typed', () => {
    const { catalog } = imported(`${glossary('[{ name: 1.10, id: 007 }]')}terms: [{ name: Code }]`);
    expect(catalog.entities.flatMap(({ files }) => files)).toEqual(
      expect.arrayContaining(['glossary/Code.yaml', 'glossary/Code-2.yaml']),
    );
    expect(catalog.get('glossaryTerm', '007')).toMatchObject({ name: '1.10', ownersFrom: 'glossaryNode:Code' });
  });

  test('reads the environment only when asked to', () => {
    const variable = ['$', '{SECRET}'].join('');
    const [project, text] = [catalogOf(), glossary(`[{ name: T, description: "${variable}" }]`)];
    const described = (options) =>
      importInto(project, text, options) && project.catalog().get('glossaryTerm', 'Code.T').description;
    expect(described({})).toBe(variable);
    expect(described({ variables: { SECRET: 'told' } })).toBe('told');
    expect(() => described({ variables: {} })).toThrow(/input\.yml:5:\d+ +The variable SECRET is not set/);
  });
});

describe('forms', () => {
  const FORM = 'urn:li:form:f';
  const DAYS = 'urn:li:structuredProperty:days';
  const info = mcp(FORM, 'formInfo', {
    type: 'VERIFICATION',
    actors: { users: ['urn:li:corpuser:sam'] },
    prompts: [{ id: 'p', type: 'STRUCTURED_PROPERTY', structuredPropertyParams: { urn: DAYS }, required: true }],
  });
  const answer = (days) =>
    mcp(table('t'), 'structuredProperties', { properties: [{ propertyUrn: DAYS, values: [{ double: days }] }] });

  test('a verification holds, and lapses when a later import changes the answers', () => {
    const verifications = [{ form: FORM, lastModified: { time: Date.UTC(2026, 0, 2), actor: 'urn:li:corpuser:sam' } }];
    const { project, catalog } = imported([
      info,
      answer(30),
      mcp(table('t'), 'forms', { completedForms: [{ urn: FORM }], verifications }),
    ]);
    expect(formStatuses(catalog)).toMatchObject([
      { state: 'verified', verification: { by: 'sam', date: '2026-01-02' } },
    ]);
    expect(aspectsIn(exported(catalog))[table('t')].forms.verifications).toEqual(verifications);
    importInto(project, [answer(90)]);
    expect(formStatuses(project.catalog())).toMatchObject([{ state: 'unverified', lapse: { reason: 'changed' } }]);
  });

  test('a group of a filter that cannot be tested goes whole, so that the form is not assigned too widely', () => {
    const platform = { field: 'platform.keyword', value: '', values: ['urn:li:dataPlatform:postgres'] };
    const or = [
      { and: [platform, { field: 'hasIncidents', value: 'true' }] },
      { and: [{ field: 'tags', value: 'urn:li:tag:x', negated: true }] },
    ];
    const { catalog, notes } = imported([info, mcp(FORM, 'dynamicFormAssignment', { filter: { or } })]);
    expect(catalog.get('form', 'f').filter).toEqual([{ all: [{ field: 'tag', values: ['x'], negated: true }] }]);
    expect(notes).toContain('f → hasIncidents');
  });
});
