import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { globSync } from 'tinyglobby';
import { describe, expect, test } from 'vitest';
import { confineReads } from '../../../src/core/store/confinement.ts';
import { openDuckDb } from '../../../src/core/store/duckdb.ts';
import { avroFile, avroRecord } from '../../support/avro.ts';
import { crawlIn, lines, merged, onOneMachine, writePartials } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';
import { startS3 } from '../../support/s3.ts';

async function parquet(project, path, query, options = '') {
  mkdirSync(dirname(project.path(path)), { recursive: true });
  const connection = await (await openDuckDb()).connect();
  await connection.run(`COPY (${query}) TO '${project.path(path)}' (FORMAT parquet${options})`);
  connection.closeSync();
}

async function inS3(project, folder) {
  const keys = globSync(`${folder}/**`, { cwd: project.dir });
  (await startS3()).put(Object.fromEntries(keys.map((key) => [key, readFileSync(project.path(key))])));
}

describe('a Delta table', () => {
  const log = (version, ending = 'json') => `lake/sales/_delta_log/${String(version).padStart(20, '0')}.${ending}`;
  const schemaOf = (types) =>
    JSON.stringify({ type: 'struct', fields: Object.entries(types).map(([name, type]) => ({ name, type })) });
  const metaData = (types, configuration = {}) => ({
    metaData: { schemaString: schemaOf(types), partitionColumns: ['shop'], configuration },
  });
  const add = (path, shop = '7', more = {}) => ({
    add: { path, partitionValues: { shop }, stats: '{"minValues":{"sku":"from the stats"}}', ...more },
  });
  const TYPES = { sku: 'string', shop: 'integer' };

  /** Version 1 replaces the first file, and drops `legacy`. Any `actions` are version 2. */
  async function sales(...actions) {
    const project = catalogOf().write({
      [log(0)]: lines([
        { protocol: { minReaderVersion: 1 } },
        metaData({ ...TYPES, legacy: 'long' }),
        add('old.parquet'),
      ]),
      [log(1)]: lines([metaData(TYPES), { remove: { path: 'old.parquet' } }, add('shop=7/a%20b.parquet')]),
      ...(actions.length > 0 && { [log(2)]: lines(actions) }),
    });
    await parquet(project, 'lake/sales/old.parquet', "SELECT 'old' AS sku, 1 AS legacy FROM range(4)");
    await parquet(project, 'lake/sales/shop=7/a b.parquet', "SELECT 'new' AS sku FROM range(3)");
    return project;
  }

  test.each(['lake', 'lake/sales', 'lake/sales/**/*.parquet'])(
    'under %s is one dataset of its live files',
    async (path) => {
      const { datasets, project } = await crawlIn(await sales(), { path });
      const fields = [
        { name: 'shop', values: [7] },
        { name: 'sku', values: ['new'] },
      ];
      expect(datasets).toMatchObject([{ id: 'sales', records: 3, fields }]);
      expect(JSON.stringify(project.snapshot('catalog'))).not.toContain('from the stats');
    },
  );

  test('has the columns of its schema, whatever an older file has', async () => {
    const project = await sales(metaData({ ...TYPES, added: 'string' }), add('old.parquet', null));
    const { names, fields } = await crawlIn(project, { path: 'lake' });
    expect(names).toEqual(['added', 'shop', 'sku']);
    expect([fields.added.nulls, fields.shop.nulls]).toEqual([7, 4]);
  });

  test('is read from a checkpoint in parts once its commits are cleaned up, and not from half of one', async () => {
    const project = await sales(add('old.parquet'));
    const head = `SELECT {minReaderVersion: 1} AS protocol, {schemaString: '${schemaOf(TYPES)}', partitionColumns: ['shop']} AS metaData`;
    const part = (version, n) => log(version, `checkpoint.000000000${n}.0000000002.parquet`);
    await parquet(project, part(1, 1), head);
    await parquet(
      project,
      part(1, 2),
      "SELECT {path: 'shop=7/a%20b.parquet', partitionValues: MAP {'shop': '8'}} AS add",
    );
    await parquet(project, part(2, 1), head);
    for (const version of [0, 1]) rmSync(project.path(log(version)));
    expect(await crawlIn(project, { path: 'lake' })).toMatchObject({
      records: 7,
      fields: { shop: { values: [7, 8] } },
    });
  });

  test('that lists deletion vectors and has none is read', async () => {
    const project = await sales({ protocol: { minReaderVersion: 3, readerFeatures: ['deletionVectors'] } });
    expect((await crawlIn(project, { path: 'lake' })).records).toBe(3);
  });

  test.each([
    [
      /uses deletion vectors/,
      [
        add('shop=7/a%20b.parquet', '7', { deletionVector: { pathOrInlineDv: 'x' } }),
        { remove: { path: 'shop=7/a%20b.parquet' } },
      ],
    ],
    [/uses column mapping/, [metaData(TYPES, { 'delta.columnMapping.mode': 'name' })]],
    [/uses the reader feature "timeWarp"/, [{ protocol: { minReaderVersion: 3, readerFeatures: ['timeWarp'] } }]],
    [/uses reader version 4/, [{ protocol: { minReaderVersion: 4 } }]],
    [/"gone.parquet" is missing/, [add('gone.parquet')]],
    [/outside its folder/, [add('%2E%2E/other.parquet')]],
    [/outside its folder/, [add('file:///elsewhere/other.parquet')]],
    [/02.json is not valid JSON/, ['{"add":']],
    [/metadata lacks a part/, [{ metaData: { schemaString: '{}' } }]],
    [/has no live files/, [{ remove: { path: 'shop=7/a%20b.parquet' } }]],
  ])('is refused with %s', async (message, actions) => {
    await expect(crawlIn(await sales(...actions), { path: 'lake' })).rejects.toThrow(message);
  });

  test('with a gap in its log is refused, by name if a v2 checkpoint covers it', async () => {
    const project = await sales();
    rmSync(project.path(log(0)));
    await expect(crawlIn(project, { path: 'lake' })).rejects.toThrow(/commit 0 is missing/);
    project.write({ [log(1, 'checkpoint.80a083e8-7026-4e79-81be-64bd76c43a11.json')]: '' });
    await expect(crawlIn(project, { path: 'lake' })).rejects.toThrow(/uses v2 checkpoints/);
  });

  test('cannot lead out of its folder through a link', async () => {
    const project = await sales(add('link.parquet'));
    await parquet(project, 'other.parquet', "SELECT 'other' AS sku");
    symlinkSync(project.path('other.parquet'), project.path('lake/sales/link.parquet'));
    await expect(crawlIn(project, { path: 'lake' })).rejects.toThrow(/outside its folder/);
    const confined = confineReads([project.path('lake')], () => crawlIn(project, { path: 'lake' }));
    await expect(confined).rejects.toThrow(/leads outside the repository/);
  });

  test.each(['lake/sales/old.parquet', 'lake/sales/shop=7'])(
    'is named in a note when only %s is crawled',
    async (path) => {
      expect((await crawlIn(await sales(), { path })).notes).toMatch(/Delta table \S*lake\/sales are read as they lie/);
    },
  );

  test('lies beside other datasets, and reads the same in S3 and in shards', async () => {
    const project = (await sales()).write({ 'lake/taps/a.jsonl': '{"a":1}' });
    const whole = await onOneMachine(project, { path: 'lake' });
    expect(whole.json.datasets.map(({ id }) => id)).toEqual(['sales', 'taps']);
    await inS3(project, 'lake');
    expect(await onOneMachine(project, { path: 's3://lake/lake' })).toEqual(whole);
    await writePartials(project, 3, { path: 'lake' });
    expect(await merged(project)).toEqual(whole);
  });
});

