import type { ReviewEntry } from '../../core/format/describe.ts';
import { UsageError } from '../../core/model/errors.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { ReviewIndex } from '../../core/resolve/review-log.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { gitUser } from '../../lib/git/authors.ts';
import { GitWriter } from '../../lib/git/writer.ts';
import type { PullResult } from '../../lib/github/pulls.ts';
import { repositoryName } from '../../lib/github/repository-name.ts';
import { redact } from '../../lib/privacy/redact.ts';
import { isDraftBranch, LOG_BRANCH } from './branch-names.ts';
import { BranchWriter } from './branch-writer.ts';
import { type Checkout, refuseIfBehind, requireCheckout } from './checkout.ts';
import { decide, prepareCommit, selectDrafts } from './decide.ts';
import { editsAt } from './descriptions.ts';
import { entriesIn } from './log-file.ts';
import { mergedOutcomes } from './merged-outcomes.ts';
import { ReviewQueue } from './queue.ts';
import { idOfAuthor, idOfTyped } from './reviewers.ts';
import { ReviewSession } from './session.ts';

interface ReviewContext {
  note(line: string): void;
  /** Saves the edits unless they would add an error, and returns the catalog as it then is. */
  save(before: Catalog, edits: FileEdits): Catalog;
}

interface DecisionRequest {
  readonly references: readonly string[];
  readonly approves: boolean;
  readonly comment: string | undefined;
  /** Who decides. The default is git's user. */
  readonly by: string | undefined;
}

/** Approves or rejects drafts in one commit. `toPush` names the branches whose copies on the remote are then behind. */
export async function decideDrafts(
  catalog: Catalog,
  { references, approves, comment, by }: DecisionRequest,
  context: ReviewContext,
): Promise<{ outcomes: ReviewEntry[]; toPush: string[] }> {
  const checkout = requireCheckout(catalog);
  refuseIfBehind(checkout);
  const reviewer = whoDecides(catalog, by, context);

  const queue = new ReviewQueue(checkout.committed, checkout);
  // A run that was stopped after its commit has left just this to do.
  if (queue.hasSpentDrafts) await tidyBranches(checkout, context);
  const drafts = selectDrafts(queue, references);
  const { edits, outcomes } = decide(checkout, queue, drafts, {
    approves,
    date: new Date().toISOString(),
    reviewer,
    comments: comment === undefined ? [] : [redact(comment.trim())],
  });
  const datasets = listOf([...new Set(outcomes.map(({ dataset }) => dataset))], 'and', 3);
  const message = `${approves ? 'Approve' : 'Reject'} ${count(outcomes.length, 'drafted description')} of ${datasets}`;
  await commit(checkout, edits, outcomes, message, context);
  const pushed = drafts.flatMap(({ branch }) => (branch.remote ? branch.name : []));
  return { outcomes, toPush: pushed.length > 0 ? [...new Set([checkout.current ?? 'HEAD', ...pushed])] : [] };
}

function whoDecides(catalog: Catalog, by: string | undefined, { note }: ReviewContext): string {
  if (by) {
    const id = idOfTyped(catalog, by);
    if (!catalog.get('person', id) && !catalog.get('team', id))
      note(`note: The catalog has no person ${quote(id)}, so the site will show just that name.`);
    return id;
  }
  const user = gitUser(catalog.stored.root);
  if (user) return idOfAuthor(catalog, user);
  throw new UsageError('Git does not know who you are. Set its user.name and user.email, or pass --by.');
}

interface SyncedOutcomes {
  /** The outcomes that this run found. */
  readonly outcomes: readonly ReviewEntry[];
  /** Those, and the ones that were waiting on the log's branch. */
  readonly entries: readonly ReviewEntry[];
  readonly pullRequests: readonly PullResult[];
}

/** Logs each draft that was merged or closed: in a commit here, or with `pr` in a pull request. */
export async function syncOutcomes(
  catalog: Catalog,
  { pr, local }: { pr?: boolean; local: boolean },
  context: ReviewContext,
): Promise<SyncedOutcomes> {
  const { root } = catalog.stored;
  const usesGitHub = pr || (!local && repositoryName(root) !== undefined);
  if (!usesGitHub && !local) context.note('No "origin" remote on GitHub was found, so only merges in git are read.');
  const github = usesGitHub ? (await import('../../lib/github/client.ts')).connectToGitHub(root) : undefined;
  const session = await ReviewSession.open(catalog, github, context.note);
  const { checkout, queue, branches, unlogged } = session;
  const outcomes = [...unlogged, ...mergedOutcomes(checkout.committed, queue.log)];
  const log = new ReviewIndex(checkout.committed);
  const held = queue.branches.flatMap(({ name, logs }) => (name === LOG_BRANCH ? entriesIn(logs) : []));
  const entries = [...held.filter((entry) => !log.has(entry)), ...outcomes];
  const message = 'Log what became of drafted descriptions';

  if (pr || entries.length === 0) await branches.tidy();
  else await commit(checkout, editsAt(root, checkout.head, []), entries, message, context);
  if (pr && outcomes.length > 0) await branches.add(LOG_BRANCH, outcomes, message);
  return { outcomes, entries, pullRequests: pr ? await session.publish() : [] };
}

/** Saves and commits the edits with the entries, and takes the drafts that they decide off the other branches. */
async function commit(
  checkout: Checkout,
  planned: FileEdits,
  entries: readonly ReviewEntry[],
  message: string,
  context: ReviewContext,
): Promise<void> {
  const { edits, files } = prepareCommit(checkout, planned, entries);
  const after = context.save(checkout.working, edits);
  await new GitWriter(checkout).commitFiles(files, message);
  context.note(`Committed: ${message}`);
  await tidyBranches(requireCheckout(after), context);
}

async function tidyBranches(checkout: Checkout, { note }: ReviewContext): Promise<void> {
  if (isDraftBranch(checkout.current)) return;
  const queue = new ReviewQueue(checkout.committed, checkout);
  await new BranchWriter(new GitWriter(checkout), checkout, queue, note).tidy();
}
