import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { REMINDER_SERIES, remindersOf } from '../../../src/authoring/forms/reminders.ts';
import { requireCheckout } from '../../../src/authoring/review/checkout.ts';
import { keepComment } from '../../../src/authoring/workflows/comment.ts';
import { proposeRefresh } from '../../../src/authoring/workflows/refresh.ts';
import { connectToGitHub } from '../../../src/lib/github/client.ts';
import { syncIssues } from '../../../src/lib/github/issues.ts';
import { approversOf, recheck } from '../../../src/lib/github/pulls.ts';
import { Repository } from '../../support/drafts.ts';
import { FORM, formsProject, ORDERS } from '../../support/forms.ts';
import { githubFailure } from '../../support/github.ts';
import { BOT, hubServer, review, user } from './hub.ts';

async function connected() {
  const hub = await hubServer();
  return { hub, github: connectToGitHub('.', hub.env) };
}

test("only a person's latest verdict counts, and the author when asked for", async () => {
  const { hub, github } = await connected();
  const verdicts = {
    commented: ['APPROVED', 'COMMENTED', 'PENDING'],
    convinced: ['CHANGES_REQUESTED', 'APPROVED'],
    dismissed: ['APPROVED', 'DISMISSED'],
    objected: ['APPROVED', 'CHANGES_REQUESTED'],
    silent: ['COMMENTED'],
  };
  hub.openPull('author').reviews = [
    ...Object.entries(verdicts).flatMap(([login, states]) => states.map((state) => review(login, state))),
    ...[BOT, null].map((who) => ({ user: who, state: 'APPROVED' })),
  ];
  expect(await approversOf(github, 1, false)).toEqual(['commented', 'convinced']);
  expect(await approversOf(github, 1, true)).toEqual(['author', 'commented', 'convinced']);
});

test("one comment is kept, never a stranger's, and none is added when there is nothing to tell", async () => {
  const { hub, github } = await connected();
  const body = (text) => `<!-- fieldbook-diff -->\n${text}`;
  for (const id of [1, 2, 3]) hub.comments.push({ id, on: '1', user: user('stranger'), body: body('Mine') });
  const keep = (text, isNews) => keepComment(github, 1, { body: body(text), isNews });
  const actions = [await keep('', false), await keep('A', true), await keep('A', true), await keep('B', false)];
  expect(actions).toEqual(['not needed', 'added', 'unchanged', 'updated']);
  expect(hub.comments.map((comment) => comment.body)).toEqual(['Mine', 'Mine', 'Mine', 'B'].map(body));
});

test('a diff that cannot be made is told in the comment', async () => {
  const hub = await hubServer();
  const repo = new Repository(hub.env).write({ 'catalog/catalog.yaml': 'format: 1' });
  const { code, stdout } = await repo.command('github', 'comment', 'main', '--pr', '1').catch((error) => error);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/could not be worked out.*not in a git repository/)]);
  expect(hub.comments).toMatchObject([{ body: stdout.trim() }]);
});

test.each([
  ['completed', 'success', 0],
  ['in_progress', null, 0],
  ['completed', 'cancelled', 1],
])('after a passing review, a check that is %s with %s is run again %i times', async (status, conclusion, times) => {
  const { hub, github } = await connected();
  hub.route('GET /actions/runs/9', () => ({ body: { workflow_id: 5 } }));
  hub.route('GET /actions/workflows/5/runs', () => ({ body: { workflow_runs: [{ id: 8, status, conclusion }] } }));
  hub.route('POST /actions/runs/8/rerun', () => ({ status: 201, body: {} }));
  await recheck(github, { id: 9, commit: 'abc', result: 'success' });
  expect(hub.writes()).toBe(times);
});

