import { describe, expect, test } from 'vitest';
import { formStatuses } from '../../../src/core/resolve/forms/status.ts';
import { catalogOf } from '../../support/project.ts';
import { aspectsIn, column, errorsIn, exported, imported, importInto, mcp, schemaOf, table } from './support.ts';

const CHART = 'urn:li:chart:(superset,7)';
const BOARD = 'urn:li:dashboard:(superset,7)';
const FLOW = 'urn:li:dataFlow:(airflow,nightly,prod)';
const task = (name) => `urn:li:dataJob:(${FLOW},${name})`;
const TABLES = [schemaOf('raw', ['id', 'amount']), schemaOf('orders', ['id', 'total'])];

describe('dashboards and charts', () => {
  const records = [
    ...TABLES,
    mcp(CHART, 'chartInfo', {
      title: 'By day',
      chartUrl: 'https://bi.example/7',
      inputs: [{ string: table('orders') }],
    }),
    mcp(CHART, 'inputFields', { fields: [{ schemaFieldUrn: column('orders', 'total') }, { schemaFieldUrn: '' }] }),
    mcp(CHART, 'subTypes', { typeNames: ['Look'] }),
    mcp(BOARD, 'dashboardInfo', { title: 'Takings', description: 'Old.', chartEdges: [{ destinationUrn: CHART }] }),
    mcp(BOARD, 'editableDashboardProperties', { description: 'New.' }),
  ];

  test('a dashboard uses its charts, and one known by a number gets its title as its id', () => {
    const { catalog, notes } = imported(records);
    expect(catalog.get('dashboard', 'Takings')).toMatchObject({ description: 'New.', uses: ['dashboard:By-day'] });
    expect(catalog.get('dashboard', 'By-day')).toMatchObject({
      platform: 'superset',
      subtype: 'chart',
      externalUrl: 'https://bi.example/7',
      upstream: ['orders'],
      dependsOn: ['orders#total'],
    });
    expect(notes).toContain('subtypes of charts and flows (1)');
  });

  test('a patch adds and removes edges', () => {
    const patch = [
      { op: 'remove', path: `/chartEdges/${CHART}` },
      { op: 'add', path: `/datasetEdges/${table('raw')}`, value: { destinationUrn: table('raw') } },
    ];
    const { catalog } = imported(records, [mcp(BOARD, 'dashboardInfo', patch, 'PATCH')]);
    expect(catalog.get('dashboard', 'Takings')).toMatchObject({ upstream: ['raw'], uses: [] });
  });

  test('a catalog that was imported without them gains them, and nothing else changes', () => {
    const { project } = imported(TABLES);
    const before = project.snapshot('catalog/generated/datahub/datasets');
    importInto(project, records);
    expect(project.catalog().all('dashboard')).toHaveLength(2);
    expect(Object.keys(before)).toHaveLength(2);
    expect(project.snapshot('catalog/generated/datahub/datasets')).toEqual(before);
  });

  test.each([
    [['chart'], ['By-day']],
    [['DASHBOARD'], ['Takings']],
    [
      ['chart', 'dashboard'],
      ['By-day', 'Takings'],
    ],
    [
      ['dataset', 'dashboard'],
      ['Takings', 'orders', 'raw'],
    ],
    [['dataset', 'chart'], []],
  ])('a form for the types %j is assigned to %j', (values, ids) => {
    const form = 'urn:li:form:basics';
    const { catalog } = imported([
      ...records,
      mcp(form, 'formInfo', { name: 'Basics', prompts: [{ id: 'who', type: 'OWNERSHIP' }] }),
      mcp(form, 'dynamicFormAssignment', { filter: { or: [{ and: [{ field: '_entityType', values }] }] } }),
    ]);
    expect(
      formStatuses(catalog)
        .map(({ asset }) => asset.id)
        .sort(),
    ).toEqual(ids);
  });
});

