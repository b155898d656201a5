import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatFieldPath } from '../../../src/core/model/field-path.ts';
import { datahubGuid } from '../../../src/core/model/urn.ts';
import { Catalog } from '../../../src/core/resolve/catalog.ts';
import { questionsOf } from '../../../src/core/resolve/forms/answers.ts';
import { formStatuses } from '../../../src/core/resolve/forms/status.ts';
import { canonicalValue } from '../../../src/core/resolve/property-values.ts';
import { loadCatalog } from '../../../src/core/store/load.ts';
import { readFieldPath, writeFieldPaths } from '../../../src/lib/datahub/fields.ts';
import { CHECKOUT, catalogOf } from '../../support/project.ts';
import { awkwardText, holds } from '../../support/seeded.ts';
import { aspectsIn, errorsIn, exported, imported, table } from './support.ts';

// What docs/datahub.md lists as not expressible, and what is worked out from it. All other keys must survive.
const LOST = {
  dataset:
    'macros raw split calculated aggregates buildField wrappers builds origin records usage ready dependsOn untraced checks freshness size',
  dashboard: 'origin',
  job: 'origin',
  metric: 'origin tier version container customProperties calculation dimensions',
  field:
    'friendly role roleReason builds noLongerSeen encoded wrappers pairs partition exposePersonal profile untraced',
  team: 'github customProperties links',
  glossaryNode: 'managers',
  structuredProperty: 'owners',
  versionSet: 'owners',
  form: 'due',
};

const without = (holder, keys = '') =>
  Object.fromEntries(Object.entries(holder).filter(([key]) => !keys.split(' ').includes(key)));

/** The resolved entities by URN, with one spelling for what has several. */
function essenceOf(catalog, generatedViews = []) {
  const canonical = (properties = {}) =>
    Object.entries(properties).map(([id, values]) => [
      id,
      [values].flat().map((value) => canonicalValue(catalog.get('structuredProperty', id), value, catalog)),
    ]);
  const statuses = formStatuses(catalog);
  const particular = {
    dataset: ({ fields }) => ({
      fields: fields.map((field) => ({
        ...without(field, LOST.field),
        properties: canonical(field.properties),
        computed: field.upstream.length > 0 && (field.computed ?? field.upstream.length > 1),
        descriptionFrom: field.descriptionFrom?.includes('#') ? field.descriptionFrom : undefined,
      })),
    }),
    dashboard: ({ uses }) => ({ uses: uses.toSorted() }),
    job: ({ uses }) => ({ uses: uses.toSorted() }),
    glossaryTerm: ({ source }) => ({ source: { type: 'internal', ...source } }),
    structuredProperty: ({ appliesTo }) => ({ appliesTo: appliesTo?.length < 7 ? appliesTo : undefined }),
    form: (form) => ({
      type: form.type ?? 'completion',
      actors: { owners: true, ...form.actors },
      prompts: questionsOf(form, catalog).flatMap((question) =>
        question.property ? { ...question, property: question.property.id } : [],
      ),
      filter: undefined,
      assets: statuses
        .filter(
          (status) =>
            status.form === form && status.asset.kind !== 'metric' && !generatedViews.includes(status.asset.id),
        )
        .map(({ asset, verification }) => [asset.id, verification?.by, verification?.date]),
    }),
  };
  const entities = catalog.entities.filter(({ kind }) => kind !== 'friendlyField');
  return Object.fromEntries(
    entities.map((entity) => [
      entity.urn,
      {
        ...without(without(entity, 'files verifications defaulted'), LOST[entity.kind]),
        qualifiedName: entity.qualifiedName ?? entity.id,
        properties: canonical(entity.properties),
        ...particular[entity.kind]?.(entity),
      },
    ]),
  );
}

