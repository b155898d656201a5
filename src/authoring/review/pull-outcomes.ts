import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { truncate } from '../../core/model/text.ts';
import { ReviewIndex, subjectOf } from '../../core/resolve/review-log.ts';
import { commitNamed } from '../../lib/git/commits.ts';
import type { GitWriter } from '../../lib/git/writer.ts';
import { type GitHub, tolerate } from '../../lib/github/client.ts';
import { TRUSTED_ASSOCIATIONS } from '../../lib/github/markdown.ts';
import { isOwnPull, type Pull } from '../../lib/github/pulls.ts';
import { redact } from '../../lib/privacy/redact.ts';
import { branchOf, isDraftBranch } from './branch-names.ts';
import type { Checkout } from './checkout.ts';
import { editsAt, mergedText } from './descriptions.ts';
import { commonAncestor } from './history.ts';
import { draftsIn, logsAdded, outcomeEntry } from './log-file.ts';
import { idOfLogin } from './reviewers.ts';

const MOST_PULLS = 5000;

/** What became of the drafts in closed pull requests, where `log` does not say yet. Open ones have decided nothing. */
export async function pullOutcomes(
  github: GitHub,
  git: GitWriter,
  checkout: Checkout,
  log: ReviewIndex,
  note: (line: string) => void,
): Promise<ReviewEntry[]> {
  const { root, head, committed } = checkout;
  const merged = new ReviewIndex(committed);
  const found = new Map<string, ReviewEntry>();
  const isOpenToDecide = (entry: ReviewEntry, isMerged: boolean): boolean => {
    if (!isMerged && merged.has(entry)) return false;
    const outcome = found.get(entry.draft) ?? log.outcomeOf(entry);
    // A pull request can be closed, opened again and merged.
    const subject = isMerged && outcome?.status === 'rejected' && outcome.pullRequest && subjectOf(committed, entry);
    return subject ? (subject.field ?? subject.dataset).description === entry.text : !outcome;
  };

  for (const pull of await closedPulls(github, log)) {
    const isMerged = Boolean(pull.merged_at);
    const tip = await tipOf(pull, root, git);
    if (!tip && !isMerged) note(`The commits of ${pull.html_url} could not be fetched, so it was passed over.`);
    const start = tip && commonAncestor(root, commitNamed(root, pull.base.sha) ?? head, tip);
    const brought = start && start !== tip ? draftsIn(logsAdded(root, start, tip)) : isMerged ? merged.entries : [];
    const drafts = brought.filter(
      (entry) => entry.status === 'drafted' && branchOf(entry) === pull.head.ref && isOpenToDecide(entry, isMerged),
    );
    if (drafts.length === 0) continue;

    const isPublic = pull.base.repo?.private === false;
    const { decider, commentsOn } = await discussionOf(github, { number: pull.number, isMerged, isPublic }, drafts);
    const files = editsAt(root, tip ?? head, drafts);
    for (const entry of drafts) {
      const outcome = outcomeEntry(entry, isMerged ? mergedText(files, committed, entry) : undefined, {
        date: new Date(closingTime(pull)).toISOString(),
        reviewer: decider && idOfLogin(committed, decider),
        comments: commentsOn(entry),
        pullRequest: pull.html_url,
      });
      found.set(entry.draft, outcome);
    }
  }
  return [...found.values()];
}

/** The closed pull requests that are not logged yet, oldest first. The search stops at the last logged one. */
async function closedPulls(github: GitHub, log: ReviewIndex): Promise<Pull[]> {
  const logged = new Map(log.entries.flatMap(({ pullRequest: url, date }) => (url ? [[url, Date.parse(date)]] : [])));
  const since = Math.max(0, ...logged.values());
  const query = { ...github.repository, state: 'closed', sort: 'updated', direction: 'desc', per_page: 100 } as const;
  const pulls: Pull[] = [];
  for await (const { data } of github.api.paginate.iterator('GET /repos/{owner}/{repo}/pulls', query)) {
    pulls.push(...data);
    if (pulls.length >= MOST_PULLS || data.some(({ updated_at }) => Date.parse(updated_at) < since)) break;
  }
  return pulls
    .filter((pull) => pull.state === 'closed' && isDraftBranch(pull.head.ref) && isOwnPull(github, pull))
    .filter((pull) => closingTime(pull) > (logged.get(pull.html_url) ?? 0))
    .sort((a, b) => closingTime(a) - closingTime(b) || a.number - b.number);
}