describe('the refresh', () => {
  const BRANCH = 'fieldbook/refresh';
  const [TAPS, PLAYS] = ['generated/crawl/datasets/taps.yaml', 'generated/events/datasets/plays.yaml'];

  async function refreshing() {
    const { hub, github } = await connected();
    const repo = new Repository(hub.env);
    repo.git('init', '-q', '-b', 'main');
    repo.commit({ 'catalog.yaml': 'format: 1', 'generated/crawl/datasets/old.yaml': 'name: Old' }).addRemote();
    hub.remote = repo.remote;
    async function night(files, isPartial = false) {
      for (const [file, text] of Object.entries(files))
        text ? repo.write({ [file]: text }, 'catalog') : rmSync(repo.path('catalog', file));
      try {
        return (await proposeRefresh(github, requireCheckout(repo.catalog()), isPartial))?.action;
      } finally {
        repo.git('reset', '-q', '--hard');
        repo.git('clean', '-qfd');
      }
    }
    const proposed = () => hub.remote.git('diff', '--name-only', `main...${BRANCH}`).match(/\w+(?=\.yaml)/g);
    function edit(branch, files) {
      repo.git('checkout', '-q', branch);
      repo.commit(files).git('push', '-q', 'origin', branch);
      repo.git('checkout', '-q', 'main');
    }
    return { hub, repo, night, proposed, edit };
  }

  test('one pull request follows the sources, and closes when they are back to the default branch', async () => {
    const { hub, night, proposed, edit } = await refreshing();
    const both = { [TAPS]: 'name: A', [PLAYS]: 'name: P' };
    expect(await night({ ...both, 'tags/stray.yaml': 'name: S' })).toBe('opened');
    edit('main', { 'tags/new.yaml': 'name: N' });
    expect([await night(both), proposed()]).toEqual(['unchanged', ['taps', 'plays']]);
    // The crawl fails for one night.
    expect([await night({ [PLAYS]: 'name: Q' }, true), proposed()]).toEqual(['updated', ['taps', 'plays']]);
    expect([await night({ 'generated/crawl/datasets/old.yaml': null }), proposed()]).toEqual(['updated', ['old']]);
    expect(hub.pulls).toMatchObject([{ body: expect.stringMatching(/dataset:old.*removed/) }]);
    expect([await night({}), await night({})]).toEqual(['closed', undefined]);
  });

  test("people's commits are kept while their pull request is open", async () => {
    const { hub, night, proposed, edit } = await refreshing();
    await night({ [TAPS]: 'name: A' });
    edit(BRANCH, { 'datasets/mine.yaml': 'description: Mine.' });
    edit('main', { [TAPS]: 'name: B' });
    expect([await night({ [PLAYS]: 'name: P' }), proposed()]).toEqual(['updated', ['mine', 'plays']]);

    edit('main', { 'datasets/mine.yaml': 'description: Theirs.' });
    await expect(night({ [PLAYS]: 'name: Q' })).rejects.toThrow('conflict');
    expect(proposed()).toEqual(['mine', 'plays']);
    hub.close(hub.pulls[0]);
    expect([await night({ [PLAYS]: 'name: Q' }), proposed()]).toEqual(['opened', ['plays']]);
  });
});

describe('reminders', () => {
  async function reminding(files) {
    const { hub, github } = await connected();
    const project = formsProject({ 'people/sam.yaml': 'name: Sam\ngithub: "@Sam"', ...files });
    async function remind(changes = {}) {
      const wanted = remindersOf(project.write(changes, 'catalog').catalog());
      return (await syncIssues(github, REMINDER_SERIES, wanted)).map(({ action, key }) => `${action} ${key}`);
    }
    return { hub, remind };
  }

  test('a team has one issue, which is updated in place and closed when it is done', async () => {
    const { hub, remind } = await reminding({ 'forms/privacy.yaml': FORM.replace('type: verification\n', '') });
    expect(await remind()).toEqual(['opened team:shop']);
    expect(hub.issues).toMatchObject([{ assignees: [{ login: 'sam' }], body: expect.stringContaining('Needs days.') }]);
    const [{ body }] = hub.issues;
    hub.issues.push({ number: 2, state: 'open', body, user: user('stranger') });
    hub.issues.push({ number: 3, state: 'open', body, user: BOT, pull_request: {} });

    const writes = hub.writes();
    expect([await remind(), hub.writes()]).toEqual([['unchanged team:shop'], writes]);
    expect(await remind({ 'datasets/returns.yaml': ORDERS })).toEqual(['updated team:shop']);
    const done = `${ORDERS}properties: { days: 30 }`;
    expect(await remind({ 'datasets/returns.yaml': done, 'datasets/orders.yaml': done })).toEqual(['closed team:shop']);
    expect(hub.issues.map(({ state }) => state)).toEqual(['closed', 'open', 'open']);
  });

  test("what nobody is assigned goes to the form's owner, and one failure stops no other", async () => {
    const { hub, remind } = await reminding({
      'forms/privacy.yaml': `${FORM}owners: [kim]`,
      'datasets/stray.yaml': 'platform: s3',
    });
    await remind();
    expect(hub.issues[0].body).toMatch(/stray.*Nobody is assigned/);
    hub.route('PATCH /issues/1', () => githubFailure(500, 'Server Error'));
    const renamed = { 'people/kim.yaml': 'name: K', 'teams/shop.yaml': 'name: S' };
    expect(await remind(renamed)).toEqual(['failed person:kim', 'updated team:shop']);
  });

  test('issues that are switched off matter only when there is work', async () => {
    const { hub, remind } = await reminding({ 'datasets/orders.yaml': 'owners: [shop]' });
    for (const method of ['GET', 'POST'])
      hub.route(`${method} /issues`, () => githubFailure(410, 'Issues are disabled'));
    expect(await remind()).toEqual([]);
    expect(await remind({ 'datasets/orders.yaml': ORDERS })).toEqual(['failed team:shop']);
  });

  test('catalog text mentions nobody and makes no markup, and any amount fits', async () => {
    const name = JSON.stringify(`@all --> <img src=x> [a](b) | fixes #1\n# ${'x'.repeat(300)}`);
    const form = `name: ${name}\nassets: [orders]\nprompts: [{ id: a, type: term, required: true }]`;
    const forms = Array.from({ length: 250 }, (_, index) => [`forms/f${index}.yaml`, form]);
    const { hub, remind } = await reminding({ ...Object.fromEntries(forms), 'teams/shop.yaml': `name: ${name}` });
    await remind();
    const [{ title, body }] = hub.issues;
    expect(title).not.toMatch(/[@\n]/);
    expect(body).not.toMatch(/@all|#1|(?<!\\)<img|(?<!\\)\[a|^# /m);
    expect(body).toMatch(/no room for \d+ more forms/);
    expect(body.length).toBeLessThan(65_536);
  });
});
