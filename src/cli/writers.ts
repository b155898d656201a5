import type { Command } from 'commander';
import { listOf } from '../core/model/text.ts';
import { catalogRoot } from './options.ts';
import { note, shortPath } from './terminal.ts';

/** The commands that read the catalog and then write it. */
const WRITERS = /^(import|crawl|events (new|sync)|forms (answer|verify)|version|mv|rm)\b/;
/** The flags with which they only read. */
const READ_ONLY = ['dryRun', 'check', 'partial'];
/** Those that cannot do their work twice. */
const ONCE_ONLY = /^(mv|rm|version unlink)$/;

/** Runs before each command, so that writers take turns and each starts from a whole catalog. */
export async function prepareWrite(command: Command): Promise<void> {
  const name = [command.parent?.parent && command.parent.name(), command.name()].filter(Boolean).join(' ');
  const root = WRITERS.test(name) && !READ_ONLY.some((flag) => command.opts()[flag]) && findRoot(command);
  const isRepeated = root && (await takeTurn(root));
  if (isRepeated && ONCE_ONLY.test(name)) process.exit();
}

/** Waits for others that write below `root`, and clears up after a killed one. True if that finished this command. */
export async function takeTurn(root: string): Promise<boolean> {
  const [{ lockForWriting }, { finishInterrupted }] = await Promise.all([
    import('../core/store/write-lock.ts'),
    import('../core/store/transaction.ts'),
  ]);
  await lockForWriting(root, () => note(`Waiting for another command that writes to ${shortPath(root)}…`));
  const write = finishInterrupted(root);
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
