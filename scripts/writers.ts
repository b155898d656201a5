import type { Command } from 'commander';
import { listOf } from '../src/model/text.ts';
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
  if (!root) return;
  const [{ lockForWriting }, { finishInterrupted }] = await Promise.all([
    import('../src/store/write-lock.ts'),
    import('../src/store/transaction.ts'),
  ]);
  await lockForWriting(root, () => note('Waiting for another command that writes this catalog…'));
  const write = finishInterrupted(root);
  if (!write) return;
  if ('obstacle' in write) {
    const cause = `${shortPath(write.obstacle)} has changed since`;
    return note(`note: An interrupted write is left unfinished, as ${cause}. "git status" shows how far it got.`);
  }
  const files = listOf(write.finished.map(shortPath), 'and', 3);
  note(`note: Finished the interrupted write of ${write.isOwn ? 'this' : 'another'} command, to ${files}.`);
  if (write.isOwn && ONCE_ONLY.test(name)) process.exit();
}

// Whether there must be a catalog is for the command to say.
function findRoot(command: Command): string | undefined {
  try {
    return catalogRoot(command);
  } catch {
    return undefined;
  }
}