describe('jobs and flows', () => {
  const records = [
    ...TABLES,
    mcp(task('fetch'), 'dataJobInfo', { name: 'Fetch', type: { string: 'SQL' } }),
    mcp(task('load'), 'dataJobInputOutput', {
      inputDatasets: [table('raw')],
      outputDatasetEdges: [{ destinationUrn: table('orders') }],
      inputDatajobs: [task('fetch')],
      fineGrainedLineages: [
        { upstreams: [column('raw', 'amount')], downstreams: [column('orders', 'total'), column('gone', 'id')] },
      ],
    }),
  ];

  test('a job keeps its inputs, its outputs and its flow', () => {
    const { project, catalog } = imported(records);
    expect(errorsIn(project)).toEqual([]);
    expect(catalog.all('job')).toMatchObject([
      { id: 'nightly', urn: FLOW, subtype: 'flow', uses: ['job:nightly.fetch', 'job:nightly.load'] },
      { id: 'nightly.fetch', name: 'Fetch', subtype: 'SQL', platform: 'airflow' },
      { id: 'nightly.load', upstream: ['raw'], outputs: ['orders'], uses: ['job:nightly.fetch'], dependsOn: [] },
    ]);
  });

  test("a job's column lineage reaches the datasets that it writes", () => {
    const { catalog, notes } = imported(records);
    expect(catalog.get('dataset', 'orders').fields.map(({ upstream }) => upstream)).toEqual([[], ['raw#amount']]);
    expect(notes).toContain('column lineage to datasets that were not imported (1)');
  });

  test('a flow that was never defined is not overwritten by an export', () => {
    expect(aspectsIn(exported(imported(records).catalog))[FLOW]).toEqual({ status: { removed: false } });
  });
});

test("what DataHub's metric cannot hold, and a dataset's checks, are named", () => {
  const notes = [];
  const catalog = catalogOf({
    'datasets/a.yaml': 'checks: [{ name: filled }]',
    'metrics/sales.yaml': 'tier: P3\ncalculation: A sum.\ndimensions: [{ name: day }]',
  }).catalog();
  exported(catalog, notes);
  expect(notes.join()).toMatch(
    /"calculation" of metric.*"checks" of dataset.*"dimensions" of metric.*"tier" of metric/s,
  );
});

describe('custom ownership types', () => {
  const GUID = 'urn:li:ownershipType:0b1c2d3e-0000-4000-8000-0123456789ab';
  const ownedAs = (typeUrn) =>
    mcp(table('a'), 'ownership', { owners: [{ owner: 'urn:li:corpuser:ada', type: 'CUSTOM', typeUrn }] });

  test('one that is met is declared once, and goes back without a definition', () => {
    const urn = 'urn:li:ownershipType:architect';
    const { catalog } = imported([ownedAs(urn)], [ownedAs(urn)]);
    expect(catalog.config.ownerTypes).toEqual([{ id: 'architect', urn }]);
    expect(catalog.get('dataset', 'a').owners).toMatchObject([{ id: 'ada', type: 'architect' }]);
    const aspects = aspectsIn(exported(catalog));
    expect(aspects[table('a')].ownership.owners[0].typeUrn).toBe(urn);
    expect(aspects[urn]).toBeUndefined();
  });

  test('one with a GUID stays in datahubType until its name arrives', () => {
    const { project, catalog } = imported([ownedAs(GUID)]);
    expect(catalog.config.ownerTypes).toBeUndefined();
    expect(aspectsIn(exported(catalog))[table('a')].ownership.owners[0].typeUrn).toBe(GUID);
    importInto(project, [mcp(GUID, 'ownershipTypeInfo', { name: 'On call' })]);
    expect(project.catalog().config.ownerTypes).toEqual([{ id: 'on_call', name: 'On call', urn: GUID }]);
    expect(project.catalog().get('dataset', 'a').owners[0].type).toBe('on_call');
  });
});