describe('an Iceberg table', () => {
  const OLD_HOME = 's3a://warehouse/db/orders';
  // These two are the same number as doubles.
  const [EARLIER, CURRENT] = ['9007199254740992', '9007199254740993'];
  const day = { type: 'int', logicalType: 'date' };
  const ENTRY = avroRecord({
    status: 'int',
    data_file: avroRecord(
      { content: 'int', file_path: 'string', file_format: 'string', partition: avroRecord({ day }, 'partition') },
      'file',
    ),
  });
  const entry = (name, status = 1, more = {}) => ({
    status,
    data_file: {
      content: 0,
      file_path: `${OLD_HOME}/data/${name}`,
      file_format: 'PARQUET',
      partition: { day: 20_513 },
      ...more,
    },
  });
  const column = (id, name, type = 'string') => ({ id, name, type });

  /** `kind` was renamed to `category`, and `note` was dropped and added again. */
  function metadata(changes = {}) {
    return JSON.stringify({
      'format-version': 2,
      location: OLD_HOME,
      'current-schema-id': 1,
      schemas: [
        { 'schema-id': 1, fields: [column(1, 'category'), column(3, 'day', 'date'), column(4, 'note')] },
        { 'schema-id': 0, fields: [column(1, 'kind'), column(2, 'note'), column(3, 'day', 'date')] },
      ],
      'partition-specs': [{ 'spec-id': 0, fields: [{ 'source-id': 3, transform: 'identity' }] }],
      'current-snapshot-id': CURRENT,
      snapshots: [
        { 'snapshot-id': EARLIER, 'manifest-list': `${OLD_HOME}/metadata/expired.avro` },
        { 'snapshot-id': CURRENT, 'manifest-list': `${OLD_HOME}/metadata/snap.avro` },
      ],
      ...changes,
    }).replace(/"(\d{16})"/g, '$1');
  }

  async function orders({ entries = [], files = { 'v1.metadata.json': metadata() } } = {}) {
    const all = {
      'snap.avro': avroFile(avroRecord({ manifest_path: 'string' }), [
        { manifest_path: `${OLD_HOME}/metadata/m.avro` },
      ]),
      'm.avro': avroFile(ENTRY, [entry('a.parquet'), entry('removed.parquet', 2), ...entries], 'deflate'),
      ...files,
    };
    const project = catalogOf().write(
      Object.fromEntries(Object.entries(all).map(([name, content]) => [`lake/orders/metadata/${name}`, content])),
    );
    for (const name of ['a', 'removed']) {
      const query = "SELECT 'tea' AS kind, 'dropped' AS note FROM range(3)";
      await parquet(project, `lake/orders/data/${name}.parquet`, query, ', FIELD_IDS {kind: 1, note: 2}');
    }
    return project;
  }
  const crawled = async (table) => crawlIn(await orders(table), { path: 'lake/orders' });

  test('that was moved is one dataset of the files of its current snapshot', async () => {
    expect(await crawled()).toMatchObject({ datasets: [{ id: 'orders', records: 3 }], notes: '' });
  });

  test('finds columns by their ids, and takes a partition column that a file lacks from the manifest', async () => {
    expect((await crawled()).datasets[0].fields).toMatchObject([
      { name: 'category', values: ['tea'] },
      { name: 'day', values: ['2026-03-01'] },
      { name: 'note', nulls: 3 },
    ]);
  });

  test('finds the columns of a file that has no ids through its name mapping', async () => {
    const properties = { 'schema.name-mapping.default': '[{"field-id":1,"names":["kind","category"]}]' };
    const project = await orders({
      entries: [entry('b.parquet')],
      files: { 'v1.metadata.json': metadata({ properties }) },
    });
    await parquet(project, 'lake/orders/data/b.parquet', "SELECT 'jam' AS kind");
    expect((await crawlIn(project, { path: 'lake' })).fields.category.values).toEqual(['jam', 'tea']);
  });

  const [ONE, OTHER] = ['1', '2'].map((digit) => `00003-${digit.repeat(8)}-7026-4e79-81be-64bd76c43a11.metadata.json`);
  const STALE = metadata({ 'current-snapshot-id': EARLIER });

  test.each([
    ['the highest version', { 'v9.metadata.json': STALE, 'v10.gz.metadata.json': gzipSync(metadata()) }],
    ['the hinted file', { [ONE]: metadata(), [OTHER]: STALE, 'version-hint.text': ONE }],
    [
      'a version after a hint that lags',
      { 'v1.metadata.json': STALE, 'v2.metadata.json': metadata(), 'version-hint.text': '1\n' },
    ],
    [
      'the shape of format version 1',
      {
        'v1.metadata.json': metadata({
          schemas: undefined,
          schema: { fields: [column(1, 'kind')] },
          snapshots: [{ 'snapshot-id': CURRENT, manifests: [`${OLD_HOME}/metadata/m.avro`] }],
        }),
      },
    ],
  ])('is read from %s', async (_, files) => {
    expect((await crawled({ files })).records).toBe(3);
  });

  test.each([
    [/Iceberg table \S+ uses delete files/, { entries: [entry('deletes.parquet', 1, { content: 1 })] }],
    [/uses deletion vectors/, { entries: [entry('a.puffin', 1, { content: 1, file_format: 'puffin' })] }],
    [/uses ORC data files/, { entries: [entry('a.orc', 1, { file_format: 'ORC' })] }],
    [/outside its folder/, { entries: [entry('../../other.parquet')] }],
    [/outside its folder/, { entries: [entry('', 1, { file_path: `${OLD_HOME}_2/data/a.parquet` })] }],
    [/uses format version 4/, { files: { 'v1.metadata.json': metadata({ 'format-version': 4 }) } }],
    [/have the same version/, { files: { [ONE]: metadata(), [OTHER]: STALE } }],
    [
      /Iceberg table \S+ has no live files/,
      { files: { 'v1.metadata.json': metadata({ 'current-snapshot-id': undefined }) } },
    ],
  ])('is refused with %s', async (message, table) => {
    await expect(crawled(table)).rejects.toThrow(message);
  });

  test('that the catalog has as "data" gets a note', async () => {
    const project = await orders();
    await crawlIn(project, { path: 'lake/orders/data' });
    expect((await crawlIn(project, { path: 'lake/orders' })).notes).toMatch(
      /crawled as "data" are now the dataset "orders"/,
    );
  });

  test('reads the same in S3, also through a glob', async () => {
    const project = await orders();
    await inS3(project, 'lake');
    const whole = await onOneMachine(project, { path: 'lake' });
    for (const path of ['s3://lake/lake', 's3://lake/lake/*/data/*.parquet'])
      expect(await onOneMachine(project, { path })).toEqual(whole);
  });
});
