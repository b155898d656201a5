import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { count, listOf } from '../../core/model/text.ts';
import { isOutcome } from '../../core/resolve/review-log.ts';
import type { GitWriter } from '../../lib/git/writer.ts';
import { type GitHub, GitHubError, tolerate } from '../../lib/github/client.ts';
import { code, fitBody, markdownTable, plain } from '../../lib/github/markdown.ts';
import {
  hasNoReviewers,
  openPull,
  type Pull,
  type PullResult,
  type PullText,
  pullsFrom,
  updatePull,
} from '../../lib/github/pulls.ts';
import { baseBranch, type Checkout } from './checkout.ts';
import { commonAncestor, treeOf } from './history.ts';
import { entriesIn } from './log-file.ts';
import type { Draft, DraftBranch, ReviewQueue } from './queue.ts';
import { reviewerOf } from './reviewers.ts';

// GitHub's limit on the reviewers of one pull request.
const MOST_REVIEWERS = 15;

/** Keeps one open pull request for each branch that has something to review. */
export class PullRequests {
  readonly #github: GitHub;
  readonly #git: GitWriter;
  readonly #checkout: Checkout;
  readonly #note: (line: string) => void;

  constructor(github: GitHub, git: GitWriter, checkout: Checkout, note: (line: string) => void) {
    this.#github = github;
    this.#git = git;
    this.#checkout = checkout;
    this.#note = note;
  }

  /** A failure on one branch does not stop the others. */
  async publish(queue: ReviewQueue): Promise<PullResult[]> {
    const results: PullResult[] = [];
    for (const branch of queue.branches) {
      try {
        const result = await this.#publishBranch(queue, branch);
        if (result) results.push({ branch: branch.name, ...result });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        results.push({ branch: branch.name, action: 'failed', error: error.message });
      }
    }
    return results;
  }

  async #publishBranch(queue: ReviewQueue, branch: DraftBranch): Promise<Omit<PullResult, 'branch'> | undefined> {
    const github = this.#github;
    const { root, head } = this.#checkout;
    const { name, tip, remote } = branch;
    const entries = entriesIn(branch.logs);
    if (entries.length === 0 && !remote) return undefined;
    const isPushed = tip === remote?.commit;
    if (!isPushed) await this.#git.push(name, tip);

    const [open] = await pullsFrom(github, name, 'open');
    const drafts = queue.standing.filter((draft) => draft.branch === branch);
    const outcomes = entries.filter(isOutcome);
    if (drafts.length + outcomes.length === 0) {
      const isEmpty = treeOf(root, tip) === treeOf(root, commonAncestor(root, head, tip) ?? head);
      if (!open || !isEmpty) return undefined;
      await updatePull(github, open, { state: 'closed' });
      return { action: 'closed', url: open.html_url };
    }

    const text = drafts.length > 0 ? draftsText(drafts) : outcomesText(outcomes);
    const isCurrent = isPushed && open?.body === text.body;
    if (open && !isCurrent) await updatePull(github, open, text);
    const pull = open ?? (await openPull(github, name, baseBranch(this.#checkout), text));
    // An earlier run may have been stopped before it asked, or have had no handle to ask.
    if (drafts[0] && (!open || !isPushed || (await hasNoReviewers(github, open))))
      await this.#requestReview(pull, drafts[0].entry.dataset);
    return { action: open ? (isCurrent ? 'unchanged' : 'updated') : 'opened', url: pull.html_url };
  }

  async #requestReview({ number, html_url }: Pull, id: string): Promise<void> {
    const { api, repository } = this.#github;
    const handles = await this.#handlesFor(id);
    if (handles.length === 0) {
      this.#note(`Nobody was asked to review ${html_url}. Give the owner of ${id} a "github" handle.`);
      return;
    }
    try {
      await api.request('POST /repos/{owner}/{repo}/pulls/{pull_number}/requested_reviewers', {
        ...repository,
        pull_number: number,
        reviewers: handles.filter((handle) => !handle.includes('/')),
        team_reviewers: handles.flatMap((handle) => handle.split('/')[1] ?? []),
      });
    } catch (error) {
      // The reviewer may be its author, or lack access. The pull request is still useful without the request.
      if (!(error instanceof GitHubError)) throw error;
      this.#note(`${listOf(handles)} could not be asked to review ${html_url}. ${error.message}`);
    }
  }

  async #handlesFor(id: string): Promise<readonly string[]> {
    const { api, repository } = this.#github;
    const { committed } = this.#checkout;
    const dataset = committed.get('dataset', id);
    const { handles = [], commit } = (dataset && reviewerOf(committed, dataset)) ?? {};
    if (handles.length > 0 || commit === undefined) return handles.slice(0, MOST_REVIEWERS);
    const found = await api
      .request('GET /repos/{owner}/{repo}/commits/{ref}', { ...repository, ref: commit })
      .catch(tolerate(404, 422));
    return found?.data.author?.login ? [found.data.author.login] : [];
  }
}

const ROWS_PER_TABLE = 20;

const HOW_TO_REVIEW = [
  '- **Approve:** merge this. Nothing here is published before that.',
  '- **Edit:** change the text on this branch first. Your commits are kept.',
  '- **Reject one:** comment on its line, and delete the description.',
  '- **Reject all:** say why in a comment, and close this.',
].join('\n');

/** The title and the body of a pull request of drafts. */
function draftsText(drafts: readonly Draft[]): PullText {
  const datasets = Map.groupBy(drafts, ({ entry }) => entry.dataset);
  const blocks = [
    'A model drafted these descriptions, and it can be wrong. Please check each against what you know.',
    HOW_TO_REVIEW,
    'Comments are logged with the outcome, and go into the next prompt.',
    ...[...datasets].flatMap(([dataset, group]) => [`### ${code(dataset)}`, ...sectionsOf(group)]),
  ];
  return {
    title: `Review ${count(drafts.length, 'drafted description')} in ${count(datasets.size, 'dataset')}`,
    body: fitBody(blocks, () => 'The other drafts are in the diff, and what they were based on is in its log files.'),
  };
}

function outcomesText(outcomes: readonly ReviewEntry[]): PullText {
  const tally = Array.from(
    Map.groupBy(outcomes, ({ status }) => status),
    ([status, { length }]) => `${length} ${status}`,
  );
  return {
    title: `Log the outcome of ${count(outcomes.length, 'drafted description')}`,
    body: `This adds to the review log (${listOf(tally)}), and changes no description.`,
  };
}

function sectionsOf(drafts: readonly Draft[]): string[] {
  const byBasis = Map.groupBy(drafts, ({ entry: { model = 'a model', basis = [] } }) =>
    [`Drafted by ${code(model)}`, ...(basis.length > 0 ? [`based on ${listOf(basis.map(plain))}`] : [])].join(', '),
  );
  return [...byBasis].flatMap(([basis, group]) => {
    const parts = Map.groupBy(group, (_, index) => Math.floor(index / ROWS_PER_TABLE)).values();
    return [`${basis}.`, ...parts.map(tableOf)];
  });
}

function tableOf(drafts: readonly Draft[]): string {
  const replaces = drafts.some(({ entry }) => entry.replaces !== undefined);
  return markdownTable(
    ['For', 'Draft', ...(replaces ? ['Replaces, as its context changed'] : [])],
    drafts.map(({ entry, text }) => [
      entry.field === undefined ? 'the dataset' : code(entry.field),
      text === undefined ? '*taken out*' : plain(text),
      ...(replaces ? [plain(entry.replaces ?? '')] : []),
    ]),
  );
}
