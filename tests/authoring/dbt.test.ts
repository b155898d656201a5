import { cpSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { PlaceholderValues, TARGET, unsetVariables } from '../../src/authoring/dbt/placeholders.ts';
import { findProjects } from '../../src/authoring/dbt/projects.ts';
import { initProject } from '../../src/authoring/init/init.ts';
import { commit } from '../checks/gate/support.ts';
import { columns, importDbt, model, source, writeDbt } from '../support/dbt.ts';
import { loopback } from '../support/loopback.ts';
import { catalogOf, Project } from '../support/project.ts';
import { runHere } from '../support/run-here.ts';
import { onGitHub } from './workflows/dbt-repository.ts';

const SHOP = { 'dbt_project.yml': 'name: shop\nprofile: shop\n' };
const REQUIREMENTS = '.github/dbt-requirements.txt';

function init(project, folder = '') {
  const options = { project: project.path(folder), catalog: project.path(folder, 'catalog'), packageSpec: 'f.tgz' };
  return initProject(options).notes;
}
const importsOf = (project, folder = '.') => parse(project.read(`${folder}/catalog/catalog.yaml`)).imports;

function following(files = {}) {
  const project = new Project().write({ ...SHOP, ...files });
  project.git('init', '-qb', 'main');
  init(project);
  return project;
}

describe('init', () => {
  test('imports target/, says what is next, and changes nothing when run again', () => {
    const metadata = { adapter_type: 'snowflake', dbt_version: '1.9.4' };
    const project = writeDbt(new Project().write(SHOP), [model('orders')], { metadata });
    expect(project.run('init').stderr).toContain('Next: npm install, then npx fieldbook dev\n');
    expect(importsOf(project)).toEqual([{ from: 'dbt', path: '../target' }]);
    expect(project.catalog().get('dataset', 'orders').subtype).toBe('model');
    expect(project.read(REQUIREMENTS)).toMatch(/\ndbt-core~=1.9.0\ndbt-snowflake\n$/);
    expect(project.read('.github/workflows/catalog.yml')).toContain('dbt parse --since');

    writeDbt(project, [model('returns')]);
    const before = project.snapshot();
    project.ok('init');
    expect(project.snapshot()).toEqual(before);
  });

  test.each([
    ['no manifest', {}],
    ['a manifest that is cut off', { 'target/manifest.json': '{"metadata":' }],
  ])('with %s, still sets up and says how to get the models', (_, files) => {
    const { status, stderr } = new Project().write({ ...SHOP, ...files }).run('init');
    expect([status, stderr]).toEqual([0, expect.stringContaining('dbt docs generate, npx fieldbook sync')]);
  });

  test.each([true, false])('finds each project and its target path, and no package (in git: %s)', (isInGit) => {
    const project = new Project().write({
      'dbt/a/dbt_project.yml': 'name: a\ntarget-path: ../../build/a\npackages-install-path: deps\n',
      'dbt/a/deps/utils/dbt_project.yml': 'name: utils',
      'dbt/a/packages.yml': 'packages: [{ local: ../shared }]',
      'dbt/shared/dbt_project.yml': 'name: shared',
      'dbt/b/dbt_project.yml': Buffer.from(
        `\ufeffname: b\r\ntarget-path: "{{ env_var('OUT', 'out') }}"\r\n`,
        'utf16le',
      ),
      'dbt/b/dbt_packages/dates/dbt_project.yml': 'name: dates',
      'env/site-packages/dbt/dbt_project.yml': 'name: dbt',
    });
    if (isInGit) project.git('init', '-q');
    init(project);
    expect(importsOf(project).map(({ path }) => path)).toEqual(['../build/a', '../dbt/b/out']);
  });

  test("in a folder of a dbt repository, follows the repository's project", () => {
    const project = new Project().write(SHOP);
    project.git('init', '-q');
    init(project, 'data');
    expect(importsOf(project, 'data')).toEqual([{ from: 'dbt', path: '../../target' }]);
  });

  test.each([
    [
      { 'profiles.yml': 'shop: { target: dev, outputs: { dev: { type: duckdb }, prod: { type: bigquery } } }' },
      'dbt-bigquery',
    ],
    [{ 'pyproject.toml': 'dependencies = ["dbt-osmosis", "dbt-postgres>=1.8"] # not dbt-trino' }, 'dbt-postgres'],
    [{ 'requirements.txt': 'dbt-redshift==1.9.0\n' }, '-r ../requirements.txt'],
  ])('takes the adapter from %o', (files, line) => {
    expect(following(files).read(REQUIREMENTS).split('\n')).toContain(line);
  });

  test('says when it cannot tell the adapter, and so does dbt parse', async () => {
    const project = new Project().write(SHOP);
    expect(init(project)).toEqual([expect.stringContaining(`such as dbt-snowflake, to ${REQUIREMENTS}`)]);
    expect(await runHere(project, 'dbt', 'parse')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('which warehouse'),
    });
  });

  test("adds the import to an earlier catalog, and leaves that one's workflows with a note", () => {
    const project = catalogOf({ 'catalog.yaml': '# Ours.\nformat: 1\n' });
    init(project);
    const workflows = project.snapshot('.github/workflows');
    expect(JSON.stringify(workflows)).not.toMatch(/dbt|#if|#end/);
    const notes = init(project.write({ ...SHOP, 'requirements.txt': 'dbt-duckdb' }));
    expect(notes).toEqual(Array(2).fill(expect.stringContaining('also follows the dbt project')));
    expect(project.read('catalog/catalog.yaml')).toMatch(/^# Ours.\nformat: 1\nimports:/);
    expect(project.snapshot('.github/workflows')).toEqual(workflows);
  });
});

describe('placeholders', () => {
  test('a variable gets one of the right type, unless it is set or has a default', () => {
    const project = new Project().write({
      ...SHOP,
      'models/a.sql': `{{ env_var("RAW") }} {{ env_var('SET') }} {{ env_var('OPTIONAL', 'x') }} {{ env_var('DAYS') }}`,
      'dbt_packages/p/models/b.yml': `a: "{{ env_var('DAYS') | int }}"\nb: "{{ env_var(\\"ON\\") | as_bool }}"`,
    });
    expect(unsetVariables(findProjects(project.dir)[0], { SET: '' })).toEqual({
      RAW: 'fieldbook0raw0',
      DAYS: '1',
      ON: 'true',
    });
  });

  test("are filled from most tables' known names, and keep their values when tables then move", () => {
    const manifest = (...nodes) => ({ nodes: Object.fromEntries(nodes.map((node) => [node.unique_id, node])) });
    const { database, schema } = TARGET;
    const known = new Map([
      ['model.shop.a', 'my-db.old.a'],
      ['model.shop.b', 'my-db.prod_marts.b'],
      ['model.shop.c', 'my-db.prod_marts.c'],
      ['source.shop.app.d', 'lake.raw.d'],
    ]);
    const inMarts = (name) => model(name, { database, schema: `${schema.toUpperCase()}_MARTS` });
    const plain = (name) => model(name, { database, schema });
    const values = new PlaceholderValues();
    values.learn(manifest(plain('a'), inMarts('b'), inMarts('c'), source('d', { database: 'fieldbook0raw0' })), known);
    values.learn(manifest(plain('b'), plain('c')), known);
    expect(values.fill(`${database}.${schema} fieldbook0raw0 fieldbook0area0`)).toBe('my-db.prod lake unknown_area');
  });
});

describe('--base-catalog', () => {
  const orders = (...names) =>
    model('orders', {
      original_file_path: 'models/orders.sql',
      columns: columns(Object.fromEntries(names.map((name) => [name, { description: name }]))),
    });
  const importOrders = (project, ...names) =>
    importDbt(project, [orders(...names)], {
      tables: { 'model.shop.orders': Object.fromEntries(names.map((name) => [name, 'text'])) },
    });

  /** The committed layer still has `old`, which the base has dropped. The change drops `total`. */
  async function lagging() {
    const project = following({ 'catalog/datasets/orders.yaml': 'tier: P0\n' });
    await importOrders(project, 'id', 'total', 'old');
    await importOrders(commit(project), 'id', 'total');
    const base = new Project().dir;
    cpSync(project.path('catalog'), base, { recursive: true });
    await importOrders(project, 'id');
    return { project, base };
  }

  test('leaves the change alone in diff, the gate and the comment, and annotates the SQL file', async () => {
    const { project, base } = await lagging();
    expect((await runHere(project, 'diff', 'main')).stdout).toContain('orders#old');
    const outputs = [];
    for (const args of [
      ['validate', '--since', 'main', '--format', 'github'],
      ['diff', 'main'],
      ['github', 'comment', 'main'],
    ])
      outputs.push((await runHere(project, ...args, '--base-catalog', base)).stdout);
    expect(outputs).toEqual(Array(3).fill(expect.stringContaining('total')));
    expect(outputs.join()).not.toMatch(/\bold\b/);
    expect(outputs[0]).toMatch(/^::error file=models\/orders.sql,line=1,col=1,title=gate\/breaking-change/m);
  });

  test('refuses a folder with no catalog, the catalog itself, and use without --since', async () => {
    const { project, base } = await lagging();
    const validate = (...flags) => runHere(project, 'validate', ...flags);
    expect((await validate('--base-catalog', base)).status).toBe(2);
    expect((await validate('--since', 'main', '--base-catalog', project.path('catalog'))).stderr).toContain(
      'is being checked',
    );
    rmSync(base, { recursive: true });
    expect(await validate('--since', 'main', '--base-catalog', base)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('There is no catalog in'),
    });
  });

  test('dbt parse does not write into a folder that has files', async () => {
    const { project, base } = await lagging();
    const { stderr } = await runHere(project, 'dbt', 'parse', '--since', 'main', '--base-catalog', base);
    expect(stderr).toContain('already has files');
  });
});

describe('the night', () => {
  const production = () => writeDbt(new Project(), [model('orders')]);

  test("dbt fetch puts a folder's artifacts where sync reads them, and removes those of another run", async () => {
    const project = following({ 'target/catalog.json': 'stale' });
    const from = production();
    expect((await runHere(project, 'dbt', 'fetch', `\n${from.path('target')}\n`)).status).toBe(0);
    expect(project.snapshot('target')).toEqual(from.snapshot('target'));
  });

  test('dbt fetch sends its token to the given server alone', async () => {
    const body = production().read('target/manifest.json');
    const store = await loopback(({ path }) => (path === '/manifest.json' ? { body } : { status: 404 }));
    const api = await loopback(({ path }) => ({
      status: 302,
      headers: { location: store.url + path.replace('/jobs/7', '') },
    }));
    const project = Object.assign(following(), { env: { DBT_ARTIFACTS_TOKEN: 'sesame' } });
    expect((await runHere(project, 'dbt', 'fetch', `${api.url}/jobs/7/`)).stdout).toContain(
      'Fetched manifest.json of shop',
    );
    const tokensAt = ({ requests }) => [...new Set(requests.map(({ headers }) => headers.authorization))];
    expect([tokensAt(api), tokensAt(store)]).toEqual([['Bearer sesame'], [undefined]]);
  });

  test.each([
    [{ status: 401 }, 'answered 401'],
    [{ status: 404 }, 'has no manifest.json'],
    [{ body: '<html>Log in</html>' }, 'has no manifest.json'],
    [{ body: { metadata: { project_name: 'other' } } }, 'the catalog imports "shop"'],
  ])('dbt fetch fails on the answer %o, and writes nothing', async (answer, message) => {
    const [project, { url }] = [following(), await loopback(() => answer)];
    expect(await runHere(project, 'dbt', 'fetch', url)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(project.has('target')).toBe(false);
  });

  test("proposes people's descriptions to dbt in one pull request, which closes when dbt has them", async () => {
    const schema = 'models:\n  - name: orders # Ours.\n  - name: copy\n';
    const repo = following({ 'models/schema.yml': schema });
    const nodes = ['orders', 'copy'].map((name) => model(name, { columns: columns({ id: {} }) }));
    await importDbt(repo, nodes);
    const { hub, merge } = await onGitHub(repo);
    merge({
      'catalog/datasets/orders.yaml': 'fields: [{ name: id, description: Its number. }]',
      'catalog/datasets/copy.yaml': 'fields: [{ name: id, upstream: [orders#id] }]',
    });
    repo.env = hub.env;
    const propose = async () => (await runHere(repo, 'export', 'dbt', '--no-inherited', '--pr')).stdout;
    expect([await propose(), await propose()]).toEqual([
      expect.stringContaining('Opened'),
      expect.stringContaining('Unchanged'),
    ]);
    expect(repo.read('models/schema.yml')).toBe(schema);
    const proposed = hub.remote.git('show', 'fieldbook/dbt/shop:models/schema.yml');
    expect(parse(proposed).models).toEqual([
      { name: 'orders', columns: [{ name: 'id', description: 'Its number.' }] },
      { name: 'copy' },
    ]);

    merge({ 'models/schema.yml': proposed });
    expect(await propose()).toContain('Closed');
  });
});
