import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { ReviewIndex, subjectOf } from '../../core/resolve/review-log.ts';
import { commitNamed } from '../../lib/git/commits.ts';
import type { GitWriter } from '../../lib/git/writer.ts';
import type { GitHub } from '../../lib/github/client.ts';
import { isOwnPull, type Pull } from '../../lib/github/pulls.ts';
import { branchOf, isDraftBranch } from './branch-names.ts';
import type { Checkout } from './checkout.ts';
import { editsAt, mergedText } from './descriptions.ts';
import { commonAncestor } from './history.ts';
import { draftsIn, logsAdded, outcomeEntry } from './log-file.ts';
import { discussionOf } from './pull-comments.ts';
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

/** Those that are not logged yet, oldest first. The search goes back to the last one that is. */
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
