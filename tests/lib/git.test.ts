import { expect, test } from 'vitest';
import { positionOf } from '../../src/lib/git/commits.ts';
import { GitWriter } from '../../src/lib/git/writer.ts';
import { Project } from '../support/project.ts';

test('a push that would lose a commit fails with git’s reason, unless it names the commit that it replaces', async () => {
  const remote = new Project();
  remote.git('init', '--bare');
  const local = new Project().write({ 'a.txt': 'a' });
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'First'], ['remote', 'add', 'origin', remote.dir]])
    local.git(...args);
  const position = positionOf(local.dir, 'a.txt');
  const writer = new GitWriter(position);
  const commit = (message) => writer.commit({ parents: [position.head], changes: new Map(), message });
  const [ours, theirs] = [await commit('Ours'), await commit('Theirs')];

  await writer.push('drafts', theirs);
  await expect(writer.push('drafts', ours)).rejects.toThrow(/Git could not push drafts: .*non-fast-forward/);
  await expect(writer.push('drafts', ours, position.head)).rejects.toThrow(/stale info/);
  expect(remote.git('rev-parse', 'drafts').trim()).toBe(theirs);
  await writer.push('drafts', ours, theirs);
  expect(remote.git('rev-parse', 'drafts').trim()).toBe(ours);
});
