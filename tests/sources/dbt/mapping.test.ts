import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { typeOfNative } from '../../../src/core/model/field-types.ts';
import { after, columns, importDbt, model, source, writeDbt } from '../../support/dbt.ts';
import { catalogOf } from '../../support/project.ts';

async function imported(nodes, options, files) {
  const project = catalogOf(files);
  await importDbt(project, nodes, options);
  expect(project.problems()).toEqual([]);
  return project.catalog();
}

test('models, sources, seeds and snapshots become datasets in containers, with lineage', async () => {
  const catalog = await imported([
    source('orders', { identifier: 'ORD' }),
    model('rates', { resource_type: 'seed' }),
    model('history', { resource_type: 'snapshot', depends_on: { nodes: ['source.shop.app.orders'] } }),
    model('orders', {
      alias: 'fct_orders',
      tags: ['Daily: core'],
      config: { tags: 'gold' },
      depends_on: { nodes: ['snapshot.shop.history', 'seed.shop.rates', 'seed.shop.rates'] },
    }),
    model('not_null', { resource_type: 'test' }),
  ]);
  expect(catalog.all('dataset')).toMatchObject([
    {
      id: 'app.orders',
      name: 'orders',
      subtype: 'source',
      qualifiedName: 'db.raw.ORD',
      container: 'db.raw',
      downstream: ['history'],
    },
    { id: 'history', subtype: 'snapshot' },
    {
      id: 'orders',
      urn: 'urn:li:dataset:(urn:li:dataPlatform:postgres,db.main.fct_orders,PROD)',
      upstream: ['history', 'rates'],
      tags: ['Daily_ core', 'gold'],
    },
    { id: 'rates', subtype: 'seed' },
  ]);
  expect(catalog.all('container')).toMatchObject([
    { id: 'db', subtype: 'database' },
    { id: 'db.main', parent: 'db' },
    { id: 'db.raw', subtype: 'schema' },
  ]);
  expect(catalog.get('tag', 'Daily_ core').name).toBe('Daily: core');
});

test('columns merge whatever their letter case, in the order of the warehouse', async () => {
  const declared = columns({
    total: { description: 'Sum.' },
    '"Quoted"': { description: 'Q.' },
    born: { config: { meta: { PII: true } } },
  });
  const tables = { 'model.shop.a': { ID: 'NUMBER(38,0)', TOTAL: 'FLOAT', Quoted: 'TEXT', BORN: 'DATE' } };
  const [dataset] = (
    await imported([model('a', { columns: declared })], {
      tables,
      metadata: { adapter_type: 'snowflake' },
    })
  ).all('dataset');
  expect(dataset.fields).toMatchObject([
    { name: 'id', type: 'integer', nativeType: 'NUMBER(38,0)' },
    { name: 'total', type: 'number', description: 'Sum.' },
    { name: 'Quoted', description: 'Q.' },
    { name: 'born', type: 'date', personal: true },
  ]);
});

test('columns that differ only in case stay apart, and odd names are quoted', async () => {
  const tables = { 'model.shop.a': { id: 'int', Id: 'text', 'a.b': 'int', '# of [x]': 'int' } };
  const [dataset] = (
    await imported([model('a', { columns: columns({ Id: { description: 'Upper.' } }) })], { tables })
  ).all('dataset');
  expect(dataset.fields.map(({ name, description }) => [name, description])).toEqual([
    ['id', ''],
    ['Id', 'Upper.'],
    ['"a.b"', ''],
    ['"# of [x]"', ''],
  ]);
});

test("BigQuery's nested columns become paths", async () => {
  const tables = {
    'model.shop.a': {
      items: 'ARRAY<STRUCT<`sku` STRING>>',
      'items.sku': 'STRING',
      geo: 'STRUCT<`city` STRING>',
      'geo.city': 'STRING',
    },
  };
  const [dataset] = (await imported([model('a')], { tables, metadata: { adapter_type: 'bigquery' } })).all('dataset');
  expect(dataset.fields.map(({ name, type }) => `${name} ${type}`)).toEqual([
    'items array',
    'items[].sku string',
    'geo object',
    'geo.city string',
  ]);
});

