import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { factsOf } from '../../support/corpus.ts';
import { importFrom } from '../../support/dbt.ts';
import { CORPUS, catalogOf, Project } from '../../support/project.ts';

const PROJECTS = ['stripe_v10_bigquery', 'jaffle_v12_duckdb', 'pagila_v11_postgres'];

describe.skipIf(!CORPUS).each(PROJECTS)('%s', (name) => {
  let folder, project, notes, datasets;
  beforeAll(async () => {
    [folder, project] = [join(CORPUS, 'dbt', name), catalogOf()];
    ({ notes } = await importFrom(project, folder));
    datasets = project.catalog().all('dataset');
  });
  const ofType = (type) => datasets.filter(({ subtype }) => subtype === type);

  test('imports with the known counts, and validates', () => {
    const fields = datasets.flatMap((dataset) => dataset.fields);
    expect(factsOf(`dbt/${name}/manifest.json`)).toMatchObject({
      models: ofType('model').length,
      sources: ofType('source').length,
      seeds: ofType('seed').length,
      snapshots: ofType('snapshot').length,
      lineage_edges: datasets.flatMap(({ upstream }) => upstream).length,
    });
    // The count in FACTS.tsv has the columns that are only documented, and lacks those that only the SQL tells.
    const { nodes, sources } = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
    const merged = datasets.map(({ origin, fields: own }) =>
      origin.columnsFrom === 'warehouse'
        ? own.length + (origin.staleColumns?.length ?? 0)
        : Object.keys((nodes[origin.id] ?? sources[origin.id]).columns).length,
    );
    expect(factsOf(`dbt/${name}/manifest.json`).columns_merged_with_catalog_case_insensitive).toBe(
      merged.reduce((a, b) => a + b),
    );
    expect(fields.filter(({ type, nativeType }) => nativeType && !type)).toEqual([]);
    expect(project.diagnostics().filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  test('19 in 20 of the model columns in catalog.json have an upstream column, and some gain a description', () => {
    const { nodes } = JSON.parse(readFileSync(join(folder, 'catalog.json'), 'utf8'));
    const fields = ofType('model').flatMap(({ origin, fields: all }) =>
      Object.keys(nodes[origin.id]?.columns ?? {}).map((column) =>
        all.find((field) => field.name.toLowerCase() === column.toLowerCase()),
      ),
    );
    expect(notes.filter((note) => note.includes('lineage'))).toEqual([]);
    expect(fields.filter(({ upstream }) => upstream.length > 0).length / fields.length).toBeGreaterThanOrEqual(0.95);
    expect(fields.some(({ descriptionFrom }) => descriptionFrom)).toBe(true);
  });

  test('gives the same bytes again', async () => {
    const before = project.snapshot('catalog');
    await importFrom(project, folder);
    expect(project.snapshot('catalog')).toEqual(before);
  });
});

test.skipIf(!CORPUS)('all three fit in one catalog, which builds', () => {
  const project = new Project();
  project.ok('init');
  project.ok('import', 'dbt', ...PROJECTS.map((name) => join(CORPUS, 'dbt', name)));
  // Two of them document columns that their tables no longer have, and some metrics have no owner.
  expect(new Set(project.problems().map(({ rule }) => rule))).toEqual(
    new Set(['fields/stale-docs', 'docs/incomplete-import']),
  );
  expect(project.catalog().all('dataset')).toHaveLength(59 + 26 + 17);
  project.ok('build');
  expect(Object.keys(project.snapshot('site/datasets')).length).toBeGreaterThan(59 + 26 + 17);
});

const MANIFESTS = CORPUS ? globSync('dbt/**/manifest.json', { cwd: CORPUS }) : ['none'];

test.skipIf(!CORPUS).each(MANIFESTS)('%s, without compiled SQL or catalog.json, changes nothing', async (path) => {
  const project = catalogOf();
  await importFrom(project, join(CORPUS, path));
  const before = project.snapshot('catalog');
  const thin = JSON.parse(readFileSync(join(CORPUS, path), 'utf8'), (key, value) =>
    key.startsWith('compiled') ? undefined : value,
  );
  await importFrom(project.write({ 'target/manifest.json': JSON.stringify(thin) }));
  expect(project.snapshot('catalog')).toEqual(before);
});
