import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Site } from '../../../src/site/data/site.ts';
import { AUDIO, CONFIG, drafting } from '../../support/drafts.ts';
import { githubFailure } from '../../support/github.ts';
import { pullsServer } from '../../support/pulls.ts';

const sam = { login: 'sam-gh', type: 'User' };

async function onGitHub(files = {}) {
  const github = await pullsServer();
  const config = `${CONFIG}repository: https://github.example/acme/data\n`;
  const { repo, model } = await drafting(
    { 'catalog.yaml': config, 'people/sam.yaml': 'name: Sam\ngithub: sam-gh\n', ...files },
    { env: github.env },
  );
  github.remote = repo.addRemote().remote;
  return { repo, model, github };
}

test('a draft is rejected, drafted again with the comment, and on the site only once it is merged', async () => {
  const { repo, model, github } = await onGitHub({ 'datasets/skips.yaml': 'owners: [sam]\n' });
  await repo.command('describe', 'plays', '--pr');
  const [first] = github.pulls;
  expect([first.requested_reviewers, first.requested_teams]).toEqual([[], [{ slug: 'audio' }]]);
  expect(first.body).toMatch(/based on its SQL and its fields.*Draft1 of plays song/s);

  const hunk = repo.git('diff', 'main', AUDIO, '--', 'catalog/datasets').split('\n');
  const diff_hunk = hunk.slice(4, hunk.findIndex((line) => line.includes('plays seconds')) + 1).join('\n');
  first.lineComments = [{ user: sam, path: 'catalog/datasets/plays.yaml', diff_hunk, body: 'These are milliseconds.' }];
  first.remarks = [
    { user: { login: 'ci[bot]', type: 'Bot' }, body: 'Coverage fell.' },
    { user: sam, body: '' },
    { user: sam, body: '> Draft1 of plays.\nSay what a row is, or ask kim@example.com' },
  ];
  github.close(first, { closed_by: sam });
  github.remote.git('branch', '-D', AUDIO);

  // As in CI: a shallow clone with no identity, which never saw the branch.
  const ci = repo.clone('--depth=1');
  const synced = await ci.succeeds('review', 'sync', '--json');
  expect(synced.outcomes.map(({ status, reviewer, comments }) => [status, reviewer, comments.length])).toEqual([
    ['rejected', 'sam', 1],
    ['rejected', 'sam', 1],
    ['rejected', 'sam', 2],
  ]);
  ci.git('push', '-q');
  await ci.succeeds('describe', '--pr');
  expect(model.calls[1].user).toMatch(
    /These are milliseconds\.\n(.+\n)*- plays#seconds: "Draft1 of plays seconds." was rejected/,
  );
  expect(model.calls[1].user).toContain('Say what a row is, or ask [withheld]');
  expect(model.calls[1].user).not.toContain('Coverage');

  repo.git('pull', '-q', '--prune');
  repo.git('branch', '-D', AUDIO);
  repo.editOn(AUDIO, 'datasets/plays.yaml', (text) => text.replace('Draft2 of plays song', 'The title'));
  repo.git('push', '-q', 'origin', AUDIO);
  expect(new Site(repo.catalog(), '/').reviews.waiting().map(({ drafts }) => drafts)).toEqual([3, 1]);
  repo.git('merge', '--squash', AUDIO);
  repo.git('commit', '-qm', 'Squash');
  repo.git('push', '-q');
  github.close(github.pulls[1], { merged_by: { login: 'kim' }, reviews: [{ user: sam, state: 'APPROVED', body: '' }] });
  github.remote.git('branch', '-D', AUDIO);
  expect((await ci.fieldbook('describe', '--pr')).stderr).toContain('Run "git pull" first');
  const { outcomes } = await repo.succeeds('review', 'sync', '--json');
  expect(outcomes.map(({ status }) => status)).toEqual(['approved', 'edited', 'approved']);
  expect((await repo.succeeds('review', 'sync', '--json')).outcomes).toEqual([]);

  // One build shows all three states: Draft1 was rejected, Draft2 is merged, and Draft3 waits.
  await repo.command('build');
  const files = Object.entries(repo.snapshot('site'));
  const all = files.map(([, bytes]) =>
    bytes.startsWith('\x1f\x8b') ? gunzipSync(Buffer.from(bytes, 'latin1')) : bytes,
  );
  expect(
    new Set(
      all
        .join()
        .toLowerCase()
        .match(/draft\d|milliseconds\./g),
    ),
  ).toEqual(new Set(['draft2']));
  const words = (page) =>
    repo
      .read(`site/${page}/index.html`)
      .replace(/<[^>]*>/g, '')
      .replace(/\s+/g, ' ');
  expect(words('datasets/plays')).toMatch(
    /Draft2 of plays\. ?Model-drafted, approved by Sam.*edited and approved by Sam/,
  );
  expect(words('review')).toMatch(/1 draft for Sam.*50% accepted/);
  expect(repo.read('site/review/index.html')).toContain('/acme/data/compare/main...fieldbook/describe/sam');
});