test('owners come from meta and groups, and those that the catalog has are reused', async () => {
  const catalog = await imported(
    [
      model('a', { meta: { owner: '@sam', business_owner: 'Ada Example <ada@example.com>', cost: { a: 1 } } }),
      model('b', { config: { group: 'finance', meta: { owners: ['Data Eng', { email: 'KIM@example.com' }] } } }),
    ],
    { groups: { 'group.shop.finance': { name: 'finance', owner: { email: ['fin@example.com'], name: null } } } },
    { 'people/k.yaml': 'email: kim@example.com' },
  );
  const ownersOf = (id) => catalog.get('dataset', id).owners.map((owner) => `${owner.kind}:${owner.id} ${owner.type}`);
  expect(ownersOf('a')).toEqual(['person:sam technical', 'person:ada-example business']);
  expect(ownersOf('b')).toEqual(['team:data-eng technical', 'person:k technical', 'team:finance technical']);
  expect(catalog.get('team', 'finance').email).toBe('fin@example.com');
  expect(catalog.get('dataset', 'a').customProperties).toEqual({ cost: '{"a":1}' });
});

test('SQL is kept with the macros that it uses, through dispatch', async () => {
  const macros = {
    'macro.shop.cents': { macro_sql: 'dispatch', depends_on: { macros: ['macro.shop.default__cents'] } },
    'macro.shop.default__cents': { macro_sql: 'x / 100' },
    'macro.dbt.is_incremental': { macro_sql: 'built in' },
  };
  const node = model('a', {
    raw_code: 'select\r\n{{ cents() }}',
    compiled_code: 'select 1',
    depends_on: { macros: ['macro.shop.cents', 'macro.dbt.is_incremental'] },
  });
  const [dataset] = (await imported([node], { macros })).all('dataset');
  expect(dataset).toMatchObject({ sql: 'select\n{{ cents() }}', compiledSql: 'select 1' });
  expect(dataset.macros).toEqual([{ name: 'dbt.is_incremental' }, { name: 'shop.cents', sql: 'dispatch\n\nx / 100' }]);
});

test('names and tables that collide still give a valid catalog', async () => {
  const catalog = await imported([
    model('users', { package_name: 'addon', schema: 'addon' }),
    model('users'),
    model('Users', { schema: 'other' }),
    model('dim', { version: 1, alias: 'dim_v1', deprecation_date: '2027-01-02T00:00:00Z' }),
    model('dim', { version: 2, alias: 'dim_v2' }),
    source('users', { schema: 'main' }),
    model('inline', { config: { materialized: 'ephemeral' }, database: null }),
    source('../../up', { source_name: 'a/b', meta: { owner: '???' }, tags: ['..', 'PII', 'pii'] }),
  ]);
  expect(catalog.all('dataset').map(({ id }) => id)).toEqual([
    'Users',
    'a_b..._.._up',
    'addon.users',
    'app.users',
    'dim.v1',
    'dim.v2',
    'inline',
    'shop.users',
  ]);
  expect(catalog.get('dataset', 'dim.v1')).toMatchObject({
    name: 'dim',
    version: '1',
    deprecation: { removal: '2027-01-02' },
  });
  expect(catalog.get('dataset', 'shop.users').urn).toContain('postgres,db.main.users');
});

test.each([7, 8, 9, 10, 11, 12])(
  'manifest v%i goes to the same folder, with or without a project name',
  async (version) => {
    const project_id = createHash('md5').update('shop').digest('hex');
    const metadata = { project_id, project_name: version < 10 ? undefined : 'shop' };
    const [dataset] = (await imported([model('a'), model('b', { package_name: 'addon' })], { version, metadata })).all(
      'dataset',
    );
    expect(dataset.files).toEqual(['generated/dbt-shop/datasets/a.yaml']);
  },
);

test('a parent from another project is reported and left out', () => {
  const project = writeDbt(catalogOf(), [model('a', { depends_on: { nodes: ['model.other.b'] } })]);
  expect(project.run('import', 'dbt', '.')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('model.other.b'),
  });
  expect(project.problems()).toEqual([]);
});

