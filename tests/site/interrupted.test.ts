import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkOutputFolder, installOutput } from '../../src/site/output.ts';
import { HOURS, IS_THOROUGH } from '../cli/faults/commands.ts';
import { CHECKOUT, CLI, catalogOf, ENV, Project } from '../support/project.ts';

const FAULTY = ['--import', join(CHECKOUT, 'tests/cli/faults/fault.js')];
const INSTALL = join(import.meta.dirname, 'install.js');
const KILLS = 20;

function runNode(project, args, { env, ...options } = {}) {
  return spawnSync(process.execPath, args, { cwd: project.dir, env: { ...ENV, ...env }, encoding: 'utf8', ...options });
}

const siteOf = (project) =>
  Object.fromEntries(
    Object.entries(project.snapshot('site')).filter(([file]) => !file.startsWith('.fieldbook-staging')),
  );

describe('replacing a site', () => {
  const MARKER = '.fieldbook-site.json';
  const OLD = { 'kept/a': 'old', stale: 'old', CNAME: 'mine', [MARKER]: '{"basePath":"/","entries":["kept","stale"]}' };
  const NEW = { 'kept/b': 'new', added: 'new' };
  const prepared = () => new Project().write(OLD, 'site').write(NEW, 'built');

  test('is completed by the next build, at whichever step it is killed', async () => {
    const killAt = (step, project) =>
      runNode(project, [...FAULTY, INSTALL, 'built'], { env: { FAULT: `kill:${step}` } });
    const steps = Number(/changes: (\d+)/.exec(killAt(99, prepared()).stderr)[1]);
    expect(steps).toBeGreaterThan(6);
    for (let step = 1; step <= steps; step++) {
      const project = prepared();
      expect(killAt(step, project).signal).toBe('SIGKILL');
      project.write({ other: 'third' }, 'again');
      checkOutputFolder(project.path('site'), project.path('catalog'));
      await installOutput(project.path('again'), project.path('site'), '/', () => {});
      expect(readdirSync(project.path('site')).sort(), `step ${step}`).toEqual([MARKER, 'CNAME', 'other']);
    }
  });

  test('changes nothing when the disk fills', () => {
    const project = prepared();
    expect(runNode(project, [...FAULTY, INSTALL, 'built'], { env: { FAULT: 'full:2' } }).stderr).toContain('ENOSPC');
    expect(project.snapshot('site')).toEqual(OLD);
  });

  test('waits for another build that is doing so', async () => {
    const project = prepared().write({ added: 'later' }, 'later');
    const start = (...args) => spawn(process.execPath, [INSTALL, ...args], { cwd: project.dir, env: ENV });
    const first = start('built', 'stay');
    await once(first.stdout, 'data');
    const second = start('later');
    const ended = once(second, 'close');
    const [said] = await once(second.stdout, 'data');
    const meanwhile = project.read('site/added');
    first.stdin.end();
    await ended;
    expect([String(said), meanwhile, project.read('site/added')]).toEqual(['waiting\n', 'new', 'later']);
  });
});

describe.runIf(IS_THOROUGH)('the whole command', { timeout: HOURS }, () => {
  const project = catalogOf({ 'datasets/a.yaml': 'description: Old.' });
  const scratch = new Project();
  const env = { TMPDIR: scratch.dir };
  let before;
  let after;
  let milliseconds;

  function restore() {
    rmSync(project.path('site'), { recursive: true });
    cpSync(scratch.path('old'), project.path('site'), { recursive: true });
  }
  function expectOnly(sites) {
    expect(sites).toContainEqual(project.snapshot('site'));
    expect(readdirSync(project.dir).sort()).toEqual(['catalog', 'site']);
  }

  beforeAll(() => {
    project.ok('build');
    before = siteOf(project);
    cpSync(project.path('site'), scratch.path('old'), { recursive: true });
    const start = performance.now();
    project.write({ 'catalog/datasets/b.yaml': 'upstream: [a]' }).ok('build');
    milliseconds = Math.round(performance.now() - start);
    after = siteOf(project);
  });

  test('leaves the old site or the new when it is killed at any time, and a rerun completes', async () => {
    let killed = 0;
    const moments = fc.noBias(fc.integer({ min: 1, max: milliseconds }));
    for (const timeout of await fc.sample(moments, { seed: 1, numRuns: KILLS })) {
      restore();
      if (runNode(project, [CLI, 'build'], { env, timeout, killSignal: 'SIGKILL' }).signal) killed++;
      expect([before, after], `after ${timeout} ms`).toContainEqual(siteOf(project));
    }
    expect(killed).toBeGreaterThan(0);
    project.ok('build');
    expectOnly([after]);
  });

  test('leaves the old site when the disk fills', () => {
    restore();
    const { status, stderr } = runNode(project, [...FAULTY, CLI, 'build'], { env: { FAULT: 'full:1' } });
    expect([status, stderr]).toEqual([1, expect.stringContaining('free space')]);
    expectOnly([before]);
  });

  test('leaves one whole site when it runs twice at once', async () => {
    restore();
    const build = () => promisify(execFile)(process.execPath, [CLI, 'build'], { cwd: project.dir, env: ENV });
    await Promise.all([build(), build()]);
    expectOnly([after]);
  });
});