test('a rerun keeps commits that are only on the remote, and updates the pull request', async () => {
  const { repo, model, github } = await onGitHub();
  model.answer = () => ({ json: { fields: [{ name: 'song', description: 'Ask @acme/all | fixes #1' }] } });
  await repo.succeeds('describe', 'plays#song', '--pr');
  expect(github.pulls[0].body).not.toMatch(/@acme|#1/);
  const reviewer = repo.clone();
  reviewer.editOn(AUDIO, 'datasets/plays.yaml', (text) => text.replace('Ask @acme/all', 'The title'));
  reviewer.git('push', '-q', 'origin', AUDIO);

  model.answer = () => undefined;
  await repo.succeeds('describe', 'plays#seconds');
  github.route('POST /pulls/:number/requested_reviewers', () => githubFailure(422, 'Not a collaborator'));
  expect((await repo.succeeds('describe', '--pr')).stderr).toContain('acme/audio could not be asked');
  expect(repo.show(`origin/${AUDIO}`, 'datasets/plays.yaml')).toMatch(/Draft3.*The title.*Draft2/s);
  expect(github.pulls.map(({ title }) => title)).toEqual(['Review 3 drafted descriptions in 1 dataset']);
  expect((await repo.clone().succeeds('describe', '--pr', '--json')).pullRequests).toMatchObject([
    { action: 'unchanged' },
  ]);
  expect(model.calls).toHaveLength(3);

  await repo.succeeds('review', 'approve', 'plays');
  repo.git('push', '-q');
  expect((await repo.succeeds('describe', '--pr', '--json')).pullRequests).toMatchObject([{ action: 'closed' }]);
  expect((await repo.succeeds('review', 'sync', '--json')).outcomes).toEqual([]);
});

test('a closed pull request counts before it is logged, and the log can go by pull request', async () => {
  const { repo, model, github } = await onGitHub();
  await repo.succeeds('describe', 'plays#song', '--pr');
  // The cut falls within the address.
  const body = `${'It is an id.'.padEnd(987)} kim.lee@example.com`;
  github.close(github.pulls[0], { reviews: [{ user: sam, state: 'CHANGES_REQUESTED', body }] });
  await repo.succeeds('describe', 'plays#song', '--pr');
  expect(model.calls[1].user).toMatch(/It is an id\. +\[withheld]\n/);
  expect(repo.git('diff', 'main', `origin/${AUDIO}`)).not.toContain('Draft1');

  const head = repo.git('rev-parse', 'main');
  await repo.succeeds('review', 'sync', '--pr');
  expect(github.pulls[2].title).toBe('Log the outcome of 1 drafted description');
  expect((await repo.succeeds('review', 'sync', '--pr', '--json')).outcomes).toEqual([]);
  expect(repo.git('rev-parse', 'main')).toBe(head);

  repo.env.GITHUB_TOKEN = 'wrong';
  expect(await repo.fieldbook('describe', '--pr')).toMatchObject({ status: 1, stderr: expect.stringContaining('401') });
  expect(model.calls).toHaveLength(2);
});
