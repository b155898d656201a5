import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { compareText } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { ReviewIndex, referenceIn, subjectOf } from '../../core/resolve/review-log.ts';
import { hasCommitsByOthers } from '../../lib/git/authors.ts';
import { commitNamed, type Position, type Ref, refsBelow } from '../../lib/git/commits.ts';
import { defaultBranch } from '../../lib/git/repository.ts';
import { BRANCH_FOLDER, branchOf, isDraftBranch, LOG_BRANCH } from './branch-names.ts';
import { editsAt, proposedText } from './descriptions.ts';
import { commonAncestor } from './history.ts';
import { draftsIn, entriesIn, isEdited, type Logs, logsAdded } from './log-file.ts';

export interface WaitingDraft extends Draft {
  readonly branch: DraftBranch;
}

/** The state of review: the catalog's log, and the branches that are not merged yet. Reading it changes nothing. */
export class ReviewQueue {
  readonly catalog: Catalog;
  /** The branch that is checked out. */
  readonly current: string | undefined;
  /** The commit that drafts are to be merged into. Undefined outside a repository. */
  readonly base: string | undefined;
  readonly branches: readonly DraftBranch[];
  /** Every outcome that is known, wherever it is logged so far. */
  readonly log: ReviewIndex;
  /** The drafts whose text belongs on their branch: those that wait, and those that were approved there. */
  readonly standing: readonly WaitingDraft[];
  readonly waiting: readonly WaitingDraft[];

  /** `unlogged` are outcomes that are known from elsewhere. */
  constructor(catalog: Catalog, position: Position | undefined, unlogged: readonly ReviewEntry[] = []) {
    const { root } = catalog.stored;
    this.catalog = catalog;
    this.current = position?.current;
    this.base = isDraftBranch(this.current) ? defaultCommit(root) : position?.head;
    this.branches = this.base === undefined ? [] : readBranches(root, this.base);
    const onBranches = this.branches.flatMap(({ logs }) => entriesIn(logs));
    this.log = new ReviewIndex(catalog, [...unlogged, ...onBranches.filter(({ status }) => status !== 'drafted')]);
    this.standing = this.branches.flatMap((branch) => this.#standingOn(branch));
    this.waiting = this.standing.filter(({ entry }) => !this.log.outcomeOf(entry));
  }

  /** Whether a branch still holds a draft that was decided elsewhere, or is obsolete. */
  get hasSpentDrafts(): boolean {
    return this.standing.length < this.branches.flatMap(({ drafts }) => drafts).length;
  }

  #standingOn(branch: DraftBranch): WaitingDraft[] {
    if (branch.drafts.length === 0) return [];
    const { base = '', catalog } = this;
    const own = entriesIn(branch.logs);
    const acceptedHere = new Set(own.flatMap(({ status, draft }) => (/approved|edited/.test(status) ? draft : [])));
    const hasMovedOn = !isDraftBranch(this.current) && commonAncestor(catalog.stored.root, base, branch.tip) !== base;
    return branch.drafts
      .filter(({ entry }) => {
        const outcome = this.log.outcomeOf(entry);
        return !outcome || (outcome.status !== 'rejected' && acceptedHere.has(entry.draft));
      })
      .filter((draft) => !(hasMovedOn && isOvertaken(catalog, draft)))
      .sort((a, b) => compareText(a.entry.dataset, b.entry.dataset) || compareText(a.entry.date, b.entry.date))
      .map((draft) => ({ ...draft, branch }));
  }
}

/** Whether a draft's subject is gone, or now has a description. A draft that a reviewer edited is kept. */
function isOvertaken(catalog: Catalog, { entry, text }: Draft): boolean {
  const subject = subjectOf(catalog, entry);
  if (!subject) return true;
  const { description } = subject.field ?? subject.dataset;
  return description !== '' && description !== entry.replaces && !isEdited(entry, text);
}

function defaultCommit(root: string): string | undefined {
  const name = defaultBranch(root);
  return commitNamed(root, `refs/remotes/origin/${name}`) ?? commitNamed(root, `refs/heads/${name}`);
}

export interface Draft {
  readonly entry: ReviewEntry;
  /** The text on the branch. Undefined when a reviewer has taken it out. */
  readonly text: string | undefined;
}

/** A branch of drafts, combining the local branch and the one on `origin`. */
export interface DraftBranch {
  readonly name: string;
  readonly local: Ref | undefined;
  readonly remote: Ref | undefined;
  /** The newer of the two tips. If they have diverged, the one with a reviewer's commits. */
  readonly tip: string;
  /** The other tip, if they have diverged. */
  readonly rival: string | undefined;
  /** What it adds to the log. */
  readonly logs: Logs;
  readonly drafts: readonly Draft[];
  /** Why it cannot be added to, and what to do about that. */
  readonly obstacle: string | undefined;
}

const LOCAL = 'refs/heads/';
const REMOTE = 'refs/remotes/origin/';

/** Fieldbook's branches, with what each adds to the commit `base`. Nothing is fetched. */
function readBranches(root: string, base: string): DraftBranch[] {
  const refs = refsBelow(root, [LOCAL + BRANCH_FOLDER, REMOTE + BRANCH_FOLDER]);
  return [...Map.groupBy(refs, ({ name }) => name.slice(name.startsWith(LOCAL) ? LOCAL.length : REMOTE.length))]
    .filter(([name]) => name === LOG_BRANCH || isDraftBranch(name))
    .map(([name, copies]) => {
      const [local, remote] = [LOCAL, REMOTE].map((place) => copies.find((ref) => ref.name === place + name));
      return readBranch(root, base, { name, local, remote });
    });
}

function readBranch(root: string, base: string, refs: Pick<DraftBranch, 'name' | 'local' | 'remote'>): DraftBranch {
  const { name, local, remote } = refs;
  const { tip, rival, fork, isTangled } = reconcile(root, local?.commit, remote?.commit);
  const logs = logsAdded(root, base, tip);
  const entries = draftsIn(logs).filter((entry) => branchOf(entry) === name);
  const files = editsAt(root, tip, entries);
  let obstacle = isTangled ? `People have committed to both ${name} and origin/${name}. Merge the two.` : undefined;
  const drafts = entries.map((entry): Draft => {
    try {
      return { entry, text: proposedText(files, entry) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      obstacle = `On the branch ${name}, ${error.message}`;
      return { entry, text: entry.text };
    }
  });

  const taken = new Set(entries.map(referenceIn));
  const unmerged = rival ? logsAdded(root, base, rival) : new Map();
  for (const [file, added] of rival ? logsAdded(root, fork ?? base, rival) : []) {
    if (!unmerged.has(file) || logs.has(file)) continue;
    const kept = added.filter((entry) => entry.status !== 'drafted' || !taken.has(referenceIn(entry)));
    logs.set(file, kept);
    drafts.push(...kept.filter(({ status }) => status === 'drafted').map((entry) => ({ entry, text: entry.text })));
  }
  return { ...refs, tip, rival, logs, drafts, obstacle };
}

function reconcile(
  root: string,
  local: string | undefined,
  remote: string | undefined,
): { tip: string; rival?: string; fork?: string | undefined; isTangled?: boolean } {
  if (local === undefined || remote === undefined) return { tip: local ?? remote ?? '' };
  const fork = commonAncestor(root, local, remote);
  if (fork === local || fork === remote) return { tip: fork === local ? remote : local };
  if (!hasCommitsByOthers(root, remote, local)) return { tip: remote, rival: local, fork };
  return { tip: local, rival: remote, fork, isTangled: hasCommitsByOthers(root, local, remote) };
}