test.each(
  Object.entries({
    string: ['character varying(20)', 'STRING', 'uuid', 'LowCardinality(Nullable(String))', 'interval', 'time'],
    integer: ['INT64', 'bigint', 'HUGEINT', 'NUMBER(38,0)', 'int4', 'UInt8'],
    number: [
      'numeric',
      'DECIMAL(38,2)',
      'double precision',
      'FLOAT64',
      'BIGNUMERIC',
      'NUMBER',
      'Nullable(Decimal(9, 2))',
    ],
    timestamp: ['timestamp with time zone', 'TIMESTAMP_NTZ', 'DATETIME'],
    array: ['integer[]', 'ARRAY<STRING>', 'STRUCT(a INT)[]'],
    object: ['STRUCT<a ARRAY<INT64>>', 'RECORD'],
    map: ['map<string,int>'],
    mixed: ['VARIANT', 'jsonb'],
  }),
)('warehouse types map to %s', (type, nativeTypes) => {
  expect(nativeTypes.map(typeOfNative)).toEqual(nativeTypes.map(() => type));
});

test('two addresses are two people, and a name with and without an address is one', async () => {
  const owners = ['Jo Example', 'sam@a.example', 'sam@b.example', 'Jo Example <jo@a.example>', '@acme/data'];
  const catalog = await imported(owners.map((owner, n) => model(`m${n}`, { meta: { owner } })));
  expect(catalog.all('dataset').map(({ owners: [{ id }] }) => id)).toEqual([
    'jo-example',
    'sam',
    'sam-b.example',
    'jo-example',
    'acme-data',
  ]);
  expect(catalog.all('team')).toMatchObject([{ github: 'acme/data' }]);
});

test('constraints and any personal marker are carried over', async () => {
  const declared = columns({
    id: { constraints: [{ type: 'not_null' }] },
    a: { meta: { pii: 'email' } },
    b: { meta: { pii: 'no' } },
  });
  const [{ fields }] = (
    await imported([model('a', { columns: declared, constraints: [{ type: 'primary_key', columns: ['ID'] }] })])
  ).all('dataset');
  expect(fields).toMatchObject([{ nullable: false, primaryKey: true }, { personal: true }, { personal: false }]);
});

test('access, contracts, accepted values, policy tags and what a source says of itself are carried over', async () => {
  const orders = model('orders', {
    access: 'public',
    config: { contract: { enforced: true } },
    columns: columns({ status: { policy_tags: ['taxonomies/1/policyTags/2'] } }),
  });
  const kwargs = { model: "{{ ref('orders') }}", column_name: 'status', values: ['open', 2] };
  const check = model('t', {
    resource_type: 'test',
    ...after(orders),
    test_metadata: { name: 'accepted_values', kwargs },
  });
  const catalog = await imported([orders, check, source('raw', { loader: 'airbyte', source_description: 'The app.' })]);
  expect(catalog.all('dataset')).toMatchObject([
    { customProperties: { loader: 'airbyte', source_description: 'The app.' } },
    {
      customProperties: { access: 'public', contract: 'enforced' },
      fields: [{ enum: ['open', '2'], customProperties: { policy_tags: 'taxonomies/1/policyTags/2' } }],
    },
  ]);
});

test('a setting takes the tier and domain from meta, and a value that is no tier is named', async () => {
  const project = catalogOf({
    'catalog.yaml': 'format: 1\ndbt: { tierKey: level, domainKey: area, tiers: { gold: P2 } }\n',
    'domains/sales.yaml': 'name: Selling\n',
  });
  const metas = [{ level: 'Gold', area: 'selling' }, { level: 'p3', area: 'ops' }, { level: 1 }];
  const { notes, errors } = await importDbt(
    project,
    metas.map((meta, n) => model(`m${n}`, { meta })),
  );
  expect(errors).toEqual([]);
  expect(
    project
      .catalog()
      .all('dataset')
      .map(({ tier, domain }) => [tier, domain]),
  ).toEqual([
    ['P2', 'sales'],
    ['P3', 'ops'],
    [undefined, undefined],
  ]);
  expect(notes.join()).toContain('were not used: "1"');
});

test('the summary counts what is left out', async () => {
  const nodes = [model('a'), model('b', { resource_type: 'analysis' }), model('c', { resource_type: 'operation' })];
  const { summary } = await importDbt(catalogOf(), nodes, { disabled: { x: [], y: [] } });
  expect(summary).toContain('Left out: 1 analysis, 1 operation and 2 disabled nodes.');
});
