import type { Command } from 'commander';
import { listOf } from '../core/model/text.ts';
import { catalogRoot } from './options.ts';
import { note, shortPath } from './terminal.ts';

interface Writing<Flags> {
  /** Whether the command writes with these flags. None does with --dry-run or --check. */
  readonly when?: (flags: Flags) => boolean;
  /** Set for a command such as `mv`, which fails if run twice. When it has completed its own interrupted write, it exits. */
  readonly isOnceOnly?: boolean;
}

const writers = new WeakMap<Command, Writing<never>>();

/** Marks a command and its subcommands as writing to the catalog, so that they wait for the lock before they read it. */
export function writesCatalog<Flags>(command: Command, writing: Writing<Flags> = {}): Command {
  writers.set(command, writing);
  return command;
}

/** Runs before each command. */
export async function prepareWrite(command: Command): Promise<void> {
  const writing = writers.get(command) ?? (command.parent && writers.get(command.parent));
  const flags = command.opts();
  const root =
    writing && !flags.dryRun && !flags.check && (writing.when?.(flags as never) ?? true) && findRoot(command);
  if (root && (await takeTurn(root)) && writing.isOnceOnly) process.exit();
}

/**
 * Waits for other commands that write below `root`, and completes a write that was interrupted. Returns true if that write
 * came from an earlier run of this same command.
 */
export async function takeTurn(root: string): Promise<boolean> {
  const { beginWriting } = await import('../core/store/transaction.ts');
  const write = await beginWriting(root, () => note(`Waiting for another command that writes to ${shortPath(root)}…`));
  if (!write) return false;
  if ('obstacle' in write) {
    const cause = `${shortPath(write.obstacle)} has changed since`;
    note(`note: An interrupted write is left unfinished, as ${cause}. "git status" shows how far it got.`);
    return false;
  }
  const files = listOf(write.finished.map(shortPath), 'and', 3);
  note(`note: Finished the interrupted write of ${write.isOwn ? 'this' : 'another'} command, to ${files}.`);
  return write.isOwn;
}

// Whether there must be a catalog is for the command to say.
function findRoot(command: Command): string | undefined {
  try {
    return catalogRoot(command);
  } catch {
    return undefined;
  }
}
