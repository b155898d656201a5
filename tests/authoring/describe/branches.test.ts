import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loggedIn } from '../../../src/core/resolve/review-log.ts';
import { AUDIO, drafting, PLAYS } from '../../support/drafts.ts';

const outcomes = (repo) =>
  loggedIn(repo.catalog())
    .filter(({ status }) => status !== 'drafted')
    .map(({ field = '', status, reviewer }) => `#${field} ${status} by ${reviewer}`)
    .sort();

test('drafts change only description lines, and nothing of a dirty checkout whose catalog is in a sub-folder', async () => {
  const crlf = PLAYS.replaceAll('\n', '\r\n');
  const { repo, model } = await drafting({ 'datasets/plays.yaml': crlf }, { folder: 'data team/catalog' });
  repo.write({ 'staged.txt': 'a' }).git('add', 'staged.txt');
  repo.write(
    { 'datasets/new.yaml': 'owners: [audio]\n', 'datasets/plays.yaml': `${crlf}description: Mine.\r\n` },
    repo.folder,
  );
  const state = () => [
    readFileSync(repo.path('.git/index'), 'hex'),
    repo.read('.git/HEAD'),
    repo.snapshot(repo.folder),
  ];
  const before = state();

  expect((await repo.succeeds('describe')).stderr).toContain('Left out until their changes are committed: 1');
  expect(state()).toEqual(before);
  expect(repo.show(AUDIO, 'datasets/plays.yaml')).toBe(
    `${crlf.replace('string }', 'string, description: Draft1 of plays song. }')}    description: Draft1 of plays seconds.\r\n`,
  );
  expect(repo.git('diff', '--name-status', 'main', AUDIO)).toMatch(/^M.*plays.yaml\s+A.*catalog\/reviews\/.*yaml\s+$/);

  const tip = repo.git('rev-parse', AUDIO);
  await repo.succeeds('describe');
  expect([model.calls.length, repo.git('rev-parse', AUDIO)]).toEqual([1, tip]);
  const refusal = await repo.fieldbook('review', 'approve', 'plays');
  expect(refusal).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('uncommitted changes to datasets/plays'),
  });
  await repo.succeeds('review', 'reject', 'plays', '--comment', 'No.');
  expect(repo.git('diff', '--cached', '--name-only')).toBe('staged.txt\n');
});

test('one field is approved and one rejected, and the rest still merges', async () => {
  const { repo } = await drafting({
    'generated/dbt/datasets/plays.yaml': PLAYS,
    'datasets/plays.yaml': 'id: other\ndescription: Other.\n',
    'people/sam.yaml': 'github: sam-gh\n',
  });
  await repo.succeeds('describe');
  await repo.succeeds('review', 'approve', 'plays#song');
  await repo.succeeds('review', 'reject', 'plays#', '--comment', 'Too vague.', '--by', '@sam-gh');
  expect(await repo.waiting()).toEqual(['plays#seconds']);
  expect((await repo.fieldbook('review', 'approve', 'plays#second')).stderr).toContain('Did you mean "plays#seconds"');

  repo.git('merge', '--no-ff', AUDIO);
  await repo.succeeds('review', 'sync');
  const { description, fields } = repo.catalog().get('dataset', 'plays');
  expect([description, ...fields.map((field) => field.description)]).toEqual([
    '',
    'Draft1 of plays song.',
    'Draft1 of plays seconds.',
  ]);
  expect(outcomes(repo)).toEqual(['# rejected by sam', '#seconds approved by Test', '#song approved by Test']);
  expect(repo.problems()).toEqual([]);
});

test('a decision whose commit was refused is finished by the same command, and by no other', async () => {
  const { repo } = await drafting();
  await repo.succeeds('describe');
  const hook = repo.path('.git/hooks/pre-commit');
  repo.write({ '.git/hooks/pre-commit': '#!/bin/sh\nexit 1\n' });
  chmodSync(hook, 0o755);
  expect((await repo.fieldbook('review', 'approve', 'plays#song')).stderr).toContain('Git could not commit');
  rmSync(hook);
  const other = await repo.fieldbook('review', 'reject', 'plays#song', '--comment', 'No.');
  expect(other.stderr).toContain('uncommitted changes to reviews/');

  await repo.succeeds('review', 'approve', 'plays#song');
  expect([repo.git('status', '--porcelain'), outcomes(repo)]).toEqual(['', ['#song approved by Test']]);
  expect(repo.show('main', 'datasets/plays.yaml')).toContain('Draft1 of plays song.');
  expect((await repo.fieldbook('review', 'approve', 'plays#song')).stderr).toContain('The last one was approved on');
});

