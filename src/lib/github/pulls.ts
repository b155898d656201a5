import type { GitHub } from './client.ts';

export interface Pull {
  readonly number: number;
  readonly html_url: string;
  readonly state: string;
  readonly body: string | null;
  readonly updated_at: string;
  readonly closed_at: string | null;
  readonly merged_at: string | null;
  readonly head: { readonly ref: string; readonly sha: string; readonly repo: { readonly full_name: string } | null };
  readonly base: { readonly ref: string; readonly sha: string; readonly repo?: { readonly private: boolean } };
  readonly requested_reviewers?: readonly unknown[] | null;
  readonly requested_teams?: readonly unknown[] | null;
}

export interface PullText {
  readonly title: string;
  readonly body: string;
}

/** What a command did with a branch's pull request. Commands print this as JSON. */
export interface PullResult {
  readonly branch: string;
  readonly action: 'opened' | 'updated' | 'unchanged' | 'closed' | 'failed';
  readonly url?: string;
  readonly error?: string;
}

/** Whether a pull request comes from the repository itself. A fork can use any branch name, so it is not trusted. */
export function isOwnPull({ repository: { owner, repo } }: GitHub, { head }: Pull): boolean {
  return (
    head.repo !== null && [undefined, `${owner}/${repo}`.toLowerCase()].includes(head.repo?.full_name.toLowerCase())
  );
}

/** The latest pull requests from a branch of the repository, newest first. */
export async function pullsFrom(github: GitHub, branch: string, state: 'open' | 'closed'): Promise<Pull[]> {
  const { api, repository } = github;
  const query = { ...repository, state, head: `${repository.owner}:${branch}` };
  const pulls: Pull[] = (await api.request('GET /repos/{owner}/{repo}/pulls', query)).data;
  return pulls.filter((pull) => pull.state === state && pull.head.ref === branch && isOwnPull(github, pull));
}

export async function openPull({ api, repository }: GitHub, head: string, base: string, text: PullText): Promise<Pull> {
  return (await api.request('POST /repos/{owner}/{repo}/pulls', { ...repository, ...text, head, base })).data;
}

export async function updatePull(
  { api, repository }: GitHub,
  { number }: Pull,
  changes: Partial<PullText> | { state: 'closed' },
): Promise<void> {
  await api.request('PATCH /repos/{owner}/{repo}/pulls/{pull_number}', {
    ...repository,
    pull_number: number,
    ...changes,
  });
}

/** Whether a pull request has no requested reviewers and no reviews. */
export async function hasNoReviewers({ api, repository }: GitHub, pull: Pull): Promise<boolean> {
  if (pull.requested_reviewers?.length !== 0 || pull.requested_teams?.length) return false;
  const query = { ...repository, pull_number: pull.number, per_page: 1 };
  return (await api.request('GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews', query)).data.length === 0;
}

/** The review states that replace a reviewer's earlier verdict. A comment or a pending review does not. */
const VERDICTS = ['APPROVED', 'CHANGES_REQUESTED', 'DISMISSED'];

/** The logins of the people whose latest verdict on a pull request is an approval. */
export async function approversOf({ api, repository }: GitHub, number: number, withAuthor: boolean): Promise<string[]> {
  const pull = { ...repository, pull_number: number };
  // GitHub lists reviews oldest first, so the map below keeps each reviewer's latest.
  const reviews = await api.paginate('GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews', {
    ...pull,
    per_page: 100,
  });
  const latest = new Map(reviews.filter(({ state }) => VERDICTS.includes(state)).map((one) => [one.user?.login, one]));
  const users = [...latest.values()].filter(({ state }) => state === 'APPROVED').map(({ user }) => user);
  if (withAuthor) users.push((await api.request('GET /repos/{owner}/{repo}/pulls/{pull_number}', pull)).data.user);
  return [...new Set(users.flatMap((user) => (user && user.type !== 'Bot' ? user.login : [])))].sort();
}

interface ReviewRun {
  readonly id: number;
  /** The pull request's last commit. */
  readonly commit: string;
  readonly result: string;
}

/**
 * Reruns the check that a push started when its result differs from that of the check that a review started. GitHub
 * shows both, so a failure caused by a missing approval would otherwise remain after the approval. Returns the URL of
 * the rerun, if there was one.
 */
export async function recheck(
  { api, repository }: GitHub,
  { id, commit, result }: ReviewRun,
): Promise<string | undefined> {
  const own = await api.request('GET /repos/{owner}/{repo}/actions/runs/{run_id}', { ...repository, run_id: id });
  const { data } = await api.request('GET /repos/{owner}/{repo}/actions/workflows/{workflow_id}/runs', {
    ...repository,
    workflow_id: own.data.workflow_id,
    event: 'pull_request',
    head_sha: commit,
  });
  const [latest] = data.workflow_runs.toSorted((a, b) => Number(b.id) - Number(a.id));
  // A run that has not finished was queued after this one, so it will see the review itself.
  if (latest?.status !== 'completed' || latest.conclusion === result) return undefined;
  await api.request('POST /repos/{owner}/{repo}/actions/runs/{run_id}/rerun', {
    ...repository,
    run_id: Number(latest.id),
  });
  return latest.html_url;
}
