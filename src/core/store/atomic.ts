import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { shortHash } from '../model/text.ts';

/** Writes beside the file and renames, so that a reader sees the old content or the new, never a part. */
export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  mkdirSync(dirname(target), { recursive: true });
  const temporary = temporaryIn(dirname(target));
  try {
    writeFileSync(temporary, content, { mode: exists ? statSync(target).mode : undefined, flush: true });
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
  }
}

export type Move = readonly [from: string, to: string];

/** Makes all of the moves, or undoes those made so far. */
export function moveAll(moves: readonly Move[]): void {
  const made: Move[] = [];
  try {
    for (const move of moves) {
      renameSync(...move);
      made.push(move);
    }
  } catch (error) {
    for (const [from, to] of made.reverse()) renameSync(to, from);
    throw error;
  }
}

export function removeTree(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

const NAME = /^\.fieldbook-(?<machine>\w+)-(?<pid>\d+)-[\da-f-]+\.tmp$/;
// Shards on several machines write to one folder, and a process id means something on only one of them.
const MACHINE = shortHash(hostname());

const swept = new Set<string>();

/** A path for a file that is about to be renamed. Those that killed processes have left in the folder are removed. */
function temporaryIn(folder: string): string {
  if (!swept.has(folder)) sweep(folder);
  swept.add(folder);
  return join(folder, `.fieldbook-${MACHINE}-${process.pid}-${randomUUID()}.tmp`);
}

export function isTemporary(name: string): boolean {
  return NAME.test(name);
}

function sweep(folder: string): void {
  try {
    for (const name of readdirSync(folder)) {
      const { machine, pid } = NAME.exec(name)?.groups ?? {};
      if (machine === MACHINE && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // Another user's leftover is no reason not to write.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
