import type { ReviewEntry } from '../../core/format/describe.ts';
import { ReviewIndex } from '../../core/resolve/review-log.ts';
import type { GitWriter } from '../../lib/git/writer.ts';
import { branchOf } from './branch-names.ts';
import type { Checkout } from './checkout.ts';
import { editsAt, takeOut } from './descriptions.ts';
import { changedFiles, treeOf } from './history.ts';
import { draftsIn, logsAdded } from './log-file.ts';
import type { DraftBranch } from './read-branches.ts';

/**
 * The tree of a branch that left the base at `fork`, without its drafts, and merged with the base if that can be done.
 * Drafts can be put into any version of a file, so only what people changed besides them can conflict.
 */
export async function peoplesWork(
  git: GitWriter,
  { root, head, committed }: Checkout,
  { name, tip }: DraftBranch,
  fork: string,
): Promise<{ tree: string; hasBase: boolean }> {
  // These include drafts that a squash merge has since brought to the base.
  const drafts = draftsIn(logsAdded(root, fork, tip)).filter((entry) => branchOf(entry) === name);
  const without = (entries: readonly ReviewEntry[]): Promise<string> => {
    const edits = editsAt(root, tip, entries);
    takeOut(edits, editsAt(root, fork, entries), entries);
    return git.commit({ parents: [tip], changes: edits.changes(), message: 'Take the drafts out' });
  };

  const differing = new Set(changedFiles(root, head, tip));
  const merged = await git.merge(head, await without(drafts.filter(({ file = '' }) => differing.has(file))));
  if (merged) return { tree: merged, hasBase: true };

  const log = new ReviewIndex(committed);
  const unmerged = drafts.filter((entry) => !log.has(entry));
  const wasSquashed = drafts.length > 0 && unmerged.length === 0;
  return { tree: treeOf(root, wasSquashed ? head : await without(unmerged)), hasBase: wasSquashed };
}
