import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { FileEdits } from '../../src/core/store/file-edits.ts';
import { DbtProjectFiles } from '../../src/export/dbt/project-files.ts';
import { writeDescriptions } from '../../src/export/dbt/write-descriptions.ts';
import { columns, importDbt, model } from '../support/dbt.ts';
import { catalogOf } from '../support/project.ts';

function exportInto(project, ...ids) {
  const [edits, catalog] = [new FileEdits(project.dir), project.catalog()];
  const outcome = writeDescriptions(new DbtProjectFiles(edits), catalog.getAll('dataset', ids), catalog);
  return { ...outcome, files: edits.save() };
}

const describing = (texts, description) =>
  JSON.stringify({ description, fields: Object.entries(texts).map(([name, text]) => ({ name, description: text })) });

test('writes new and inherited descriptions, and keeps comments, doc() and later edits', () => {
  const origin = (name) => `name: ${name}\norigin: { tool: dbt, id: model.shop.${name}, path: models/${name}.sql }\n`;
  const schema = `version: 2
models:
  - name: orders # the facts
    columns:
      - name: ID
        tests: [unique]
      # see the docs block
      - name: status
        description: '{{ doc("status") }}'
      - name: total
        description: Edited since.
`;
  const project = catalogOf({
    'generated/dbt-shop/datasets/orders.yaml': `${origin('orders')}fields: [{ name: id }, { name: status, description: Old. }, { name: total, description: Old. }, { name: note }]\n`,
    'generated/dbt-shop/datasets/daily.yaml': `${origin('daily')}fields: [{ name: id, upstream: [orders#id] }]\n`,
    'datasets/orders.yaml': `description: "Orders.\\nkey: value"\nfields:\n${['id', 'status', 'total'].map((name) => `  - { name: ${name}, description: New. }\n`).join('')}  - { name: note, description: "{{ env_var('KEY') }} {% x %}" }\n`,
  }).write({
    'dbt_project.yml': 'name: shop\n',
    'models/schema.yml': schema.replaceAll('\n', '\r\n'),
    'models/daily.sql': 'select 1',
  });

  const { stdout, stderr } = project.run('export', 'dbt', '--project', '.');
  expect(stdout).toContain('Wrote 4 descriptions in 2 files.');
  expect(stderr).toMatch(/orders#status, as dbt has a doc\(\).*orders#total, as dbt has other text/s);
  const written = project.read('models/schema.yml');
  expect(written.split('\r\n')).toEqual(expect.arrayContaining(schema.split('\n')));
  const [orders] = parse(written).models;
  expect(orders.description).toBe('Orders.\nkey: value');
  expect(orders.columns.map(({ description }) => description)).toEqual([
    'New.',
    '{{ doc("status") }}',
    'Edited since.',
    "{{ '{' }}{ env_var('KEY') }} {{ '{' }}% x %}",
  ]);
  expect(parse(project.read('models/daily.yml'))).toEqual({
    version: 2,
    models: [{ name: 'daily', columns: [{ name: 'id', description: 'New.' }] }],
  });
  expect(exportInto(project)).toMatchObject({ written: [], files: [] });
});

test("a version's descriptions go in its own entry, and in a column of the model if its versions agree", async () => {
  const schema = `models:
  - name: dim
    description: Any version.
    columns: [{ name: id, data_type: int }, { name: size }, { name: code }, { name: old }]
    versions:
      - v: 1
      - v: 2
        columns:
          - { include: all, exclude: [old] }
          - { name: code, data_type: text }
`;
  const project = catalogOf({
    'datasets/dim.v1.yaml': describing({ id: 'The key.', size: 'In feet.', code: 'A number.', extra: 'More.' }),
    'datasets/dim.v2.yaml': describing(
      { id: 'The key.', size: 'In metres.', code: 'A word.', old: 'Back.' },
      'The second.',
    ),
  }).write({ 'dbt_project.yml': 'name: shop', 'models/schema.yml': schema });
  const more = { description: 'Any version.', columns: columns({ id: {}, size: {}, code: {}, old: {}, extra: {} }) };
  await importDbt(
    project,
    [1, 2].map((version) => model('dim', { version, alias: `dim_v${version}`, ...more })),
  );

  expect(exportInto(project).skipped).toEqual([
    ['dim.v1#size', 'shared'],
    ['dim.v2#size', 'shared'],
  ]);
  expect(parse(project.read('models/schema.yml')).models).toEqual([
    {
      name: 'dim',
      description: 'Any version.',
      columns: [
        { name: 'id', data_type: 'int', description: 'The key.' },
        { name: 'size' },
        { name: 'code', description: 'A number.' },
        { name: 'old' },
      ],
      versions: [
        { v: 1, columns: [{ name: 'extra', description: 'More.' }] },
        {
          v: 2,
          description: 'The second.',
          columns: [
            { include: 'all', exclude: ['old'] },
            { name: 'code', data_type: 'text', description: 'A word.' },
            { name: 'old', description: 'Back.' },
          ],
        },
      ],
    },
  ]);
  expect(exportInto(project, 'dim.v2')).toMatchObject({ written: [], skipped: [['dim.v2#size', 'shared']], files: [] });
});

test('columns that differ only in case each get their own description', async () => {
  const project = catalogOf({ 'datasets/a.yaml': describing({ id: 'Lower.', Id: 'Upper.' }) }).write({
    'dbt_project.yml': 'name: shop',
    'models/schema.yml': 'models: [{ name: a, columns: [{ name: Id }] }]',
  });
  await importDbt(project, [model('a')], { tables: { 'model.shop.a': { id: 'int', Id: 'int' } } });
  exportInto(project);
  expect(parse(project.read('models/schema.yml')).models[0].columns).toEqual([
    { name: 'Id', description: 'Upper.' },
    { name: 'id', description: 'Lower.' },
  ]);
});
