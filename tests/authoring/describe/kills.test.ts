import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, globSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { HOURS, IS_THOROUGH } from '../../cli/faults/commands.ts';
import { drafting } from '../../support/drafts.ts';
import { CLI, ENV, Project } from '../../support/project.ts';
import { pullsServer } from '../../support/pulls.ts';

async function rejectedOnGitHub({ repo, github }) {
  await repo.succeeds('describe', 'plays', '--pr');
  github.close(github.pulls[0], { closed_by: { login: 'sam' } });
}

const drafted = ({ repo }) => repo.succeeds('describe');

// With FIELDBOOK_FUZZ_RUNS, each command is killed before each of its steps, and at a random moment after each has begun.
// Otherwise one is, between writing its files and committing them.
const CASES = [
  ['review approve plays#song skips', drafted],
  ['review reject plays#song skips --comment No.', drafted],
  ['describe --pr --concurrency 1', () => {}],
  ['review sync', rejectedOnGitHub],
  ['review sync --pr', rejectedOnGitHub],
].slice(0, IS_THOROUGH ? undefined : 1);

/** A repository, its remote and their servers, which can be put back as `prepare` left them. */
async function worldOf(prepare) {
  const github = await pullsServer();
  const files = { 'people/sam.yaml': 'github: sam\n', 'datasets/skips.yaml': 'owners: [sam]\n' };
  const { repo, model } = await drafting(files, { env: github.env });
  github.remote = repo.addRemote().remote;
  // The same words in every run. There are none for one field, which is logged on a branch of its own.
  model.answer = ({ dataset }) => ({
    json: { description: dataset, fields: [{ name: 'song', description: 'Song.' }] },
  });
  await prepare({ repo, github });

  const [pulls, saved] = [structuredClone(github.pulls), new Project()];
  const folders = [repo.dir, repo.remote.dir];
  for (const [index, folder] of folders.entries()) cpSync(folder, saved.path(`${index}`), { recursive: true });
  function reset() {
    github.pulls = structuredClone(pulls);
    for (const [index, folder] of folders.entries()) {
      rmSync(folder, { recursive: true });
      cpSync(saved.path(`${index}`), folder, { recursive: true });
    }
  }
  return { repo, github, reset };
}

/** Runs the real command until it and every git that it started have ended. See kill.js for `kill`. */
async function run(repo, args, kill) {
  const command = ['--import', join(import.meta.dirname, 'kill.js'), CLI, ...args];
  const env = { ...ENV, ...repo.env, KILL: JSON.stringify(kill) };
  const child = spawn(process.execPath, command, { cwd: repo.dir, env, detached: true });
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
  await expect.poll(() => isRunning(child.pid)).toBe(false);
  return { status, stderr: stderr.join('') };
}

async function momentsIn(steps) {
  const chance = fc.record({ delay: fc.integer({ min: 1, max: 15 }), withGit: fc.boolean() });
  const chances = await fc.sample(fc.noBias(chance), { seed: 1, numRuns: steps.length });
  return chances.flatMap((later, step) => [{ step }, { step, ...later }]);
}

function isRunning(group) {
  try {
    return process.kill(-group, 0);
  } catch {
    return false;
  }
}

/** Each entry of a log, without what differs from run to run. */
const entriesIn = (text) => parse(text).entries.map(({ date, draft, ...entry }) => JSON.stringify(entry));

/** What every ref of a repository holds: the files of its datasets, and its log. */
function refsOf(repository) {
  const names = repository.git('for-each-ref', '--format=%(refname)').split('\n').filter(Boolean);
  const textOf = (name, folder) => repository.git('grep', '-h', '', name, '--', 'catalog/catalog.yaml', folder);
  return Object.fromEntries(
    names.map((name) => {
      const logs = textOf(name, 'catalog/reviews').split(/^(?=entries:)/m);
      return [name, { datasets: textOf(name, 'catalog/datasets'), log: logs.slice(1).flatMap(entriesIn).sort() }];
    }),
  );
}

function filesOf(repo) {
  const files = Object.entries(repo.snapshot('catalog')).filter(([file]) => !file.startsWith('.fieldbook-writing-'));
  return Object.fromEntries(
    files.map(([file, text]) => (/^reviews/.test(file) ? [entriesIn(text), ''] : [file, text])),
  );
}

function stateOf({ repo, github }) {
  return {
    files: filesOf(repo),
    status: repo.git('status', '--porcelain'),
    refs: refsOf(repo),
    pushed: refsOf(repo.remote),
    pulls: github.pulls.map(({ state, body, requested_reviewers, requested_teams }) => [
      ...[state, body],
      ...[...requested_reviewers, ...requested_teams],
    ]),
  };
}

test.each(CASES)(
  'when "%s" is killed, each file and ref is old or new, and a rerun completes',
  { timeout: IS_THOROUGH ? HOURS : undefined },
  async (command, prepare) => {
    const args = command.split(' ');
    const world = await worldOf(prepare);
    const { repo } = world;
    const before = stateOf(world);
    const whole = await run(repo, args, {});
    const after = stateOf(world);
    expect(whole.status, whole.stderr).toBe(0);
    expect(after).not.toEqual(before);

    const steps = /steps: (.*)/.exec(whole.stderr)[1].split(' ');
    for (const moment of IS_THOROUGH ? await momentsIn(steps) : [{ step: steps.indexOf('commit') }]) {
      const when = `killed at ${steps[moment.step]} ${JSON.stringify(moment)}`;
      world.reset();
      const ended = await run(repo, args, moment);
      if (!moment.delay) expect(ended.status, when).toBeNull();
      const found = stateOf(world);
      for (const file of Object.keys({ ...before.files, ...found.files }))
        expect([before.files[file], after.files[file]], `${file}, ${when}`).toContain(found.files[file]);
      for (const side of ['refs', 'pushed']) {
        for (const [name, held] of Object.entries(found[side]))
          expect([before[side][name], after[side][name]], `${name}, ${when}`).toContainEqual(held);
      }

      // A git that is killed leaves its locks, and tells the user to remove them.
      for (const { dir } of moment.withGit ? [repo, repo.remote] : [])
        for (const lock of globSync('{,.git/}**/*.lock', { cwd: dir })) rmSync(join(dir, lock));
      const { status, stderr } = await repo.fieldbook(...args);
      const wasCommitted = String(found.refs['refs/heads/main'].log) !== String(before.refs['refs/heads/main'].log);
      if (prepare === drafted && wasCommitted) expect(stderr, when).toMatch(/The last one was (approved|rejected)/);
      else expect(status, `${when}: ${stderr}`).toBe(0);
      expect(stateOf(world), when).toEqual(after);
    }
  },
);
