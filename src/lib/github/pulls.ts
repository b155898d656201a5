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

/** What a command did about the pull request of a branch. This is JSON that it prints. */
export interface PullResult {
  readonly branch: string;
  readonly action: 'opened' | 'updated' | 'unchanged' | 'closed' | 'failed';
  readonly url?: string;
  readonly error?: string;
}

/** A fork can name a branch anything, so only the repository's own count. */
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

/** Whether nobody is asked to review a pull request, and nobody has. */
export async function isUnattended({ api, repository }: GitHub, pull: Pull): Promise<boolean> {
  if (pull.requested_reviewers?.length !== 0 || pull.requested_teams?.length) return false;
  const query = { ...repository, pull_number: pull.number, per_page: 1 };
  return (await api.request('GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews', query)).data.length === 0;
}
