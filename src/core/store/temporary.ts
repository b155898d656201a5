import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { shortHash } from '../model/text.ts';

const NAME = /^\.fieldbook-(?<machine>\w+)-(?<pid>\d+)-[\da-f-]+\.tmp$/;
// Shards on several machines write to one folder, and a process id means something on only one of them.
const MACHINE = shortHash(hostname());

const swept = new Set<string>();

/** A path for a file that is about to be renamed. Those that killed processes have left in the folder are removed. */
export function temporaryIn(folder: string): string {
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
