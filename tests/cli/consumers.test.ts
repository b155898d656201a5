import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { remindersOf } from '../../src/authoring/forms/reminders.ts';
import { formStatuses } from '../../src/core/resolve/forms/status.ts';
import { lookUp } from '../../src/core/resolve/look-up.ts';
import { codeownersOf } from '../../src/export/codeowners.ts';
import { catalogOf } from '../support/project.ts';

const shop = (files = {}) =>
  catalogOf({
    'people/ana.yaml': 'github: ana',
    'tags/core.yaml': 'name: Core',
    'containers/orders.yaml': 'owners: [ana]',
    'datasets/orders.yaml': 'fields: [{ name: total }, { name: country }]',
    'metrics/orders.yaml': 'upstream: [orders]',
    'metrics/revenue.yaml':
      'description: What customers paid.\nowners: [ana]\nsql: sum(total)\ndependsOn: [orders#total]\ndimensions: [{ name: country, field: orders#country }]',
    'dashboards/takings.yaml': 'owners: [ana]\nuses: [revenue]',
    'jobs/load.yaml': 'outputs: [orders]',
    ...files,
  });
const errorsOf = (project) => project.problems().filter(({ severity }) => severity === 'error');
const assigned = (project) => formStatuses(project.catalog()).map(({ asset }) => `${asset.kind}:${asset.id}`);

test.each([
  ['filter: {}', ['dataset:orders']],
  ['filter: [{ all: [{ field: kind, values: [mlModel], negated: true }] }]', ['dataset:orders']],
  ['filter: { id: orders }', ['dataset:orders']],
  ['assets: [orders]', ['dataset:orders']],
  ['filter: { kind: [container, job] }', ['job:load', 'container:orders']],
  ['filter: { id: takings }', ['dashboard:takings']],
  ['assets: [metric:orders, container:orders]', ['metric:orders', 'container:orders']],
])('a form with %s is assigned to %j', (form, expected) => {
  const project = shop({ 'forms/f.yaml': form });
  expect(assigned(project)).toEqual(expected);
  expect(project.problems().filter(({ at }) => at.startsWith('forms/'))).toEqual([]);
});

test.each(['container:orders', 'dashboard:takings'])('a tag is asked of %s, answered and verified', (subject) => {
  const form = `type: verification\nassets: [${subject}]\nprompts: [{ id: class, type: tag, required: true }]`;
  const project = shop({ 'forms/f.yaml': form });
  expect(remindersOf(project.catalog())).toMatchObject([{ key: 'person:ana', body: expect.stringContaining(subject) }]);
  project.ok('forms', 'answer', 'f', subject, 'class', 'core');
  project.ok('forms', 'verify', 'f', subject, '--by', 'ana');
  expect(project.json('forms', 'status', '--asset', subject).forms[0].assets).toMatchObject([
    { state: 'verified', prompts: [{ values: ['core'] }] },
  ]);
});

test('defaults reach a metric only by naming its kind, and say so', () => {
  const rules = ['{}, tier: P1', '{ kind: job }, tier: P2', '{ path: "metrics/**" }, tier: P0'];
  const project = shop({
    'catalog.yaml': `format: 1\ndefaults:\n${rules.map((rule) => `  - { where: ${rule} }\n`).join('')}`,
  });
  const tiered = project.catalog().entities.filter(({ tier }) => tier);
  expect(tiered.map(({ kind, tier }) => `${kind} ${tier}`)).toEqual(['dataset P1', 'job P2']);
  expect(project.problems().find(({ rule }) => rule === 'defaults/unused').message).toContain('Add "kind: [metric]"');
});

test('a metric takes neither an id nor a name from another kind', () => {
  const catalog = shop({ 'glossary/revenue.yaml': 'name: R', 'datasets/bi.takings.yaml': 'name: takings' }).catalog();
  const kinds = ['orders', 'revenue', 'takings', 'load', 'metric:orders'].map(
    (text) => lookUp(catalog, text).entity.kind,
  );
  expect(kinds).toEqual(['dataset', 'glossaryTerm', 'dataset', 'job', 'metric']);
});

test('under uses, an id that a dataset and a metric share is an error', () => {
  expect(errorsOf(shop({ 'dashboards/b.yaml': 'uses: [orders]' }))).toMatchObject([{ rule: 'refs/ambiguous' }]);
});

test('a P0 metric needs an owner and a description', () => {
  const rules = shop({ 'metrics/m.yaml': 'tier: P0' })
    .diagnostics()
    .filter(({ severity }) => severity === 'error')
    .map(({ rule }) => rule);
  expect(rules).toEqual(['docs/missing-owner', 'docs/missing-description']);
});

test('an owner type must be declared, and is suggested once it is', () => {
  const project = shop({
    'catalog.yaml': 'format: 1\nownerTypes: [{ id: on_call }, { id: expert }]',
    'jobs/load.yaml': 'owners:\n  - { id: ana, type: on_call }\n  - { id: ana, type: oncall }',
  });
  expect(errorsOf(project)).toMatchObject([
    { rule: 'config/invalid-owner-type', at: 'catalog.yaml:2:37' },
    { at: 'jobs/load.yaml:3:22', message: expect.stringContaining('Did you mean "on_call"?') },
  ]);
});

