import { expect, test } from 'vitest';
import { initProject } from '../../../src/authoring/init/init.ts';
import { CONFIG } from '../../support/drafts.ts';
import { modelServer } from '../../support/models.ts';
import { Project } from '../../support/project.ts';
import { hubServer, review } from './hub.ts';
import { runWorkflow } from './runner.ts';

const BRANCH = "rel/c++$(it's)";
const FOLDER = "our data/it's $HOME";
const ORDERS = 'description: Orders.\nowners: [shop]\ntier: P0\nfields:\n  - { name: id, description: Its id. }\n';
const FILES = {
  'teams/shop.yaml': 'name: Shop\nmembers: [sam]',
  'people/sam.yaml': 'name: Sam\ngithub: sam',
  'datasets/orders.yaml': `${ORDERS}  - { name: total, description: Its sum. }\n`,
};
const ACKNOWLEDGED = 'acknowledged: [{ ref: orders#total, reason: Unused. }]\n';
const OVERDUE = 'due: 2020-01-01\nassets: [orders]\nprompts: [{ id: a, type: domain, required: true }]';

/** What `init` makes in a sub-folder, not yet committed, with odd names throughout. */
async function initialised(files = {}) {
  const [repo, remote, hub] = [new Project(), new Project(), await hubServer()];
  repo.remote = hub.remote = remote;
  remote.git('init', '-q', '--bare', '-b', BRANCH);
  repo.git('init', '-q', '-b', BRANCH);
  repo.git('commit', '-q', '--allow-empty', '-m', 'Start');
  repo.git('remote', 'add', 'origin', remote.dir);
  repo.git('push', '-q', 'origin', BRANCH);
  repo.git('remote', 'set-head', 'origin', BRANCH);
  initProject({ project: repo.path(FOLDER), catalog: repo.path(FOLDER, 'my catalog'), packageSpec: 'file:f.tgz' });

  function push(changes, ref = `refs/heads/${BRANCH}`) {
    repo.write(changes, `${FOLDER}/my catalog`).git('add', '-A');
    repo.git('commit', '-qm', 'Edit');
    repo.git('push', '-q', 'origin', `HEAD:${ref}`);
  }
  const run = (file, name, more = {}) => runWorkflow(repo, file, { name, ...more, env: { ...hub.env, ...more.env } });
  const ref = 'refs/pull/1/merge';
  function check(name, { from = 'acme/data', withNpm } = {}) {
    const head = { sha: 'abc', repo: { full_name: from } };
    const pull_request = { number: 1, state: 'open', base: { ref: BRANCH }, head };
    return run('catalog.yml', name, { ref, event: { pull_request }, withNpm });
  }
  repo.write(files, `${FOLDER}/my catalog`);
  return { repo, hub, push, run, check, propose: (changes) => push(changes, ref) };
}

function switchApprovalsOn(repo) {
  const path = '.github/workflows/catalog.yml';
  repo.write({ [path]: repo.read(path).replace('CHECK_APPROVALS: false', 'CHECK_APPROVALS: true') });
}

test("the first pull request passes, and a fork's gets its summary with a token that cannot write", async () => {
  const { hub, check, propose } = await initialised(FILES);
  hub.isReadOnly = true;
  propose({});
  const { validate, ...others } = await check('pull_request', { from: 'stranger/data', withNpm: true });
  expect(Object.values(validate.steps), validate.log).toEqual(['success', 'success', 'success']);
  expect(validate.summary).toMatch(/The checks passed.*dataset:orders/s);
  expect(hub.requests).toEqual([]);
  expect(Object.values(others).map(({ result }) => result)).toEqual(['skipped', 'skipped', 'skipped']);
});

