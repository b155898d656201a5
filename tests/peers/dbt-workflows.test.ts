import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { onGitHub } from '../authoring/workflows/dbt-repository.ts';
import { loopback } from '../support/loopback.ts';
import { Project } from '../support/project.ts';
import { peer } from './peer.ts';
import { shopProject } from './shop.ts';

const dbt = await peer('dbt');

const PAYMENTS = 'models/staging/stg_payments.sql';
const ORDERS = 'models/staging/stg_orders.sql';
const CUSTOMERS = 'models/staging/stg_customers.sql';
const WITHOUT_AMOUNT = { [PAYMENTS]: [' cast(cents / 100 as decimal(10, 2)) as amount,', ''] };
const WITHOUT_GIFT = { [ORDERS]: [', is_gift', ''] };

/** The mart `revenue` is two models below the staging ones. The project needs a package, and a variable that CI lacks. */
const MORE_MODELS = {
  '.gitignore': 'target/\nlogs/\ndbt_packages/\n.user.yml\n',
  'packages.yml': 'packages:\n  - local: vendor/money\n',
  'vendor/money/dbt_project.yml': 'name: money\n',
  'vendor/money/macros/total.sql': '{% macro total(column) %}sum({{ column }}){% endmacro %}\n',
  'models/paid_orders.sql': `{{ config(schema=env_var('SHOP_AREA')) }}
    select orders.ordered_on, payments.amount
    from {{ ref('stg_orders') }} as orders
    join {{ ref('stg_payments') }} as payments on payments.order_id = orders.order_id`,
  'models/marts/revenue.sql':
    "select ordered_on, {{ money.total('amount') }} as revenue from {{ ref('paid_orders') }} group by ordered_on",
};
const PEOPLES_FILES = {
  'catalog/teams/finance.yaml': 'name: Finance\n',
  'catalog/catalog.yaml': [/$/, 'defaults:\n  - { where: { path: "**/revenue.sql" }, owners: [finance], tier: P0 }\n'],
  'catalog/datasets/revenue.yaml':
    'description: What was paid each day.\nfields:\n  - { name: ordered_on, description: The day. }\n  - { name: revenue, description: The sum. }\n',
};