test("another tool's files in jobs/ and metrics/ are skipped with a warning, and are not written to", () => {
  const foreign = 'version: 2\nmetrics:\n  - name: churn\n';
  const project = shop({
    'metrics/churn.yaml': foreign,
    'generated/dbt-shop/metrics/churn.yaml': 'name: Churn',
    'jobs/cron.yaml': 'apiVersion: batch/v1\nkind: CronJob\nspec: {}\n---\nkind: Secret',
    'jobs/list.yml': '- a\n- b',
    'jobs/notes.md': '---\nlayout: post\n---\n<Chart />',
    'dashboards/grafana.json': '{}',
    'forms/f.yaml': 'assets: [churn]\nprompts: [{ id: class, type: tag }]',
  });
  symlinkSync(project.path('catalog/tags'), project.path('catalog/jobs/link'));
  expect(errorsOf(project)).toEqual([]);
  expect(project.problems().filter(({ rule }) => rule === 'files/ignored')).toHaveLength(5);
  project.ok('forms', 'answer', 'f', 'churn', 'class', 'core');
  expect(project.read('catalog/metrics/churn.yaml')).toBe(foreign);
  expect(project.catalog().get('metric', 'churn').tags).toEqual(['core']);
});

test.each(['ownrs: [ana]', 'tier: P3\ncolour: red', 'upstream: [orders'])(
  '%j in a metric is still an error',
  (text) => {
    expect(errorsOf(shop({ 'metrics/m.yaml': text }))).toHaveLength(1);
  },
);

test('mv rewrites what names a metric, with the kind when the new id is shared', () => {
  const project = shop({
    'datasets/sales.yaml': 'name: S',
    'glossary/t.yaml': 'metric: revenue',
    'forms/f.yaml': 'assets: [revenue]',
  });
  project.ok('mv', 'revenue', 'sales');
  expect(project.catalog().get('dashboard', 'takings').uses).toEqual(['metric:sales']);
  expect(project.read('catalog/glossary/t.yaml')).toContain('metric: sales');
  expect(assigned(project)).toEqual(['metric:sales']);
});

test('a dataset that is moved to the id of a metric does not take its references', () => {
  const project = shop({ 'forms/f.yaml': 'assets: [revenue]' });
  project.ok('mv', 'orders', 'revenue');
  const catalog = project.catalog();
  expect(assigned(project)).toEqual(['metric:revenue']);
  expect(catalog.get('job', 'load').outputs).toEqual(['revenue']);
  expect(catalog.get('metric', 'revenue')).toMatchObject({
    dependsOn: ['revenue#total'],
    dimensions: [{ field: 'revenue#country' }],
  });
});

test('rm refuses a metric that is used, until told to cascade', () => {
  const project = shop();
  expect(project.run('rm', 'revenue').stderr).toContain('refers to metric:revenue');
  project.ok('rm', 'revenue', '--cascade');
  expect(project.catalog().get('dashboard', 'takings').uses).toEqual([]);
  expect(project.has('catalog/metrics/revenue.yaml')).toBe(false);
});

test('CODEOWNERS has their files, and claims only the folders that the catalog uses', () => {
  const project = catalogOf({
    'catalog.yaml': 'format: 1\nmanagers: [bo]',
    'people/ana.yaml': 'github: ana',
    'people/bo.yaml': 'github: bo',
    'metrics/revenue.yaml': 'owners: [ana]',
  });
  const { lines } = codeownersOf(project.catalog(), '.');
  expect(lines).toEqual(expect.arrayContaining(['/metrics/ @bo', '/metrics/revenue.yaml @ana @bo']));
  expect(lines).not.toContain('/jobs/ @bo');
});

test('show tells how a metric is made and cut, and what is around a dataset', () => {
  const project = shop();
  expect(project.run('show', 'revenue').stdout).toMatch(/cut by +country.*used by +dashboard:takings.*sum\(total\)/s);
  expect(project.run('show', 'orders').stdout).toMatch(
    /written by +job:load\nread by +metric:orders and metric:revenue/,
  );
});

test("show lists a column's metrics", () => {
  const project = shop();
  expect(project.ok('show', 'orders#total')).toMatch(/metrics +revenue/);
  expect(project.ok('show', 'orders#country')).not.toContain('revenue');
});

test('list, search and export json have them', () => {
  const project = shop();
  expect(project.json('list', 'jobs')).toMatchObject([{ id: 'load', outputs: ['orders'] }]);
  expect(project.json('search', 'customers paid', '--kind', 'metric')).toMatchObject([{ id: 'revenue' }]);
  expect(project.run('export', 'json').stdout).toMatch(/"kind": ?"dashboard"/);
});
