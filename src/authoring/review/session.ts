import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { commitNamed } from '../../lib/git/commits.ts';
import { GitWriter } from '../../lib/git/writer.ts';
import type { GitHub } from '../../lib/github/client.ts';
import type { PullResult } from '../../lib/github/pulls.ts';
import { BRANCH_FOLDER, isDraftBranch } from './branch-names.ts';
import { BranchWriter } from './branch-writer.ts';
import { baseBranch, type Checkout, refuseIfBehind, requireCheckout } from './checkout.ts';
import { commonAncestor } from './history.ts';
import { pullOutcomes } from './pull-outcomes.ts';
import { PullRequests } from './pull-requests.ts';
import { ReviewQueue } from './queue.ts';

/** One command's work on the branches of drafts, with GitHub if it is given. */
export class ReviewSession {
  readonly checkout: Checkout;
  readonly queue: ReviewQueue;
  readonly branches: BranchWriter;
  /** Outcomes that GitHub knows and no log has yet. */
  readonly unlogged: readonly ReviewEntry[];
  readonly #github: GitHub | undefined;
  readonly #note: (line: string) => void;

  static async open(
    catalog: Catalog,
    github: GitHub | undefined,
    note: (line: string) => void,
  ): Promise<ReviewSession> {
    const checkout = requireCheckout(catalog);
    const { current, committed } = checkout;
    const base = baseBranch(checkout);
    if (isDraftBranch(current)) throw new InputError(`${current} is a branch of drafts. Switch to ${base} first.`);
    const git = new GitWriter(checkout);
    // The base branch is fetched as a pattern, so it is no error when the remote lacks it.
    if (github) await git.fetchBranches([`${base}*`, `${BRANCH_FOLDER}/*`]);
    refuseIfBehind(checkout);
    const unlogged = github
      ? await pullOutcomes(github, git, checkout, new ReviewQueue(committed, checkout).log, note)
      : [];
    return new ReviewSession(checkout, git, unlogged, github, note);
  }

  private constructor(
    checkout: Checkout,
    git: GitWriter,
    unlogged: readonly ReviewEntry[],
    github: GitHub | undefined,
    note: (line: string) => void,
  ) {
    this.checkout = checkout;
    this.unlogged = unlogged;
    this.queue = new ReviewQueue(checkout.committed, checkout, unlogged);
    this.branches = new BranchWriter(git, checkout, this.queue, note);
    this.#github = github;
    this.#note = note;
  }

  /** Pushes the branches as they now are, and opens, updates or closes their pull requests. */
  async publish(): Promise<PullResult[]> {
    if (!this.#github) return [];
    const { root, head, committed } = this.checkout;
    const base = baseBranch(this.checkout);
    if (commonAncestor(root, head, commitNamed(root, `refs/remotes/origin/${base}`) ?? head) !== head)
      this.#note(`${base} has commits that are not pushed. Pull requests will show them until they are.`);
    const requests = new PullRequests(this.#github, this.branches.git, this.checkout, this.#note);
    return requests.publish(new ReviewQueue(committed, this.checkout, this.unlogged));
  }
}