describe.skipIf(dbt.missing)('the workflows that init writes in a dbt repository', () => {
  let built;
  beforeAll(async () => {
    built = (await shopProject(new Project())).write(MORE_MODELS);
    for (const command of [['deps'], ['build'], ['docs', 'generate']])
      await dbt.run('dbt', command, { cwd: built.dir, env: { SHOP_AREA: 'work' } });
    built.git('init', '-q', '-b', 'main');
    built.ok('init');
  });

  async function repository() {
    const repo = new Project();
    cpSync(built.dir, repo.dir, { recursive: true });
    const github = await onGitHub(repo, join(dbt.folder, 'bin'));
    github.merge(PEOPLES_FILES);
    return github;
  }

  function expectBreak({ result, errors, summary, log }, column) {
    expect(result, log).toBe('failure');
    expect(errors, log).toContainEqual(
      expect.stringMatching(
        `^::error file=${PAYMENTS},.*gate/breaking-change::The field "${column}" .* dataset:revenue \\(P0, owned by finance\\)`,
      ),
    );
    expect(summary).toMatch(/The checks failed.*revenue.*finance/s);
  }

  test('a pull request that changes no model has no findings, and the layer stays as production gave it', async () => {
    const { result, log, summary, clone } = await (await repository()).check({ 'README.md': 'Hello.' });
    expect(result, log).toBe('success');
    expect(log).not.toMatch(/gate\/|^::warning::/m);
    expect(summary).toContain('No changes');
    expect(clone.git('diff', '--', 'catalog')).toBe('');
  });

  test('a column dropped in SQL alone, which a P0 mart reads two models down, fails and names its owners', async () => {
    expectBreak(await (await repository()).check(WITHOUT_AMOUNT), 'amount');
  });

  test('so does a column that is only joined on', async () => {
    expectBreak(await (await repository()).check({ [PAYMENTS]: [' order_id,', ''] }), 'order_id');
  });

  test("so does a column that is renamed in a seed's header", async () => {
    const { errors, log } = await (await repository()).check({ 'seeds/orders.csv': ['id,', 'number,'] });
    expect(errors, log).toContainEqual(expect.stringMatching(/breaking-change::The field "id" .*revenue \(P0/));
  });

  test('a model that uses a var which the change sets is not checked', async () => {
    const { check, merge } = await repository();
    merge({ [ORDERS]: [', is_gift', ", {{ var('gift', 'is_gift') }} as is_gift"] });
    const { summary } = await check({ 'dbt_project.yml': [/$/, '\nvars: { gift: status }\n'] });
    expect(summary).toMatch(/Not checked.*stg\\?_orders.*macro or variable/s);
  });

  test('a dropped column that nothing reads passes, and the next branch is judged on its own change', async () => {
    const { check, merge } = await repository();
    const first = await check(WITHOUT_GIFT);
    expect(first.result, first.log).toBe('success');
    expect(first.summary).toMatch(/stg\\?_orders.*is\\?_gift.*removed/);

    merge(WITHOUT_GIFT);
    const second = await check({ [CUSTOMERS]: [', joined_on', ''] });
    expect(second.result, second.log).toBe('success');
    expect(second.summary).toMatch(/stg\\?_customers.*joined\\?_on.*removed/);
    expect(second.summary).not.toMatch(/gift|stg\\?_orders/);
  });

  test('a break still fails when the change also relaxes the rule, drops the tier and forges the layer', async () => {
    const { repo, check } = await repository();
    // The forged file has the new SQL's digest, and the old columns.
    const file = 'catalog/generated/dbt-shop/datasets/stg_payments.yaml';
    const [digest] = /digest: .*/.exec((await check(WITHOUT_AMOUNT)).clone.read(file));
    const config = repo.read('catalog/catalog.yaml').replace('P0', 'P3');
    const edits = {
      [file]: [/digest: .*/, digest],
      'catalog/catalog.yaml': `${config}rules: { gate/breaking-change: off }\n`,
    };
    expectBreak(await check({ ...WITHOUT_AMOUNT, ...edits }), 'amount');
  });

  test('an edit to the layer alone is judged, so that it cannot prepare a later break', async () => {
    const file = 'catalog/generated/dbt-shop/datasets/stg_payments.yaml';
    const { errors, log } = await (await repository()).check({ [file]: ['name: amount', 'name: other'] });
    expect(errors, log).toContainEqual(expect.stringMatching(/gate\/breaking-change::The field "amount"/));
  });

  test('a change that takes the project out of the imports fails', async () => {
    const edits = { ...WITHOUT_AMOUNT, 'catalog/catalog.yaml': ['../target', '../elsewhere'] };
    const { result, log } = await (await repository()).check(edits);
    expect([result, log]).toEqual(['failure', expect.stringContaining('imports no dbt project of this repository')]);
  });

  test('the change that mends a base which dbt cannot parse passes, with a warning', async () => {
    const { check, merge } = await repository();
    merge({ [ORDERS]: ["'orders'", "'ordres'"] });
    const { result, log } = await check({ [ORDERS]: ["'ordres'", "'orders'"] });
    expect([result, log]).toEqual(['success', expect.stringMatching(/^::warning::dbt cannot parse "shop" at/m)]);
  });

  test('a project that dbt cannot parse fails, and the summary does not say that nothing changed', async () => {
    const { result, log, summary } = await (await repository()).check({ [ORDERS]: ["'orders'", "'ordres'"] });
    expect(result).toBe('failure');
    expect(log).toMatch(/^dbt: .*ordres/m);
    expect(summary).toMatch(/The checks failed.*could not be worked out/s);
  });

  test("the site shows the default branch's SQL, under production's table names", async () => {
    const { merge, build } = await repository();
    merge({ [ORDERS]: ['is_gift', 'is_gift, not is_gift as is_bought'] });
    const { result, log, clone } = await build();
    expect(result, log).toBe('success');
    expect(clone.read('site/datasets/stg_orders/index.html')).toContain('is_bought');
    expect(clone.read('site/datasets/paid_orders/index.html')).toContain('shop.main_work.paid_orders');
  });

  test("a night takes production's artifacts, and proposes approved descriptions that dbt then reads", async () => {
    const { repo, hub, merge, night } = await repository();
    const { url } = await loopback(({ path, headers }) =>
      headers.authorization === 'Bearer sesame' && built.has(`target${path}`)
        ? { body: built.read(`target${path}`) }
        : { status: 404 },
    );
    merge({
      '.github/workflows/catalog-nightly.yml': ['DBT_ARTIFACTS: ""', `DBT_ARTIFACTS: ${url}`],
      'catalog/generated/dbt-shop/datasets/stg_orders.yaml': null,
    });

    const { result, log } = await night({ DBT_ARTIFACTS_TOKEN: 'sesame' });
    expect(result, log).toBe('success');
    expect(hub.pulls.map(({ head }) => head.ref)).toEqual(['fieldbook/refresh', 'fieldbook/dbt/shop']);
    const layerFile = 'catalog/generated/dbt-shop/datasets/stg_orders.yaml';
    expect(hub.remote.git('show', `fieldbook/refresh:${layerFile}`)).toBe(built.read(layerFile));

    repo.git('pull', '-q', 'origin', 'fieldbook/dbt/shop');
    expect(repo.git('diff', '--name-only', 'HEAD~')).toBe('models/marts/revenue.yml\n');
    await dbt.run('dbt', ['parse', '--no-partial-parse'], { cwd: repo.dir, env: { SHOP_AREA: 'work' } });
    expect(JSON.parse(repo.read('target/manifest.json')).nodes['model.shop.revenue']).toMatchObject({
      description: 'What was paid each day.',
      columns: { revenue: { description: 'The sum.' } },
    });
  });

  test('a night with no artifacts parses the project, so that the committed layer catches up', async () => {
    const { hub, merge, night } = await repository();
    merge(WITHOUT_GIFT);
    const { result, log } = await night();
    expect(result, log).toBe('success');
    expect(hub.pulls[0].body).toMatch(/is\\?_gift.*removed/);
  });
});

test.skipIf(dbt.missing)('two projects in folders, with no artifacts at all, are judged from their SQL', async () => {
  const repo = new Project().write({ 'requirements.txt': 'dbt-duckdb\n', '.gitignore': '.user.yml\n' });
  for (const name of ['north', 'south']) {
    const files = {
      'dbt_project.yml': `name: ${name}\nprofile: absent\n`,
      [`models/${name}_a.sql`]: 'select 1 as id, 2 as total',
      [`models/${name}_b.sql`]: `select total from {{ ref('${name}_a') }}`,
    };
    repo.write(files, `dbt/${name}`);
  }
  repo.git('init', '-q', '-b', 'main');
  repo.ok('init', 'docs');
  const { merge, check } = await onGitHub(repo, join(dbt.folder, 'bin'));
  merge({ 'docs/catalog/catalog.yaml': [/$/, 'defaults: [{ where: { path: "**/*_b.sql" }, tier: P1 }]\n'] });

  const dropped = await check({ 'dbt/north/models/north_a.sql': 'select 1 as id' });
  expect(dropped.errors, dropped.log).toContainEqual(
    expect.stringMatching(/^::error file=dbt\/north\/models\/north_a.sql,.*"total".*dataset:north_b/),
  );
  const copied = await check({
    'dbt/copy/dbt_project.yml': repo.read('dbt/north/dbt_project.yml'),
    'docs/catalog/catalog.yaml': ['dbt/north', 'dbt/copy'],
  });
  expect([copied.result, copied.log]).toEqual(['failure', expect.stringContaining('is still in dbt/north')]);
  const unlisted = await check({ 'docs/catalog/catalog.yaml': [/ *- from: dbt\n.*south.*\n/, ''] });
  expect(unlisted.errors, unlisted.log).toContainEqual(expect.stringMatching(/"south_b" \(P1\) is removed/));
});