describe('export, then import', () => {
  test('gives the example catalog the same resolved result, and the same export again', () => {
    const original = new Catalog(loadCatalog(join(CHECKOUT, 'catalog')));
    const notes = [];
    const first = exported(original, notes);
    const { project, catalog, notes: importNotes } = imported(first);
    expect(errorsIn(project)).toEqual([]);
    // These come back as ordinary datasets, which a form's filter does not pass over.
    const generatedViews = original.all('dataset').flatMap(({ id, files }) => (files.length === 0 ? id : []));
    expect(essenceOf(catalog, generatedViews)).toEqual(essenceOf(original));
    expect(importNotes).not.toMatch(/references to|values that break|that are missing/);
    expect(notes.join('\n')).toMatch(/Not exported: friendly fields \(\d+\): .*OCCURRED_AT/);
    const second = exported(catalog);
    expect(aspectsIn(exported(imported(second).catalog))).toEqual(aspectsIn(second));
  });

  test('keeps dashboards, charts, metrics, jobs and flows, with all that they are built from', () => {
    const shared = 'owners: [{ id: ada, type: on_call }]\ntags: [core]\ndeprecation: { note: Going. }';
    const original = catalogOf({
      'catalog.yaml': 'format: 1\nownerTypes: [{ id: on_call, name: On call, description: Is paged. }]',
      'people/ada.yaml': 'name: Ada',
      'tags/core.yaml': 'description: Matters.',
      'containers/reports.yaml': 'platform: looker',
      'properties/days.yaml': 'type: number\nappliesTo: [dashboard, job, container]',
      'forms/keep.yaml': 'filter: { kind: [dashboard, job] }\nprompts: [{ id: days, type: property, property: days }]',
      'forms/tiles.yaml':
        'filter: { kind: dashboard, subtype: chart }\nprompts: [{ id: p, type: property, property: days }]',
      'forms/folder.yaml':
        'assets: [reports]\nprompts: [{ id: q, type: property, property: days }, { id: label, type: tag }]',
      'datasets/orders.yaml': 'platform: s3\nfields: [{ name: total }, { name: "lines[].sku" }]',
      'datasets/report.yaml': 'platform: s3',
      'models/churn.yaml': 'platform: mlflow',
      'metrics/revenue.yaml': `platform: dbt\nqualifiedName: shop.revenue\nsql: sum(total)\ndependsOn: [orders#total]\n${shared}`,
      'glossary/income.yaml': 'metric: revenue',
      'metrics/growth.yaml': 'subtype: derived\nuses: [revenue]',
      'dashboards/trend.yaml': 'subtype: chart\ndependsOn: ["orders#lines[].sku"]\nuses: [growth]',
      'dashboards/board.yaml': 'uses: [takings]',
      'dashboards/takings.yaml': `platform: looker
platformInstance: eu
environment: DEV
qualifiedName: Takings, (daily)
tier: P2
maturity: high
container: reports
externalUrl: https://example.com/takings
properties: { days: 3 }
upstream: [report]
uses: [trend, revenue, churn]
${shared}`,
      'jobs/nightly.yaml': 'platform: airflow\nsubtype: flow\ndescription: Runs at night.\nuses: [load, send]',
      'jobs/load.yaml': `platform: airflow\nsubtype: task\ndependsOn: [orders#total]\noutputs: [report]\n${shared}`,
      'jobs/send.yaml': 'environment: DEV\nuses: [load, revenue]',
    }).catalog();
    const notes = [];
    const proposals = exported(original, notes);
    expect(notes).toEqual([
      'note: Not exported: groups of filters that DataHub cannot test (1): tiles → subtype',
      'note: Not exported: prompts of the type tag (1): folder → label',
    ]);
    const { project, catalog } = imported(proposals);
    expect(errorsIn(project)).toEqual([]);
    expect(essenceOf(catalog)).toEqual(essenceOf(original));
    expect(catalog.config.ownerTypes).toEqual(original.config.ownerTypes);
    expect(aspectsIn(exported(imported(exported(catalog)).catalog))).toEqual(aspectsIn(exported(catalog)));

    const aspects = aspectsIn(proposals);
    const flow = 'urn:li:dataFlow:(airflow,load,PROD)';
    expect(aspects[`urn:li:dataJob:(${flow},load)`].dataJobInfo.flowUrn).toBe(flow);
    expect(aspects[flow].dataFlowInfo.name).toBe('load');
    expect(aspects['urn:li:dashboard:(looker,eu.Takings%2C %28daily%29)']).toMatchObject({
      dashboardInfo: { charts: ['urn:li:chart:(unknown,trend)'], datasets: [table('report', 's3')] },
      upstreamMetrics: { metrics: [{ destinationUrn: 'urn:li:metric:(urn:li:dataPlatform:dbt,shop,revenue)' }] },
      ownership: { owners: [{ type: 'CUSTOM', typeUrn: 'urn:li:ownershipType:on_call' }] },
    });
  });

  test('keeps awkward names, nested fields, keys, lineage, sort ids and every sort of filter', () => {
    const original = catalogOf({
      'teams/ops.yaml': 'members: [ops]',
      'people/ops.yaml': 'github: ops-person',
      'glossary/c.yaml': 'id: C++ (old), really\npersonal: true\nowners: ["team:ops"]',
      'properties/days.yaml': 'type: number\ncardinality: multiple',
      'datasets/a.yaml': `platform: kafka
platformInstance: eu
environment: DEV
qualifiedName: a,(b)
tier: P3
fields:
  - { name: id, type: integer, primaryKey: true, description: The key. }
  - { name: 'conf."spark.app"', type: string, properties: { days: [1, 2.5] } }
  - { name: tags, type: array }
  - { name: "tags[]", type: string, enum: [x, y] }
  - { name: prices, type: map }
  - { name: "prices.*.rows[][].net", type: number, terms: ["C++ (old), really"] }
  - { name: untyped, personal: false }`,
      'datasets/b.yaml': `platform: s3
fields:
  - { name: a_id, references: a#id, upstream: [a#id] }
  - { name: '"x,(y)"', upstream: ['a#conf."spark.app"'], computed: true }
  - { name: both, upstream: [a#id, "a#tags[]"], computed: false }`,
      'version-sets/ab.yaml':
        'scheme: generated\nversions: [{ member: b, linked: 2026-01-02 }, { member: a, aliases: [new] }]',
      ...Object.fromEntries(
        [
          '{ field: tier, condition: GREATER_THAN, values: [P1] }',
          '{ field: tier, condition: IS_NULL }',
          '{ field: platformInstance, condition: IN, values: [eu] }',
          '{ field: properties.days, condition: EXISTS, negated: true }',
          '{ field: id, condition: START_WITH, values: [a] }',
        ].map((criterion, index) => [
          `forms/f${index}.yaml`,
          `filter: [{ all: [${criterion}] }]\nprompts: [{ id: days, type: property, property: days }]`,
        ]),
      ),
    }).catalog();
    const proposals = exported(original);
    const { catalog } = imported(proposals);
    expect(essenceOf(catalog)).toEqual(essenceOf(original));
    expect(catalog.all('form').map(({ assets }) => assets)).toEqual([
      undefined,
      undefined,
      undefined,
      undefined,
      ['a'],
    ]);

    const aspects = aspectsIn(proposals);
    const promptIds = original.all('form').map(({ urn }) => aspects[urn].formInfo.prompts[0].id);
    expect(new Set(promptIds).size).toBe(5);
    expect(
      aspects[table('b', 's3')].upstreamLineage.fineGrainedLineages.map((edge) => edge.transformOperation),
    ).toEqual(['IDENTITY', 'TRANSFORM', 'IDENTITY']);
    const order = proposals.map(({ aspectName }) => aspectName);
    expect(order.lastIndexOf('propertyDefinition')).toBeLessThan(order.indexOf('structuredProperties'));
    expect(order.lastIndexOf('versionProperties')).toBeLessThan(order.indexOf('versionSetProperties'));
  });
});

