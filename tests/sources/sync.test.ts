import { once } from 'node:events';
import { rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import { describe, expect, onTestFinished, test } from 'vitest';
import { columns, model, writeDbt } from '../support/dbt.ts';
import { emptyPostgres, inDuckDbFile } from '../support/engines.ts';
import { Project } from '../support/project.ts';
import { runHere } from '../support/run-here.ts';
import { startS3 } from '../support/s3.ts';

const ORDERS = model('orders', { columns: columns({ id: {}, total: {} }) });
const SCHEMA = JSON.stringify({ type: 'object', properties: { sku: { type: 'string' } } });
const EVENT = '/** A page was seen.\n * @event page_seen */\nexport interface PageSeen { url: string }\n';
const DBT = 'imports: [{ from: dbt, path: ../target }]';

/** A repository in `repo/`, so that the rest of the scratch folder is outside it. */
function repository(config, files = {}) {
  const project = new Project().write({ 'outside/secret.json': SCHEMA, 'outside/secret.ts': EVENT });
  project.dir = project.path('repo');
  return configure(project.write({ '.git/config': '{"token":"hunter2"}', ...files }), config);
}

const configure = (project, config) => project.write({ 'catalog/catalog.yaml': `format: 1\n${config}\n` });

async function sync(project, ...flags) {
  const { status, stdout, stderr } = await runHere(project, 'sync', '--json', ...flags);
  const report = stdout ? JSON.parse(stdout) : {};
  return { status, stderr, stdout, ...report, statuses: report.sources?.map((one) => one.status) };
}

const idsIn = (project) =>
  project
    .catalog()
    .all('dataset')
    .map(({ id }) => id);

/** A dbt project in `folder`, and named after it. */
function writeProject(project, folder, nodes) {
  const inner = Object.assign(new Project(), { dir: project.path(folder) });
  writeDbt(inner, nodes, { metadata: { project_name: folder } });
}

describe('a sync', () => {
  const everything = () =>
    writeDbt(
      repository(
        `imports:
  - { from: usage, path: ../log.csv }
  - { from: json-schema, path: ../item.json, dataset: product }
  - { from: datahub, path: ../glossary.yml, replace: yes }
  - { from: dbt, path: .. }
sources: [{ path: ../raw }]`,
        {
          'log.csv': 'query_text\nselect total from db.main.orders\n',
          'item.json': SCHEMA,
          'glossary.yml': 'version: 1\nsource: x\nterms: [{ name: Revenue, description: Money in. }]\n',
          'raw/a.jsonl': '{"n":1}\n',
          'catalog/events/page.ts': EVENT,
        },
      ),
      [ORDERS],
    );

  test('runs imports, crawls and event types, and a second one changes nothing', async () => {
    const project = everything();
    expect(await sync(project)).toMatchObject({ status: 0, wrote: true, statuses: Array(6).fill('synced') });
    expect(idsIn(project)).toEqual(['orders', 'page_seen', 'product', 'raw']);
    expect(project.catalog().get('dataset', 'orders').usage.queries).toBe(1);
    expect(project.catalog().all('glossaryTerm')).toHaveLength(1);
    expect(await sync(project, '--check')).toMatchObject({ status: 0, files: [] });
  });

  test('with --check writes nothing, fails, and names exactly the files that a sync then changes', async () => {
    const project = everything();
    const before = project.snapshot();
    const { status, files, wrote } = await sync(project, '--check');
    expect([status, wrote, project.snapshot()]).toEqual([1, false, before]);
    await sync(project);
    const added = Object.keys(project.snapshot()).filter((file) => !(file in before));
    expect(files.map(({ file }) => `catalog/${file}`)).toEqual(added);
  });

  test('with --only leaves the other sources out', async () => {
    const project = everything();
    await sync(project, '--only', 'dbt', 'crawl');
    expect(idsIn(project)).toEqual(['orders', 'raw']);
  });

  test('writes the same files as the import', async () => {
    const [synced, imported] = [writeDbt(repository(DBT), [ORDERS]), writeDbt(repository(DBT), [ORDERS])];
    await sync(synced);
    await runHere(imported, 'import', 'dbt', imported.path('target'));
    expect(synced.snapshot()).toEqual(imported.snapshot());
  });

  test('says what was removed, and where people wrote about it', async () => {
    const project = writeDbt(repository(DBT, { 'catalog/datasets/orders.yaml': 'tier: P1\n' }), [ORDERS]);
    await sync(project);
    writeDbt(project, [model('other')]);
    expect((await runHere(project, 'sync', '--check')).stdout).toMatch(/Would delete .*dbt-shop.datasets.orders.yaml/);
    expect((await runHere(project, 'sync')).stdout).toMatch(
      /Removed dataset:orders.*\n.*orders.yaml:1:1 +sets its tier/,
    );
  });

  test.each([['../shop, ../mart'], ['../mart, ../shop'], ['"../*/target"']])(
    "gives one dbt project the columns of another's model in one run, when they are given as %s",
    async (paths) => {
      const project = repository(`imports: [{ from: dbt, path: [${paths}] }]`);
      const stub = model('orders', { original_file_path: '' });
      const report = model('report', {
        package_name: 'mart',
        depends_on: { nodes: [stub.unique_id] },
        compiled_code: 'select * from db.main.orders',
      });
      writeProject(project, 'shop', [model('orders', { compiled_code: 'select 1 as total' })]);
      writeProject(project, 'mart', [stub, report]);
      expect((await sync(project)).status).toBe(0);
      expect(project.catalog().get('dataset', 'report').fields).toMatchObject([{ upstream: ['orders#total'] }]);
      expect((await sync(project)).files).toEqual([]);
    },
  );

  test('reads event types again once an import has made the team that owns them', async () => {
    const project = repository(DBT, { 'catalog/events/page.ts': EVENT.replace('@event', '@owner finance\n * @event') });
    const groups = { 'group.shop.finance': { name: 'finance', owner: { name: 'Finance' } } };
    writeDbt(project, [model('orders', { group: 'finance' })], { groups });
    expect((await sync(project)).statuses).toEqual(['synced', 'synced']);
    expect(project.catalog().get('dataset', 'page_seen').owners).toMatchObject([{ kind: 'team', id: 'finance' }]);
    expect((await sync(project)).files).toEqual([]);
  });

  test('fails two entries that overwrite each other, and keeps their layer', async () => {
    const logs = { 'a.csv': 'query_text\nselect id from orders\n', 'b.csv': 'query_text\nselect total from orders\n' };
    const entries = '[{ from: dbt, path: .. }, { from: usage, path: ../a.csv }, { from: usage, path: ../b.csv }]';
    const project = writeDbt(repository(`imports: ${entries}`, logs), [ORDERS]);
    const { statuses, stderr } = await sync(project);
    expect([statuses, project.has('catalog/generated/usage')]).toEqual([['synced', 'failed', 'failed'], false]);
    expect(stderr).toContain('overwrite each other');
  });

  test.each([
    [
      'a half-written manifest',
      { 'target/manifest.json': '{"metadata": {' },
      'dbt-shop',
      /manifest.json:1:.*too early/,
    ],
    ['broken records', { 'raw/a.jsonl': '{"n":\n{"n"\n' }, 'crawl', /catalog.yaml:7:.*no records/],
    ['a type error', { 'catalog/events/page.ts': EVENT.replace('string', 'Nope') }, 'events', /page.ts.*Nope/s],
  ])('keeps the layer of a source with %s, goes on, and fails', async (_, damage, layer, message) => {
    const project = everything();
    await sync(project);
    const before = project.snapshot(`catalog/generated/${layer}`);
    const { status, statuses, stderr } = await sync(
      project.write({ ...damage, 'item.json': SCHEMA.replace('sku', 'ean') }),
    );
    expect([status, statuses.filter((one) => one === 'failed').length]).toEqual([1, 1]);
    expect(stderr).toMatch(message);
    expect(project.snapshot(`catalog/generated/${layer}`)).toEqual(before);
    expect(project.catalog().get('dataset', 'product').fields[0].name).toBe('ean');
  });

  test('names and keeps every source whose input is absent, and succeeds', async () => {
    const project = everything();
    await sync(project);
    for (const path of ['log.csv', 'item.json', 'glossary.yml', 'raw/a.jsonl', 'catalog/events', 'target'])
      rmSync(project.path(path), { recursive: true });
    expect(await sync(project, '--check')).toMatchObject({ status: 0, files: [], statuses: Array(6).fill('absent') });
  });

  test.each([
    'imports: [{ from: dbt, path: "../*/target" }]',
    'imports: [{ from: json-schema, path: "../*.schema.json" }]',
    'imports: [{ from: warehouse, env: FIELDBOOK_UNSET }]',
    'sources: [{ path: "../raw/*.jsonl" }]',
    'events: { include: ["../src/**/*.ts"] }',
  ])('takes %s for absent when nothing is there', async (config) => {
    expect(await sync(repository(config))).toMatchObject({ status: 0, statuses: ['absent'] });
  });

  test.each([
    ['names', '{ path: ../a, dataset: clicks }, { path: ../b, dataset: clicks }'],
    ['may fill', '{ path: ../a, splitBy: event }, { path: ../b, splitBy: event }'],
  ])('leaves alone a dataset that an absent crawl source %s', async (_, sources) => {
    const files = { 'a/1.jsonl': '{"event":"click","x":1}\n', 'b/1.jsonl': '{"event":"click","y":1}\n' };
    const project = repository(`sources: [${sources}]`, files);
    await sync(project);
    rmSync(project.path('b'), { recursive: true });
    const { statuses, stderr, files: changed } = await sync(project);
    expect([statuses, changed]).toEqual([['synced', 'absent'], []]);
    expect(stderr).toMatch(/Kept clicks? unchanged/);
  });
});

describe('an entry', () => {
  test.each([
    ['{ from: dbtt, path: x }', '3:13', 'Did you mean "dbt"?'],
    ['{ from: constructor, path: x }', '3:13', 'Use dbt, '],
    ['{ from: dbt }', '3:13', 'Add "path".'],
    ['{ from: warehouse, path: x, shema: a }', '3:33', 'Did you mean "schema"?'],
    ['{ from: datahub, path: x, glossaryIds: new }', '3:44', 'Give clean, auto or legacy.'],
    ['{ from: datahub, path: x, replace: maybe }', '3:40', 'Give true or false.'],
    ['{ from: datahub, path: x, expandEnv: true }', '3:31', 'cannot be set in a file'],
    ['{ from: usage, path: "-" }', '3:26', 'not stdin'],
    ['{ from: warehouse, path: "postgres://me:hunter2@127.0.0.1:1/x" }', '3:30', 'env: FIELDBOOK_'],
    ['{ from: warehouse, env: GITHUB_TOKEN }', '3:29', 'starts with FIELDBOOK_'],
    ['{ from: dbt, env: FIELDBOOK_URL }', '3:18', 'reads no server'],
  ])('%s is a located error in sync and in validate', async (entry, place, advice) => {
    const project = writeDbt(repository(`imports:\n  - ${entry}\n  - { from: dbt, path: ../target }`), [ORDERS]);
    const { status, stderr, stdout } = await sync(project);
    expect([status, idsIn(project)]).toEqual([1, ['orders']]);
    expect(stderr).toContain(`catalog.yaml:${place}`);
    expect(stderr).toContain(advice);
    expect(stderr + stdout).not.toContain('hunter2');
    const validated = await runHere(project, 'validate', '--format', 'github');
    expect([validated.status, validated.stdout]).toEqual([1, expect.stringContaining(advice)]);
  });

  test('that loading would drop a key from stops the whole sync', async () => {
    const project = writeDbt(repository('imports: [{ from: dbt, path: ../target, schema: { a: b } }]'), [ORDERS]);
    const { status, stderr } = await sync(project);
    expect([status, idsIn(project)]).toEqual([1, []]);
    expect(stderr).toContain('"schema" must be text or a list');
  });
});

describe('a server', () => {
  const withUrl = (url) =>
    Object.assign(repository('imports: [{ from: warehouse, env: FIELDBOOK_URL, schema: shop }]'), {
      env: { FIELDBOOK_URL: url },
    });

  test('is read from the URL in the variable', async () => {
    const db = await emptyPostgres();
    await db.exec('CREATE SCHEMA shop; CREATE TABLE shop.orders (id int); CREATE TABLE public.other (id int)');
    const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0 });
    await server.start();
    onTestFinished(() => server.stop());
    const project = withUrl(`postgres://postgres:hunter2@${server.getServerConn()}/postgres`);
    const { status, stdout, stderr } = await sync(project);
    expect([status, idsIn(project)]).toEqual([0, ['orders']]);
    expect(stdout + stderr + JSON.stringify(project.snapshot('catalog'))).not.toContain('hunter2');
  });

  test('that cannot be reached fails with no part of its URL shown', async () => {
    const closed = createServer().listen(0, '127.0.0.1');
    await once(closed, 'listening');
    const { port } = closed.address();
    await once(closed.close(), 'close');
    const { statuses, stdout, stderr } = await sync(withUrl(`postgres://me:hunter2@127.0.0.1:${port}/shop`));
    expect([statuses, stderr]).toEqual([['failed'], expect.stringContaining('ECONNREFUSED')]);
    expect(stdout + stderr).not.toMatch(/hunter2|127\.0\.0\.1/);
  });

  test('whose variable holds something else fails without showing it', async () => {
    const { statuses, stdout, stderr } = await sync(withUrl('hunter2'));
    expect([statuses, stderr]).toEqual([['failed'], expect.stringContaining('must start with postgres://')]);
    expect(stdout + stderr).not.toContain('hunter2');
  });

  test('of S3 is asked nothing until the folder is allowed', async () => {
    const s3 = (await startS3()).put({ 'clicks/1.jsonl': '{"n":1}\n' });
    const project = Object.assign(repository('sources: [{ path: "s3://lake/clicks/" }]'), { env: s3.env });
    expect((await sync(project, '--allow-read', 's3://lake/click')).statuses).toEqual(['absent']);
    expect(s3.requests).toEqual([]);
    await sync(project, '--allow-read', 's3://lake');
    expect(idsIn(project)).toEqual(['clicks']);
  });
});