function closingTime({ merged_at, closed_at }: Pull): number {
  return Date.parse(merged_at ?? closed_at ?? '') || Date.now();
}

/** GitHub keeps a pull request's commits after its branch is deleted. */
async function tipOf({ number, head }: Pull, root: string, git: GitWriter): Promise<string | undefined> {
  const known = commitNamed(root, head.sha);
  if (known) return known;
  try {
    await git.fetch([`refs/pull/${number}/head`]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return commitNamed(root, head.sha);
}

const LONGEST_COMMENT = 1000;

interface Remark {
  readonly body?: string | null;
  readonly user: { readonly login: string; readonly type?: string } | null;
  readonly author_association?: string;
  readonly path?: string;
  readonly diff_hunk?: string;
}

interface ClosedPull {
  readonly number: number;
  readonly isMerged: boolean;
  readonly isPublic: boolean;
}

interface Discussion {
  /** Who decided: the last reviewer whose review matches the outcome, or else whoever merged or closed it. */
  readonly decider: string | undefined;
  commentsOn(draft: ReviewEntry): string[];
}

async function discussionOf(
  { api, repository }: GitHub,
  { number, isMerged, isPublic }: ClosedPull,
  drafts: readonly ReviewEntry[],
): Promise<Discussion> {
  const pull = { ...repository, pull_number: number, per_page: 100 };
  const issue = { ...repository, issue_number: number, per_page: 100 };
  // Anyone can comment in a public repository, and comments go into prompts.
  const counts = ({ user, author_association = '' }: Remark): boolean =>
    user?.type !== 'Bot' && (!isPublic || TRUSTED_ASSOCIATIONS.includes(author_association));
  const reviews = (await api.paginate('GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews', pull)).filter(counts);
  const remarks: Remark[] = [
    ...reviews.filter(({ state }) => state !== 'PENDING'),
    ...(await api.paginate('GET /repos/{owner}/{repo}/pulls/{pull_number}/comments', pull)).filter(counts),
    ...(await api.paginate('GET /repos/{owner}/{repo}/issues/{issue_number}/comments', issue)).filter(counts),
  ];
  const said = remarks
    .filter(({ body }) => body?.trim())
    .map((remark) => ({
      text: truncate(redact(remark.body?.trim() ?? ''), LONGEST_COMMENT),
      about: new Set(draftsMeant(remark, drafts)),
    }));

  async function ender(): Promise<string | undefined> {
    if (isMerged)
      return (await api.request('GET /repos/{owner}/{repo}/pulls/{pull_number}', pull)).data.merged_by?.login;
    return (await api.request('GET /repos/{owner}/{repo}/issues/{issue_number}', issue)).data.closed_by?.login;
  }
  const verdict = reviews.findLast(({ state }) => state === (isMerged ? 'APPROVED' : 'CHANGES_REQUESTED'));
  return {
    decider: verdict?.user?.login ?? (await ender().catch(tolerate(403, 404, 410))),
    commentsOn: (draft) => [...new Set(said.filter(({ about }) => about.has(draft)).map(({ text }) => text))],
  };
}

/** A comment on a line is about the nearest draft at or above it, which is where its excerpt of the diff ends. */
function draftsMeant({ path, diff_hunk = '' }: Remark, drafts: readonly ReviewEntry[]): readonly ReviewEntry[] {
  if (path === undefined) return drafts;
  const inFile = drafts.filter(({ file }) => file !== undefined && `/${path}`.endsWith(`/${file}`));
  // Any other file is a log file, whose lines name their dataset.
  const candidates = inFile.length > 0 ? inFile : drafts.filter(({ dataset }) => diff_hunk.includes(dataset));
  for (const line of diff_hunk.split('\n').toReversed()) {
    const name = /\b(?:name|field): *["']?([^"',}]+)/.exec(line)?.[1]?.trim();
    const meant = candidates.filter(({ field, text = '' }) => {
      if (name !== undefined) return field === name || field?.endsWith(`.${name}`);
      return /^.description:/.test(line) ? field === undefined : line.includes(text);
    });
    if (meant.length > 0) return meant;
  }
  return candidates;
}