test("a reviewer's commits outlive main moving on, a rejection and new drafts", async () => {
  const { repo } = await drafting();
  await repo.succeeds('describe');
  repo.editOn(AUDIO, 'datasets/plays.yaml', (text) =>
    text.replace('Draft1 of plays song', 'The title').replace('by hand', 'well'),
  );
  const reviewed = repo.git('rev-parse', AUDIO).trim();
  repo.commit({ 'datasets/plays.yaml': `${PLAYS}    description: By a person.\n  - { name: at, type: date }\n` });

  await repo.succeeds('review', 'reject', 'plays#', '--comment', 'No.');
  await repo.succeeds('describe', 'plays#at');
  expect(await repo.waiting()).toEqual(['plays#at', 'plays#song']);
  expect(repo.git('log', '--format=%H', AUDIO)).toContain(reviewed);
  repo.git('merge', '--ff-only', AUDIO);
  const merged = repo.read('catalog/datasets/plays.yaml');
  expect(merged).toMatch(/Kept well.*The title.*By a person.*Draft2 of plays at/s);
  expect(repo.git('log', '-p', '--first-parent', '--', 'catalog/datasets')).not.toContain('Draft1');
  await repo.succeeds('review', 'sync');
  expect(outcomes(repo)).toEqual(['# rejected by Test', '#at approved by undefined', '#song edited by undefined']);
});

test('commits that conflict with main stay as they are, and a branch that is checked out is left alone', async () => {
  const { repo, model } = await drafting();
  await repo.succeeds('describe', 'plays#song');
  repo.editOn(AUDIO, 'datasets/plays.yaml', (text) => text.replace('by hand', 'by Sam'));
  repo.commit({ 'datasets/plays.yaml': PLAYS.replace('by hand', 'by Kim') });
  expect((await repo.succeeds('describe', 'plays#seconds')).stderr).toContain('conflicts with this branch');
  expect(repo.show(AUDIO, 'datasets/plays.yaml')).toMatch(/by Sam.*Draft1.*Draft2/s);

  repo.git('worktree', 'add', '-q', 'elsewhere', AUDIO);
  expect(await repo.fieldbook('describe')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is checked out'),
  });
  expect(model.calls).toHaveLength(2);
});

test('a reviewer can decide on the branch itself', async () => {
  const { repo, model } = await drafting();
  await repo.succeeds('describe');
  repo.git('checkout', '-q', AUDIO);
  await repo.succeeds('review', 'reject', 'plays#song', 'plays#', '--comment', 'It is an id.');
  await repo.succeeds('review', 'approve', 'plays');
  repo.git('checkout', '-q', 'main');
  await repo.succeeds('describe');
  expect(model.calls[1]).toMatchObject({ fields: ['song'], user: expect.stringContaining('It is an id.') });
  expect(repo.show(AUDIO, 'datasets/plays.yaml').match(/Draft\d/g)).toEqual(['Draft2', 'Draft2', 'Draft1']);
});

test("reviewers' branches merge in any way without conflict, and the author of the SQL reviews what has no owner", async () => {
  const { repo, model } = await drafting({
    'generated/dbt/datasets/skips.yaml': 'origin: { tool: dbt, path: models/skips.sql }\n',
    'people/kim.yaml': 'email: kim@example.com\n',
  });
  repo.write({ 'dbt/models/skips.sql': 'select 1' }).git('add', '-A');
  repo.git('commit', '-qm', 'Add', '--author', 'K <KIM@example.com>');
  await repo.succeeds('describe');
  repo.git('merge', '--squash', AUDIO);
  repo.git('commit', '-qm', 'Squash');
  repo.git('merge', 'fieldbook/describe/kim');
  await repo.succeeds('describe');
  expect([model.calls.length, await repo.waiting()]).toEqual([2, []]);

  repo.commit({ 'datasets/more.yaml': 'owners: [audio]\n' });
  await repo.succeeds('describe');
  expect(repo.git('log', '--format=%s', `main..${AUDIO}`)).toBe('Draft 1 description of more\n');
});

test('a file that a reviewer broke is named, and once mended does not keep the outcome from the log', async () => {
  const { repo } = await drafting();
  await repo.succeeds('describe', 'plays#song');
  repo.editOn(AUDIO, 'datasets/plays.yaml', (text) => `${text}tags: [\n`);
  expect((await repo.fieldbook('review', 'approve', 'plays')).stderr).toContain(
    `On the branch ${AUDIO}, datasets/plays`,
  );
  repo.git('merge', '--no-ff', AUDIO);
  repo.commit({ 'datasets/plays.yaml': repo.read('catalog/datasets/plays.yaml').replace('tags: [\n', '') });
  await repo.succeeds('review', 'sync');
  expect(outcomes(repo)).toEqual(['#song approved by Test']);
});