describe('nothing outside the repository is read', () => {
  const schemas = (path) => `imports: [{ from: json-schema, path: "${path}" }]`;
  const SECRET = '../outside/secret.json';
  const manifest = JSON.stringify({
    metadata: { dbt_schema_version: 'https://schemas.getdbt.com/dbt/manifest/v12.json', project_name: 'shop' },
    nodes: {},
  });

  test.each([
    ['a path', schemas(`../${SECRET}`)],
    ['a glob', schemas('../../outside/*.json')],
    ['a linked file', schemas('../in'), {}, { 'in/a.json': SECRET }],
    ['a linked folder', schemas('../in'), {}, { 'in/more': '../outside' }],
    ['a $ref', schemas('../a.json'), { 'a.json': `{"type":"object","properties":{"a":{"$ref":"${SECRET}"}}}` }],
    ['a linked manifest', DBT, {}, { 'target/manifest.json': SECRET }],
    ['a linked catalog.json', DBT, { 'target/manifest.json': manifest }, { 'target/catalog.json': SECRET }],
    ['a linked layer', DBT, { 'target/manifest.json': manifest }, { 'catalog/generated/dbt-shop': '../outside' }],
    ['a linked export', 'imports: [{ from: warehouse, path: "../in/*.csv" }]', {}, { 'in/a.csv': SECRET }],
    ['a linked query log', 'imports: [{ from: usage, path: ../in }]', {}, { 'in/a.json': SECRET }],
    ['a crawl source', `sources: [{ path: ../${SECRET} }]`],
    ['a link among crawled files', 'sources: [{ path: ../in }]', {}, { 'in/a.json': SECRET }],
    ['an event include', 'events: { include: [../../outside] }'],
    ['an import in an event file', '', { 'catalog/events/a.ts': "export * from '../../../outside/secret.ts';" }],
    ['a tsconfig', `events: { tsconfig: ../${SECRET} }`, { 'catalog/events/a.ts': EVENT }],
    ['what a tsconfig extends', '', { 'catalog/events/a.ts': EVENT, 'tsconfig.json': `{"extends":"${SECRET}"}` }],
  ])('through %s', async (_, config, files = {}, links = {}) => {
    const project = repository(config, files);
    for (const [link, target] of Object.entries(links)) {
      project.write({ [link]: '' });
      rmSync(project.path(link));
      symlinkSync(project.path(target), project.path(link));
    }
    const { status, stderr, files: changed } = await sync(project);
    expect([status, changed]).toEqual([1, []]);
    expect(stderr).toMatch(/catalog.yaml:\d+:\d+ .*leads outside the repository/);
  });

  test('through a view in a DuckDB file', async () => {
    const project = repository('imports: [{ from: warehouse, path: ../a.duckdb }]', { '../outside/a.csv': 'old\n1\n' });
    await inDuckDbFile(
      project.path('a.duckdb'),
      `CREATE VIEW v AS FROM read_csv('${project.path('../outside/a.csv')}')`,
    );
    expect((await sync(project.write({ '../outside/a.csv': 'hunter2\n1\n' }))).statuses).toEqual(['synced']);
    expect(JSON.stringify(project.snapshot('catalog'))).not.toContain('hunter2');
  });

  test("nor is git's own folder, even when a folder above it is allowed", async () => {
    const project = repository('sources: [{ path: ../.git/config }]');
    const { status, stderr } = await sync(project, '--allow-read', project.path('..'));
    expect([status, stderr]).toEqual([1, expect.stringContaining("git's own folder")]);
  });

  test("with no repository, the limit is the catalog's parent folder", async () => {
    const project = repository(schemas(`../${SECRET}`));
    rmSync(project.path('.git'), { recursive: true });
    expect((await sync(project)).statuses).toEqual(['failed']);
  });

  test('unless a flag or the environment allows its folder', async () => {
    const project = repository(schemas(`../${SECRET}`));
    expect((await sync(project, '--allow-read', project.path('../outside'))).statuses).toEqual(['synced']);
    project.env = { FIELDBOOK_ALLOW_READ: `s3://lake, ${project.path('../outside')}` };
    expect((await sync(project)).statuses).toEqual(['synced']);
  });
});
