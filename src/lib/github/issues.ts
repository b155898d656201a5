import { type GitHub, GitHubError, tolerate } from './client.ts';
import { markerOf } from './markdown.ts';

// GitHub's limit.
const MOST_ASSIGNEES = 10;
const ISSUES_ARE_OFF = 410;

export interface WantedIssue {
  /** Identifies the issue's subject. A later run finds the issue by this key, even if its title was changed. */
  readonly key: string;
  readonly title: string;
  readonly body: string;
  /** GitHub logins. */
  readonly assignees: readonly string[];
}

export interface IssueResult {
  readonly key: string;
  readonly action: 'opened' | 'updated' | 'unchanged' | 'closed' | 'failed';
  readonly url?: string;
  readonly error?: string;
}

interface Issue {
  readonly number: number;
  readonly html_url: string;
  readonly body?: string | null;
  readonly assignees?: readonly unknown[] | null;
}

type Outcome = Omit<IssueResult, 'key'>;

/** Opens, updates and closes the issues of one `series` to match `wanted`. One failure does not stop the others. */
export async function syncIssues(
  github: GitHub,
  series: string,
  wanted: readonly WantedIssue[],
): Promise<IssueResult[]> {
  const { api, repository } = github;
  const prefix = `<!-- ${series} `;
  const query = { ...repository, state: 'open', direction: 'asc', per_page: 100 } as const;
  const issues = await api.paginate('GET /repos/{owner}/{repo}/issues', query).catch(tolerate(ISSUES_ARE_OFF));
  const open = Map.groupBy(issues?.filter((issue) => !issue.pull_request) ?? [], (issue) => markerOf(issue) ?? '');

  const results: IssueResult[] = [];
  async function attempt(key: string, work: Promise<Outcome>): Promise<void> {
    const outcome = await work.catch((error): Outcome => {
      if (!(error instanceof GitHubError)) throw error;
      return { action: 'failed', error: error.message };
    });
    results.push({ key, ...outcome });
  }
  for (const issue of wanted) {
    const marker = `${prefix}${new URLSearchParams({ key: issue.key })} -->`;
    await attempt(issue.key, write(github, { ...issue, body: `${marker}\n${issue.body}` }, open.get(marker)?.shift()));
  }
  for (const [marker, left] of open) {
    if (!marker.startsWith(prefix)) continue;
    const key = new URLSearchParams(marker.slice(prefix.length).split(' ')[0]).get('key') ?? '';
    for (const issue of left) await attempt(key, close(github, issue));
  }
  return results;
}

async function write(
  { api, repository }: GitHub,
  { title, body, assignees }: WantedIssue,
  known: Issue | undefined,
): Promise<Outcome> {
  const issue = known ?? (await api.request('POST /repos/{owner}/{repo}/issues', { ...repository, title, body })).data;
  const at = { ...repository, issue_number: issue.number };
  const isStale = known !== undefined && known.body !== body;
  if (isStale) await api.request('PATCH /repos/{owner}/{repo}/issues/{issue_number}', { ...at, title, body });
  // Assignees are added in a separate request, because one login without access would make GitHub refuse a new issue.
  // An issue that already has assignees keeps them.
  if (assignees.length > 0 && !issue.assignees?.length) {
    await api.request('POST /repos/{owner}/{repo}/issues/{issue_number}/assignees', {
      ...at,
      assignees: assignees.slice(0, MOST_ASSIGNEES),
    });
  }
  return { action: known ? (isStale ? 'updated' : 'unchanged') : 'opened', url: issue.html_url };
}

async function close({ api, repository }: GitHub, { number, html_url }: Issue): Promise<Outcome> {
  await api.request('PATCH /repos/{owner}/{repo}/issues/{issue_number}', {
    ...repository,
    issue_number: number,
    state: 'closed',
    state_reason: 'completed',
  });
  return { action: 'closed', url: html_url };
}
