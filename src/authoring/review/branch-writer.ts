import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { handWrittenFileOf } from '../../core/resolve/hand-written-file.ts';
import { ReviewIndex } from '../../core/resolve/review-log.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { hasCommitsByOthers } from '../../lib/git/authors.ts';
import type { GitWriter } from '../../lib/git/writer.ts';
import { branchOf } from './branch-names.ts';
import type { Checkout } from './checkout.ts';
import { editsAt, putDescription, takeOut } from './descriptions.ts';
import { changedFiles, commonAncestor, treeOf } from './history.ts';
import { draftsIn, entriesIn, logsAdded, logText, newLogs } from './log-file.ts';
import type { Draft, DraftBranch, ReviewQueue } from './queue.ts';

/**
 * Commits to Fieldbook's branches without checking them out. A branch only ever gains commits, so nothing that a
 * reviewer committed is lost, and no push is forced.
 */
export class BranchWriter {
  readonly git: GitWriter;
  readonly #checkout: Checkout;
  readonly #queue: ReviewQueue;
  readonly #merged: ReviewIndex;
  readonly #note: (line: string) => void;
  /** For each branch that is up to date, the commit to build on, and the one that its local ref has. */
  readonly #ready = new Map<string, { readonly tip: string; readonly local: string | undefined }>();

  constructor(git: GitWriter, checkout: Checkout, queue: ReviewQueue, note: (line: string) => void) {
    this.git = git;
    this.#checkout = checkout;
    this.#queue = queue;
    this.#merged = new ReviewIndex(checkout.committed);
    this.#note = note;
  }

  /** Why a branch cannot be committed to. */
  obstacleTo(name: string): string | undefined {
    const branch = this.#queue.branches.find((known) => known.name === name);
    return branch?.local?.isCheckedOut ? `${name} is checked out. Switch to another branch there.` : branch?.obstacle;
  }

  /** Commits entries to the log, with the text of those that are drafts. Calls must not overlap. */
  async add(name: string, entries: readonly ReviewEntry[], message: string): Promise<void> {
    const branch = this.#queue.branches.find((known) => known.name === name);
    if (branch && !this.#ready.has(name)) await this.#refresh(branch);
    const { tip, local } = this.#ready.get(name) ?? { tip: this.#checkout.head, local: undefined };
    const drafts = entries.filter(({ status }) => status === 'drafted').map((entry) => ({ entry, text: entry.text }));
    const logs = newLogs(entries);
    const edits = this.#withDrafts(tip, drafts, [...logs.keys()]);
    for (const [file, logged] of logs) edits.write(file, logText(logged));
    await this.#move(name, local, await this.git.commit({ parents: [tip], changes: edits.changes(), message }));
  }

  /** Removes decided and obsolete drafts from each branch, and merges the base into branches that could conflict. */
  async tidy(): Promise<void> {
    for (const branch of this.#queue.branches) {
      if (!this.#isOutOfDate(branch)) continue;
      try {
        await this.#refresh(branch);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.#note(`${branch.name} was left as it is. ${error.message}`);
      }
    }
  }

  #standingOn({ name }: DraftBranch): Draft[] {
    return this.#queue.standing.filter(({ branch }) => branch.name === name);
  }

  /** The log entries of a branch that the base branch does not have yet. */
  #keptLogs(branch: DraftBranch): Map<string, ReviewEntry[]> {
    const standing = new Set(this.#standingOn(branch).map(({ entry }) => entry));
    const isKept = (entry: ReviewEntry): boolean =>
      entry.status === 'drafted' && branchOf(entry) === branch.name ? standing.has(entry) : !this.#merged.has(entry);
    return new Map(Array.from(branch.logs, ([file, entries]) => [file, entries.filter(isKept)]));
  }

  #isOutOfDate(branch: DraftBranch): boolean {
    const { root, head } = this.#checkout;
    const kept = entriesIn(this.#keptLogs(branch));
    if (branch.rival || kept.length < entriesIn(branch.logs).length) return true;
    const fork = kept.length > 0 && commonAncestor(root, head, branch.tip);
    if (!fork || fork === head) return false;
    const changed = new Set(changedFiles(root, fork, head));
    return changedFiles(root, fork, branch.tip).some((file) => changed.has(file));
  }

  /** Rebuilds a branch from the base, its reviewers' commits and the drafts that are still waiting. */
  async #refresh(branch: DraftBranch): Promise<void> {
    const { root, head } = this.#checkout;
    const { name, tip, rival, local, remote } = branch;
    const obstacle = this.obstacleTo(name);
    if (obstacle) throw new InputError(obstacle);
    const fork = commonAncestor(root, head, tip);
    if (!fork) throw new InputError(`${name} has no history in common with this clone. Run "git fetch --unshallow".`);
    if (!rival && (fork === tip || (fork === head && !this.#isOutOfDate(branch)))) {
      this.#ready.set(name, { tip: fork === tip ? head : tip, local: local?.commit });
      return;
    }

    const logs = this.#keptLogs(branch);
    const isSpent = entriesIn(logs).length === 0;
    const isOurs = !hasCommitsByOthers(root, head, tip);
    if (isSpent && isOurs && !remote) {
      await this.git.moveBranch(name, local?.commit, undefined);
      this.#ready.set(name, { tip: head, local: undefined });
      return;
    }
    const { tree, hasBase } = isOurs
      ? { tree: treeOf(root, head), hasBase: true }
      : await peoplesWork(this.git, this.#checkout, branch, fork);
    if (!hasBase) this.#note(`What was committed to ${name} conflicts with this branch. Merge the two there by hand.`);
    const edits = this.#withDrafts(tree, this.#standingOn(branch), [...logs.keys()]);
    for (const [file, entries] of logs) {
      if (entries.length === 0) edits.delete(file);
      else if (!edits.exists(file) || entries.length < (branch.logs.get(file)?.length ?? 0))
        edits.write(file, logText(entries));
    }
    // The base comes first, so that after a fast-forward its own line of history holds no draft that was taken out.
    const parents = [...(hasBase ? [head] : []), tip, ...(rival ? [rival] : [])];
    const message = 'Bring the drafts up to date';
    await this.#move(name, local?.commit, await this.git.commit({ parents, tree, changes: edits.changes(), message }));
  }

  #withDrafts(tree: string, drafts: readonly Draft[], logFiles: readonly string[]): FileEdits {
    const { root, committed } = this.#checkout;
    const files = drafts.map(({ entry }) => handWrittenFileOf(committed, { kind: 'dataset', id: entry.dataset }));
    const expected = [...files, ...logFiles].map((file) => ({ file }));
    const edits = editsAt(root, tree, expected);
    for (const { entry, text } of drafts) if (text !== undefined) putDescription(edits, committed, entry, text);
    return edits;
  }

  async #move(name: string, from: string | undefined, to: string): Promise<void> {
    await this.git.moveBranch(name, from, to);
    this.#ready.set(name, { tip: to, local: to });
  }
}

/**
 * The tree of a branch that left the base at `fork`, without its drafts, and merged with the base if that can be done.
 * Drafts can be put into any version of a file, so only what people changed besides them can conflict.
 */
async function peoplesWork(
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
