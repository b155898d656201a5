import { mkdirSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setTimeout } from 'node:timers/promises';
import { cacheFile } from './cache-folder.ts';

const RETRY_MILLISECONDS = 50;
const SQLITE_BUSY = 5;

// Collecting a connection would close it, and end its lock.
const held: DatabaseSync[] = [];

/**
 * Waits until no other process writes below `root`, and keeps others out until this one ends. SQLite is Node's only way
 * to a lock of the operating system, which cannot go stale when a process is killed.
 */
export async function lockForWriting(root: string, onWait: () => void): Promise<void> {
  const lock = openLock(cacheFile(realpathSync(root), 'writer', '.lock'));
  for (let attempt = 0; lock && !tryLock(lock); attempt++) {
    if (attempt === 0) onWait();
    await setTimeout(RETRY_MILLISECONDS);
  }
  if (lock) held.push(lock);
}

function openLock(path: string): DatabaseSync | undefined {
  try {
    mkdirSync(dirname(path), { recursive: true });
    return new DatabaseSync(path);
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
