import type { GitHub } from './client.ts';

export interface ReviewRun {
  readonly id: number;
  /** The pull request's last commit. */
  readonly commit: string;
  readonly result: string;
}

/**
 * GitHub keeps the check that a push started beside the one that a review started, so a failure for want of an approval
 * would outlast the approval. This runs the former again when the two disagree, and returns its address if it did.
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
  // One that has yet to end took its turn after this one, and sees the review for itself.
  if (latest?.status !== 'completed' || latest.conclusion === result) return undefined;
  await api.request('POST /repos/{owner}/{repo}/actions/runs/{run_id}/rerun', {
    ...repository,
    run_id: Number(latest.id),
  });
  return latest.html_url;
}
