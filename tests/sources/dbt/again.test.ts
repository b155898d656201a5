import { rmSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/core/model/errors.ts';
import { columns, importDbt, importFrom, model, source, writeDbt } from '../../support/dbt.ts';
import { catalogOf } from '../../support/project.ts';

const orders = (more) =>
  model('orders', {
    description: 'From dbt.',
    meta: { owner: 'sales' },
    columns: columns({ id: { data_type: 'int' }, note: {} }),
    ...more,
  });

const reportOf = (project, nodes, options) => writeDbt(project, nodes, options).ok('import', 'dbt', 'target');

describe('importing again', () => {
  test('touches nothing, whatever the order of the manifest', async () => {
    const project = catalogOf();
    const nodes = [orders(), model('b', { tags: ['x', 'y'] }), source('c')];
    await importDbt(project, nodes);
    const state = () => [project.snapshot('catalog'), statSync(project.path('catalog/generated/dbt-shop')).ino];
    const before = state();
    expect(reportOf(project, nodes.toReversed(), { metadata: { generated_at: 'later' } })).toContain('up to date');
    expect(state()).toEqual(before);
  });

  test("refreshes types and keeps a person's words", async () => {
    const mine = '# mine\r\ndescription: From a person.\r\nfields: [{ name: id, description: The key. }]\r\n';
    const project = catalogOf({ 'datasets/orders.yaml': mine });
    await importDbt(project, [orders()]);
    await importDbt(project, [orders({ columns: columns({ id: { data_type: 'text' } }) })]);
    expect(project.catalog().get('dataset', 'orders')).toMatchObject({
      description: 'From a person.',
      fields: [{ type: 'string', description: 'The key.' }],
    });
    expect(project.read('catalog/datasets/orders.yaml')).toBe(mine);
  });

  test('removes a dropped model, with the containers and tags that only it used', async () => {
    const project = catalogOf();
    await importDbt(project, [orders(), model('old', { schema: 'legacy', tags: ['stale'] })]);
    expect(reportOf(project, [orders()])).toContain('Removed dataset:old.');
    expect(JSON.stringify(project.snapshot('catalog'))).not.toMatch(/\bold\b|legacy|stale/);
  });

  test('reports what people wrote about a dropped model, and still validates until they mend it', async () => {
    const project = catalogOf();
    await importDbt(project, [orders(), model('gone', { schema: 'x', columns: columns({ a: {} }) })]);
    project.write(
      {
        'datasets/orders.yaml': 'tier: P0\nfields:\n  - { name: id, description: Mine. }\n',
        'datasets/orders.md': 'Long docs.',
        'datasets/report.mdx': '<EntityLink to="gone" />',
        'datasets/report.yaml':
          'owners: [sales]\nupstream: [gone]\nfields: [{ name: a, upstream: [gone#a, orders#note] }]\n',
      },
      'catalog',
    );
    const report = reportOf(project, [model('other')]);
    expect(report).toContain('catalog/datasets/orders.yaml:1:1  sets its tier and fields');
    expect(report).toContain('catalog/datasets/orders.md:1:1  has its docs');
    expect(report).toContain('catalog/datasets/report.yaml:2:12  refers to it');
    expect(report).toContain('catalog/datasets/report.mdx:1:1  refers to it');
    expect(project.has('catalog/generated/dbt-shop/datasets/orders.yaml')).toBe(false);
    expect(project.diagnostics().filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(project.problems().map(({ rule }) => rule)).toEqual(Array(7).fill('generated/removed'));
    expect((await importDbt(project, [model('other')])).wrote).toBe(false);

    rmSync(project.path('catalog/datasets'), { recursive: true });
    await importDbt(project, [model('other')]);
    expect(project.has('catalog/generated/dbt-shop/removed.yaml')).toBe(false);
  });

  test('reports what people wrote about a dropped column', async () => {
    const project = catalogOf({ 'datasets/orders.yaml': 'fields:\n  - { name: note, description: Mine. }\n' });
    await importDbt(project, [orders()]);
    expect(reportOf(project, [orders({ columns: columns({ id: {} }) })])).toMatch(
      /dataset:orders#note.*\n.*orders.yaml:2:13 {2}sets its description/,
    );
  });

  test('keeps an id when a newcomer wants it', async () => {
    const project = catalogOf();
    const theirs = model('users', { package_name: 'addon', schema: 'addon' });
    await importDbt(project, [theirs]);
    await importDbt(project, [model('users'), theirs]);
    expect(
      project
        .catalog()
        .all('dataset')
        .map(({ id, origin }) => [id, origin.id]),
    ).toEqual([
      ['shop.users', 'model.shop.users'],
      ['users', 'model.addon.users'],
    ]);
  });
});

test('two projects share a catalog: one table is one dataset, and one name is two', async () => {
  const project = catalogOf();
  await importDbt(project, [orders(), model('summary')]);
  const second = [
    source('orders', { package_name: 'web', schema: 'main', description: 'From a source.' }),
    model('summary', { package_name: 'web', schema: 'web', depends_on: { nodes: ['source.web.app.orders'] } }),
  ];
  await importDbt(project, second, { metadata: { project_name: 'web' } });
  expect(project.problems()).toEqual([]);
  expect(project.catalog().all('dataset')).toMatchObject([
    { id: 'orders', description: 'From dbt.', downstream: ['web.summary'] },
    { id: 'summary' },
    { id: 'web.summary' },
  ]);
  expect((await importDbt(project, [orders(), model('summary')])).wrote).toBe(false);
});

describe('bad input writes nothing', () => {
  test.each([
    [
      'a cut-off manifest',
      'manifest',
      (text) => text.slice(0, 260),
      /manifest.json:\d+:\d+ .*ends too early.*dbt docs generate/,
    ],
    ['an empty manifest', 'manifest', () => '', /manifest.json:1:1 .*empty/],
    ['another JSON file', 'manifest', () => '[1]', /not a dbt manifest/],
    ['an old manifest', 'manifest', (text) => text.replace('v12', 'v6'), /manifest.json:3:27 .*v6.*dbt 1.3/],
    ['a future manifest', 'manifest', (text) => text.replace('v12', 'v13'), /v13.*Upgrade/],
    [
      'a node of the wrong shape',
      'manifest',
      (text) => text.replace('"name": "orders"', '"name": 5'),
      /manifest.json:12:15 .*model.shop.orders > name/,
    ],
    ['a broken catalog.json', 'catalog', () => '{"nodes": {},\n}', /catalog.json:2:1 /],
  ])('%s', async (_, name, damage, message) => {
    const project = catalogOf();
    await importDbt(project, [orders()], { tables: {} });
    const before = project.snapshot('catalog');
    project.write({ [`target/${name}.json`]: damage(project.read(`target/${name}.json`)) });
    await expect(importFrom(project)).rejects.toSatisfy(
      (error) => error instanceof InputError && message.test(error.message),
    );
    expect(project.snapshot('catalog')).toEqual(before);
  });

  test('a folder with no manifest', () => {
    expect(catalogOf().run('import', 'dbt', 'nowhere')).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('no manifest.json in nowhere'),
    });
  });

  test('a generated folder that is a link', async () => {
    const project = writeDbt(catalogOf(), [orders()]).write({ 'elsewhere/keep.txt': '' });
    symlinkSync(project.path('elsewhere'), project.path('catalog/generated'));
    await expect(importFrom(project)).rejects.toThrow(InputError);
    expect(project.snapshot('elsewhere')).toEqual({ 'keep.txt': '' });
  });
});

test('a manifest saved as UTF-16 imports like a clean one', async () => {
  const project = catalogOf();
  await importDbt(project, [orders({ description: 'Café' })]);
  project.write({ 'target/manifest.json': Buffer.from(`\ufeff${project.read('target/manifest.json')}`, 'utf16le') });
  expect((await importFrom(project)).wrote).toBe(false);
});

test('a renamed project is noticed', async () => {
  const project = catalogOf();
  await importDbt(project, [orders()]);
  const { notes } = await importDbt(project, [orders({ package_name: 'store' })], {
    metadata: { project_name: 'store' },
  });
  expect(notes.join()).toContain('delete its old folder');
  expect(project.problems()).toMatchObject([{ rule: 'generated/overlap' }]);
});
