// Nothing is injected here: the signal comes from outside, and the disk is a small one. Linux only, and slow.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CLI, catalogOf, ENV, Project } from '../../support/project.ts';
import { COMMANDS, expectRecovery, FILES, HOURS, IS_THOROUGH, titled } from './commands.ts';

const MOMENTS = await fc.sample(fc.noBias(fc.integer({ min: 0, max: 100 })), { seed: 1, numRuns: 8 });

/** Runs a command, and kills it `delay` milliseconds after its first write. Gives the time from that to its last. */
async function runUntil(delay, args) {
  const project = catalogOf(FILES);
  const command = ['--import', join(import.meta.dirname, 'first-write.js'), CLI, ...args];
  const child = spawn(process.execPath, command, {
    cwd: project.dir,
    env: ENV,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  });
  const writes = [];
  child.stdio[3].on('data', () => {
    if (writes.push(performance.now()) === 1 && delay !== undefined) setTimeout(() => child.kill('SIGKILL'), delay);
  });
  const [, signal] = await once(child, 'close');
  return { project, signal, writing: writes.at(-1) - writes[0] };
}

// In a private mount namespace, a small file system takes the project's place, and is filled but for some pages.
const ON_SMALL_DISK = `
  copy=$1 pages=$2 project=$PWD; shift 2
  move() { find "$2" -mindepth 1 -delete && cp -a "$1/." "$2"; }
  move "$project" "$copy" && mount -t tmpfs -o size=16m none "$project" && move "$copy" "$project" && cd "$project" || exit 99
  head -c $((pages * 4096)) /dev/zero > .spare; cat /dev/zero > .filler 2> /dev/null; rm .spare
  "$@"; status=$?
  rm .filler; move "$project" "$copy"; cd /; umount "$project"; move "$copy" "$project"; exit $status`;

function runWithFree(pages, args) {
  const project = catalogOf(FILES);
  const command = ['-rm', 'sh', '-c', ON_SMALL_DISK, 'sh', new Project().dir, pages, process.execPath, CLI, ...args];
  return { project, ...spawnSync('unshare', command, { cwd: project.dir, env: ENV, encoding: 'utf8' }) };
}

describe.runIf(IS_THOROUGH).each(titled(COMMANDS))('%s', { timeout: HOURS }, (_, args) => {
  test('killed at random moments, it leaves each file old or new, and a rerun completes', async () => {
    const whole = await runUntil(undefined, args);
    const signals = [];
    for (const percent of MOMENTS) {
      // The renames follow the last write.
      const { project, signal } = await runUntil(((whole.writing + 5) * percent) / 100, args);
      signals.push(signal);
      expectRecovery(project, args, whole.project.snapshot(), `a kill at ${percent}%`);
    }
    expect(signals).toContain('SIGKILL');
  });

  test('on a disk that fills, it says so, leaves each file old or new, and a rerun completes', async () => {
    const after = (await runUntil(undefined, args)).project.snapshot();
    for (let pages = 0; ; pages = pages * 2 + 1) {
      const { project, status, stderr } = runWithFree(pages, args);
      if (status === 0 && pages > 0) return expect(project.snapshot()).toEqual(after);
      expect([status, stderr]).toEqual([1, expect.stringContaining('free space')]);
      expectRecovery(project, args, after, `${pages} free pages`);
    }
  });
});
