import type { ReviewEntry } from '../../core/format/describe.ts';
import { compareText } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { ReviewIndex, subjectOf } from '../../core/resolve/review-log.ts';
import { commitNamed, type Position } from '../../lib/git/commits.ts';
import { defaultBranch } from '../../lib/git/repository.ts';
import { isDraftBranch } from './branch-names.ts';
import { commonAncestor } from './history.ts';
import { entriesIn, isEdited } from './log-file.ts';
import { type Draft, type DraftBranch, readBranches } from './read-branches.ts';

export interface WaitingDraft extends Draft {
  readonly branch: DraftBranch;
}

/** Where review stands: the catalog's log, and the branches that are not merged yet. Reading it changes nothing. */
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

  /** Whether a branch still holds a draft that was decided elsewhere, or overtaken. */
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

/** Whether its dataset or field is gone, or has been described in another way. A reviewer's own words still stand. */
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