test("DataHub's field paths stay distinct for any fields, and plain ones read back as they were", () => {
  const stepsOf = (key) =>
    fc.array(
      fc.oneof(
        key.map((text) => ({ key: text })),
        fc.constantFrom('items', 'values'),
      ),
      { maxLength: 3 },
    );
  const namesOf = (key) =>
    fc.uniqueArray(fc.tuple(key, stepsOf(key)).map(([first, rest]) => formatFieldPath([{ key: first }, ...rest])));
  const pathsOf = (names) => writeFieldPaths(names.map((name) => ({ name, type: 'string' })));
  return holds(namesOf(awkwardText), namesOf(fc.constantFrom('a', 'b c', 'é')), (awkward, plain) => {
    expect(new Set(pathsOf(awkward).values()).size).toBe(awkward.length);
    for (const [name, path] of pathsOf(plain)) expect(readFieldPath(path)).toBe(name);
  });
});

test.each([
  [
    { platform: 'snowflake', instance: 'PROD', database: 'test_db', schema: 'test_schema' },
    '94c696a054bab40b73e640a7f82e3b1c',
  ],
  [{ platform: 'mysql', instance: 'PROD', database: 'northwind' }, 'dc2ae101b66746b9c2b6df8ee89ca88f'],
  [{ platform: 'vertexai', project_id: 'test-project-id' }, '29746a9030349f4340ed74b46913dab6'],
  [{ platform: 'mlflow', name: 'test-model' }, '658730e7177b283e4f94410fe4b41519'],
  [{ path: 'Classification.Sensitive' }, 'ad2c819afb36131c86398364213ad233'],
])("the GUID of %j is DataHub's", (key, guid) => {
  expect(datahubGuid(key)).toBe(guid);
});

test('an untraced field keeps its inherited personal flag, and what DataHub cannot hold is noted', () => {
  const catalog = catalogOf({
    'datasets/a.yaml': 'platform: s3\nfields: [{ name: id }, { name: who, personal: true }]',
    'datasets/b.yaml': 'platform: s3\ndependsOn: [a#id]\nfields: [{ name: who, untraced: true }]',
  }).catalog();
  const notes = [];
  const again = imported(exported(catalog, notes)).catalog;
  expect(again.get('dataset', 'b')).toMatchObject({ upstream: ['a'], fields: [{ name: 'who', personal: true }] });
  expect(notes.join()).toMatch(/"dependsOn" of dataset.*"untraced" of fields/s);
});
