import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { diffCatalogs } from '../../checks/diff/diff.ts';
import { DIFF_MARKER, diffMarkdown } from '../../checks/diff/report.ts';
import { InputError } from '../../core/model/errors.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { GENERATED } from '../../core/store/layout.ts';
import { withChanges } from '../../core/store/load.ts';
import { hasCommitsByOthers } from '../../lib/git/authors.ts';
import { changedFiles, commitNamed, commonAncestor, readFilesAt, treeOf } from '../../lib/git/commits.ts';
import { GitWriter } from '../../lib/git/writer.ts';
import type { GitHub } from '../../lib/github/client.ts';
import { openPull, type PullResult, pullsFrom, updatePull } from '../../lib/github/pulls.ts';
import { baseBranch, type Checkout } from '../review/checkout.ts';

const INTRO =
  'The generated files, as their sources now have them. Add any descriptions or acknowledgements that they need to this branch: later runs keep your commits.';

/** Keeps one pull request with the working tree's changes to generated files. Undefined when there is none to keep. */
export async function proposeRefresh(
  github: GitHub,
  checkout: Checkout,
  isPartial: boolean,
): Promise<PullResult | undefined> {
  const { root, head } = checkout;
  const [branch, base] = [REFRESH_BRANCH, baseBranch(checkout)];
  if (base === branch) throw new InputError(`${branch} is where a refresh goes. Switch to the default branch first.`);
  const git = new GitWriter(checkout);
  // The branch is fetched as a pattern, so it is no error when the remote lacks it.
  await git.fetchBranches([`${branch}*`]);
  const tip = commitNamed(root, `refs/remotes/origin/${branch}`);
  const [open] = await pullsFrom(github, branch, 'open');

  // GitHub keeps the commits of a closed pull request, so starting afresh loses none.
  const isSpent = !open && (await pullsFrom(github, branch, 'closed')).some((pull) => pull.head.sha === tip);
  const isKept = tip !== undefined && !isSpent && ((isPartial && open) || hasCommitsByOthers(root, head, tip));
  const commit = await commitRefresh(git, checkout, isKept ? tip : undefined, isPartial);
  const tree = treeOf(root, commit);
  if (tree === treeOf(root, head)) {
    if (open) await updatePull(github, open, { state: 'closed' });
    return open && { branch, action: 'closed', url: open.html_url };
  }

  // A push that changes nothing would still dismiss approvals.
  if (open && tip && (await git.merge(tip, head)) === tree) return { branch, action: 'unchanged', url: open.html_url };
  await git.push(branch, commit, tip);
  const body = bodyOf(checkout, base, commit);
  if (open) await updatePull(github, open, { body });
  const pull = open ?? (await openPull(github, branch, base, { title: REFRESH_TITLE, body }));
  return { branch, action: open ? 'updated' : 'opened', url: pull.html_url };
}

/** The diff is in the body, as the default token starts no workflow that would comment. */
function bodyOf({ root, head, committed }: Checkout, ref: string, commit: string): string {
  const proposed = withChanges(committed.stored, readFilesAt(root, commit, changedFiles(root, head, commit)));
  const diff = diffCatalogs({ ref, commit: head, catalog: committed, exists: true, notes: [] }, new Catalog(proposed));
  const figures = diff.changes.length === 0 ? '\n\nOnly details such as counts, samples and builds have moved.' : '';
  return diffMarkdown(diff).replace(DIFF_MARKER, `${INTRO}\n`) + figures;
}

const REFRESH_BRANCH = 'fieldbook/refresh';
const REFRESH_TITLE = "Refresh the catalog's generated files";

/**
 * Commits the working tree's generated files, to no branch. With `earlier`, it builds on that refresh and keeps what
 * people added to it, and with `isPartial` also the generated folders that have no change now.
 */
async function commitRefresh(
  git: GitWriter,
  { root, head, uncommitted }: Checkout,
  earlier: string | undefined,
  isPartial: boolean,
): Promise<string> {
  const read = (path: string): Buffer | undefined => (existsSync(path) ? readFileSync(path) : undefined);
  const changes = new Map(uncommitted.filter(isGenerated).map((file) => [file, read(join(root, file))]));
  const message = REFRESH_TITLE;
  if (earlier === undefined) return git.commit({ parents: [head], changes, message });

  // The earlier refresh's files are reverted first, so that they neither linger nor conflict.
  const fork = commonAncestor(root, head, earlier) ?? head;
  const renewed = new Set([...changes.keys()].map(layerOf));
  const outdated = changedFiles(root, fork, earlier).filter(
    (file) => isGenerated(file) && (!isPartial || renewed.has(layerOf(file))),
  );
  const kept = await git.commit({ parents: [earlier], changes: readFilesAt(root, fork, outdated), message });
  const tree = await git.merge(kept, head);
  if (tree === undefined) {
    throw new InputError(
      `${REFRESH_BRANCH} has changes that conflict with this branch, so it was left alone. Resolve the conflict in its pull request, or close that.`,
    );
  }
  return git.commit({ parents: fork === head ? [earlier] : [earlier, head], tree, changes, message });
}

function isGenerated(file: string): boolean {
  return file.startsWith(`${GENERATED}/`);
}

function layerOf(file: string): string | undefined {
  return file.split('/')[1];
}
