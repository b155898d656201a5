import { InputError } from '../../core/model/errors.ts';
import type { FileChanges } from '../../core/store/tree.ts';
import { hasCommitsByOthers } from '../../lib/git/authors.ts';
import {
  changedFiles,
  commitNamed,
  commonAncestor,
  type Position,
  readFilesAt,
  treeOf,
} from '../../lib/git/commits.ts';
import { GitWriter } from '../../lib/git/writer.ts';
import type { GitHub } from '../../lib/github/client.ts';
import { openPull, type PullResult, pullsFrom, updatePull } from '../../lib/github/pulls.ts';
import { baseBranch } from '../review/checkout.ts';

/** What a nightly step wants changed. Paths are relative to the position's folder. */
export interface Proposal {
  readonly branch: string;
  readonly title: string;
  readonly changes: FileChanges;
  /** Whether this run could not work everything out, so that an open pull request is built on and not replaced. */
  readonly isPartial: boolean;
  /** Whether a file that the branch already changes is this run's to replace. */
  replaces(file: string): boolean;
  body(base: string, commit: string): string;
}

/** Keeps one pull request with a proposal, which later runs update or close. Undefined when there is none to keep. */
export async function keepPull(
  github: GitHub,
  position: Position,
  proposal: Proposal,
): Promise<PullResult | undefined> {
  const { root, head } = position;
  const { branch, title, isPartial } = proposal;
  const base = baseBranch(position);
  if (base === branch) throw new InputError(`${branch} is where the changes go. Switch to the default branch first.`);
  const git = new GitWriter(position);
  // The branch is fetched as a pattern, so it is no error when the remote lacks it.
  await git.fetchBranches([`${branch}*`]);
  const tip = commitNamed(root, `refs/remotes/origin/${branch}`);
  const [open] = await pullsFrom(github, branch, 'open');

  // GitHub keeps the commits of a closed pull request, so starting afresh loses none.
  const isSpent = !open && (await pullsFrom(github, branch, 'closed')).some((pull) => pull.head.sha === tip);
  const isKept = tip !== undefined && !isSpent && ((isPartial && open) || hasCommitsByOthers(root, head, tip));
  const commit = await commitProposal(git, position, proposal, isKept ? tip : undefined);
  const tree = treeOf(root, commit);
  if (tree === treeOf(root, head)) {
    if (open) await updatePull(github, open, { state: 'closed' });
    return open && { branch, action: 'closed', url: open.html_url };
  }

  // A push that changes nothing would still dismiss approvals.
  if (open && tip && (await git.merge(tip, head)) === tree) return { branch, action: 'unchanged', url: open.html_url };
  await git.push(branch, commit, tip);
  const body = proposal.body(base, commit);
  if (open) await updatePull(github, open, { body });
  const pull = open ?? (await openPull(github, branch, base, { title, body }));
  return { branch, action: open ? 'updated' : 'opened', url: pull.html_url };
}

/** Makes a commit that no branch has. With `earlier`, it builds on that one and keeps what people added to it. */
async function commitProposal(
  git: GitWriter,
  { root, head }: Position,
  { branch, title: message, changes, replaces }: Proposal,
  earlier: string | undefined,
): Promise<string> {
  if (earlier === undefined) return git.commit({ parents: [head], changes, message });

  // The earlier run's files are reverted first, so that they neither linger nor conflict.
  const fork = commonAncestor(root, head, earlier) ?? head;
  const outdated = changedFiles(root, fork, earlier).filter(replaces);
  const kept = await git.commit({ parents: [earlier], changes: readFilesAt(root, fork, outdated), message });
  const tree = await git.merge(kept, head);
  if (tree === undefined) {
    throw new InputError(
      `${branch} has changes that conflict with this branch, so it was left alone. Resolve the conflict in its pull request, or close that.`,
    );
  }
  return git.commit({ parents: fork === head ? [earlier] : [earlier, head], tree, changes, message });
}
