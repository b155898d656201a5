// Lineage is checked by running it: change one input column in DuckDB, and see which outputs change.
import { DuckDBInstance } from '@duckdb/node-api';
import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { Comparison } from '../../../src/checks/diff/comparison.ts';
import { ImpactFinder } from '../../../src/checks/diff/impact.ts';
import { importDbt, model, source } from '../../support/dbt.ts';
import { Project } from '../../support/project.ts';
import { QueryMaker } from '../../support/random-queries.ts';

const MODELS_PER_PROJECT = 60;
// Each model is run about ten times, so it counts as ten of FIELDBOOK_FUZZ_RUNS.
const PROJECTS = Math.ceil(Number(process.env.FIELDBOOK_FUZZ_RUNS ?? 1) / 10 / MODELS_PER_PROJECT);
const SOURCES = [
  { name: 't', columns: ['id', 'a', 'b', 'c'] },
  { name: 'u', columns: ['id', 'd', 'e', 'f'] },
];
const ROWS = 10;
const MOST_ROWS_TO_READ = 40;

async function randomFrom(seed) {
  const numbers = await fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 20_000 });
  let place = 0;
  return (below) => numbers[place++ % numbers.length] % below;
}

/** Makes a project, and finds each model's rows as they are, and after a change to each input column. */
async function runProject(seed) {
  const random = await randomFrom(seed);
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const db = await instance.connect();
  const cell = () => [null, 0, 1, 2, 3, 4, 5][random(7)];
  const fill = ({ name, columns }, rows) =>
    db.run(`create or replace table ${name} (${columns.map((column) => `${column} int`)});
      insert into ${name} values ${rows.map((row) => `(${row.map(String)})`)}`);
  const rowsOf = async (sql) => (await db.runAndReadAll(sql)).getRowObjects();
  const store = ({ name, sql }) => db.run(`create or replace table ${name} as ${sql}`);

  const data = SOURCES.map(({ columns }) => Array.from({ length: ROWS }, () => columns.map(cell)));
  for (const [place, table] of SOURCES.entries()) await fill(table, data[place]);
  const [readable, models] = [[...SOURCES], []];
  const maker = new QueryMaker(random, readable);
  while (models.length < MODELS_PER_PROJECT) {
    const made = { name: `m${models.length}`, ...maker.make(), parents: [...maker.read] };
    made.rows = await rowsOf(made.sql);
    models.push(made);
    // A few models are read by others, so that impact has to pass through them.
    if (readable.length < 6 && made.rows.length > 3 && made.rows.length < MOST_ROWS_TO_READ) {
      await store(made);
      readable.push(made);
    }
  }

  const changes = [];
  for (const [place, table] of SOURCES.entries()) {
    for (const [index, column] of table.columns.entries()) {
      await fill(
        table,
        data[place].map((row) => row.with(index, cell())),
      );
      const rows = new Map();
      for (const made of readable.slice(SOURCES.length)) await store(made);
      for (const made of models) rows.set(made, await rowsOf(made.sql));
      changes.push({ table, column, rows });
    }
    await fill(table, data[place]);
  }
  db.closeSync();
  instance.closeSync();
  return { models, changes, project: await imported(models) };
}

async function imported(models) {
  const idOf = ({ name, sql }) => (sql ? model(name) : source(name)).unique_id;
  const nodes = models.map(({ name, sql, parents }) =>
    model(name, { database: 'memory', raw_code: sql, compiled_code: sql, depends_on: { nodes: parents.map(idOf) } }),
  );
  const project = new Project().write({ 'catalog/catalog.yaml': 'name: Random\n' });
  await importDbt(
    project,
    [...SOURCES.map(({ name }) => source(name, { database: 'memory', schema: 'main' })), ...nodes],
    {
      metadata: { adapter_type: 'duckdb' },
      tables: Object.fromEntries(
        SOURCES.map((table) => [idOf(table), Object.fromEntries(table.columns.map((column) => [column, 'int']))]),
      ),
    },
  );
  return project;
}

function contentOf(rows, columns) {
  return rows
    .map((row) => columns.map((column) => String(row[column])).join())
    .sort()
    .join('\n');
}

/** For each model and changed column, the outputs that the impact analysis reaches, and those that really change. */
function outcomesOf({ models, changes }, catalog) {
  const finder = new ImpactFinder(new Comparison(catalog, catalog));
  const datasetOf = ({ name }) => catalog.all('dataset').find((dataset) => dataset.name === name);
  return changes.flatMap(({ table, column, rows }) => {
    const impact = finder.impactOf(datasetOf(table), column, 'other');
    return models.map((made) => {
      const entry = impact.find(({ entity }) => entity === `dataset:${datasetOf(made).id}`);
      const reached = entry ? (entry.fields.length > 0 ? entry.fields : made.columns) : [];
      const differs = (columns) => contentOf(made.rows, columns) !== contentOf(rows.get(made), columns);
      const spared = made.columns.filter((name) => !reached.includes(name));
      return {
        about: `${table.name}.${column} in ${made.sql}`,
        reached,
        spared,
        changed: made.columns.filter((name) => differs([name])),
        // The columns that are not reached must stay the same together, row for row.
        isMissed: spared.length > 0 && differs(spared),
      };
    });
  });
}

const missesIn = (outcomes) => outcomes.filter(({ isMissed }) => isMissed).map(({ about }) => about);

const runs = [];
beforeAll(async () => {
  for (let seed = 1; seed <= PROJECTS; seed++) runs.push(await runProject(seed));
}, PROJECTS * 180_000);

test('every output that changes with an input column is reached by the impact analysis', () => {
  for (const run of runs) expect(missesIn(outcomesOf(run, run.project.catalog()))).toEqual([]);
});

test('each model has the columns that DuckDB gives it, and nothing is untraced', () => {
  for (const { models, project } of runs) {
    const catalog = project.catalog();
    for (const { name, sql, rows, columns } of models) {
      const { fields, untraced } = catalog.get('dataset', name);
      expect(
        fields.map((field) => field.name),
        sql,
      ).toEqual(rows[0] ? Object.keys(rows[0]) : columns);
      expect(Boolean(untraced) || fields.some((field) => field.untraced), sql).toBe(false);
    }
  }
});

test('the analysis does not pass by reaching everything', () => {
  const outcomes = runs.flatMap((run) => outcomesOf(run, run.project.catalog()));
  const total = (key) => outcomes.reduce((sum, outcome) => sum + outcome[key].length, 0);
  expect(total('spared')).toBeGreaterThan(total('reached'));
  expect(total('changed')).toBeGreaterThan(total('reached') / 2);
  expect(outcomes.filter(({ reached, spared }) => reached.length > 0 && spared.length > 0).length).toBeGreaterThan(10);
});

test.each([
  ['what the models filter, join and group on', (dataset) => Object.assign(dataset, { dependsOn: [] })],
  [
    'one upstream of each column',
    ({ fields }) => fields.map((field) => Object.assign(field, { upstream: field.upstream.slice(1) })),
  ],
])('the check fails when the catalog forgets %s', (_, forget) => {
  const catalog = runs[0].project.catalog();
  for (const dataset of catalog.all('dataset')) forget(dataset);
  expect(missesIn(outcomesOf(runs[0], catalog)).length).toBeGreaterThan(10);
});
