import { mkdirSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import type { DatabaseSync } from 'node:sqlite';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../model/errors.ts';
import { cacheFile } from './cache-folder.ts';

const RETRY_MILLISECONDS = 50;
const SQLITE_BUSY = 5;

// By the path of the lock's file. Collecting a connection would close it, and end its lock.
const held = new Map<string, DatabaseSync>();

/**
 * Waits until no other process writes below `root`, and keeps others out until this one ends. SQLite is Node's only way
 * to a lock of the operating system, which cannot go stale when a process is killed.
 */
export async function lockForWriting(root: string, onWait: () => void): Promise<void> {
  const path = lockFileOf(root);
  const lock = held.has(path) ? undefined : openLock(path);
  for (let attempt = 0; lock && !tryLock(lock); attempt++) {
    if (attempt === 0) onWait();
    await setTimeout(RETRY_MILLISECONDS);
  }
  if (lock) held.set(path, lock);
}

/**
 * Runs `write` under the lock. A caller that has not waited for it is refused while another process holds it, so
 * forgetting `lockForWriting` cannot make two writers overlap.
 */
export function underWriteLock(root: string, write: () => void): void {
  const path = lockFileOf(root);
  const lock = held.has(path) ? undefined : openLock(path);
  try {
    if (lock && !tryLock(lock))
      throw new InputError(`Another command is writing to ${root}, so nothing was written. Run this one again.`);
    write();
  } finally {
    lock?.close();
  }
}

function lockFileOf(root: string): string {
  return cacheFile(realpathSync(root), 'writer', '.lock');
}

function openLock(path: string): DatabaseSync | undefined {
  try {
    mkdirSync(dirname(path), { recursive: true });
    // Only a command that writes pays for loading SQLite.
    return new (process.getBuiltinModule('node:sqlite').DatabaseSync)(path);
  } catch {
    // A home folder that cannot be written must not stop a command.
    return undefined;
  }
}

function tryLock(lock: DatabaseSync): boolean {
  try {
    // Without a journal it writes nothing, so it also works on a full disk.
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE');
    return true;
  } catch (error) {
    return (error as { errcode?: number }).errcode !== SQLITE_BUSY;
  }
}