test('a break fails with annotations and a comment, and passes once it is acknowledged and approved', async () => {
  const { repo, hub, push, check, propose } = await initialised();
  switchApprovalsOn(repo);
  push(FILES);
  const pull = hub.openPull('kim');
  propose({ 'datasets/orders.yaml': ORDERS });
  const { validate } = await check('pull_request');
  expect(validate.result).toBe('failure');
  for (const rule of ['breaking-change', 'not-approved'])
    expect(validate.log).toMatch(new RegExp(`^::error file=our data/.*/orders.yaml,.*title=gate/${rule}`, 'm'));
  expect(validate.summary).toMatch(/The checks failed.*actions\/runs\/9.*orders#total.*removed/s);
  expect(hub.comments.map(({ body }) => `${body}\n`)).toEqual([validate.summary]);

  const reruns = [];
  hub.route('GET /actions/runs/9', () => ({ body: { workflow_id: 5 } }));
  hub.route('GET /actions/workflows/5/runs', ({ query }) => ({
    body: {
      workflow_runs:
        `${query}` === 'event=pull_request&head_sha=abc' ? [{ id: 8, status: 'completed', conclusion: 'failure' }] : [],
    },
  }));
  hub.route('POST /actions/runs/:id/rerun', ({ params }) => ({ status: 201, body: { n: reruns.push(params.id) } }));
  propose({ 'catalog.yaml': `${repo.read(`${FOLDER}/my catalog/catalog.yaml`)}${ACKNOWLEDGED}` });
  pull.reviews.push(review('sam', 'APPROVED'));
  const again = await check('pull_request_review');
  expect([again.validate.result, again.recheck.result], again.validate.log).toEqual(['success', 'success']);
  expect(hub.comments).toMatchObject([{ body: expect.stringContaining('The checks passed') }]);
  expect(reruns).toEqual(['8']);
});

test('the default branch is published although a form is overdue', async () => {
  const { push, run } = await initialised();
  push({ ...FILES, 'forms/late.yaml': OVERDUE });
  const { validate, build, publish } = await run('catalog.yml', 'push');
  expect(build.steps, build.log).toEqual({ Validate: 'failure', Build: 'success' });
  const site = build.actions['actions/upload-pages-artifact'].path;
  expect(build.clone.read(`${site}/index.html`)).toContain('href="/data/datasets/');
  expect([validate.result, publish.result]).toEqual(['skipped', 'success']);
});

test('a night with nothing to do succeeds, and writes nothing', async () => {
  const { hub, push, run } = await initialised();
  push({});
  const jobs = Object.values(await run('catalog-nightly.yml', 'schedule'));
  expect(
    jobs.flatMap(({ steps }) => Object.values(steps)),
    jobs.map(({ log }) => log).join(''),
  ).toEqual(Array(6).fill('success'));
  expect(hub.writes()).toBe(0);
  expect(hub.remote.git('branch', '--format=%(refname:short)')).toBe(`${BRANCH}\n`);
});

test('a night opens pull requests and issues, and goes on past a step that fails', async () => {
  const { hub, push, run } = await initialised();
  const { ANTHROPIC_API_KEY, ANTHROPIC_BASE_URL } = (await modelServer()).env;
  push({
    ...FILES,
    'catalog.yaml': `${CONFIG}sources: [{ path: ../raw/taps }]\n`,
    '../raw/taps/1.jsonl': '{"screen": "home"}\n',
    'events/broken.ts': '/** @event */\nexport interface Broken { at: Missing }\n',
    'datasets/returns.yaml': 'owners: [shop]',
    'forms/late.yaml': OVERDUE,
  });
  const before = hub.remote.git('rev-parse', BRANCH);
  const more = { secrets: { ANTHROPIC_API_KEY }, env: { ANTHROPIC_BASE_URL } };
  const { refresh, describe, remind } = await run('catalog-nightly.yml', 'schedule', more);
  expect(Object.values(refresh.steps), refresh.log).toEqual(['success', 'failure', 'success']);
  expect([refresh.result, describe.result, remind.result], describe.log).toEqual(['failure', 'success', 'success']);
  expect(hub.pulls).toMatchObject([
    { head: { ref: 'fieldbook/refresh' }, base: { ref: BRANCH }, body: expect.stringContaining('dataset:taps') },
    { head: { ref: 'fieldbook/describe/shop' }, base: { ref: BRANCH } },
  ]);
  expect(hub.issues).toMatchObject([{ title: 'Catalog forms for Shop', assignees: [{ login: 'sam' }] }]);
  expect(hub.remote.git('rev-parse', BRANCH)).toBe(before);
});
