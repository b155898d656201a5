import { expect, test } from 'vitest';
import { peer } from './peer.ts';
import { shopProject } from './shop.ts';

const dbt = await peer('dbt');

const SCHEMA = `models:
  - name: first
    columns: &columns
      - &id
        name: id
        data_tests: [{ accepted_values: { arguments: { values: [1], quote: false } } }]
      - name: size
  - name: copy
    columns: *columns
  - name: untouched
    columns: *columns
  - name: definer
    columns:
      - &code
        name: code
        data_tests: [unique]
  - name: user
    columns:
      - *id
      - *code
  - name: dim
    columns: [{ name: id }]
    versions: [{ v: 1 }, { v: 2 }]
`;
const MODELS = ['first', 'copy', 'untouched', 'definer', 'user', 'dim_v1', 'dim_v2', 'undeclared'];

test.skipIf(dbt.missing)('dbt reads each exported description in its place, and keeps every test', async () => {
  const project = await shopProject();
  project.write(
    Object.fromEntries(MODELS.map((name) => [`${name}.sql`, 'select 1 as id, 2 as size, 3 as code'])),
    'models',
  );
  project.write({ 'models/shared.yml': SCHEMA });
  async function parsed() {
    await dbt.run('dbt', ['parse', '--no-partial-parse'], { cwd: project.dir });
    const { nodes } = JSON.parse(project.read('target/manifest.json'));
    const descriptions = Object.values(nodes).flatMap(({ unique_id, description, columns }) => [
      [unique_id, description],
      ...Object.values(columns).map((column) => [`${unique_id}#${column.name}`, column.description]),
    ]);
    return {
      ids: Object.keys(nodes).sort(),
      descriptions: Object.fromEntries(descriptions.filter(([, text]) => text)),
    };
  }
  const before = await parsed();
  project.ok('import', 'dbt', 'target');

  const wanted = {
    'model.shop.copy#id': 'In a copied list.',
    'model.shop.definer#code': 'Outside the anchor.',
    'model.shop.user#id': 'Beside a merge key.',
    'model.shop.dim.v1': 'The first version.',
    'model.shop.dim.v2': 'The second version.',
    'model.shop.undeclared': 'In a new file, with {{ braces }}.',
  };
  const datasets = project.catalog().all('dataset');
  const ids = Object.entries(wanted).map(([reference, description]) => {
    const [node, name] = reference.split('#');
    const { id } = datasets.find(({ origin }) => origin.id === node);
    const spec = name ? { fields: [{ name, description }] } : { description };
    project.write({ [`catalog/datasets/${id}.yaml`]: JSON.stringify(spec) });
    return `dataset:${id}`;
  });
  project.ok('export', 'dbt', '--project', '.', ...ids);

  // A test's id holds a digest of its arguments, so equal ids show that no argument changed its type.
  expect(await parsed()).toEqual({ ids: before.ids, descriptions: { ...before.descriptions, ...wanted } });
});
