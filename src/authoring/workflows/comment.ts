import type { Diff } from '../../checks/diff/diff.ts';
import { DIFF_MARKER, diffMarkdown } from '../../checks/diff/report.ts';
import { InputError } from '../../core/model/errors.ts';
import { truncate } from '../../core/model/text.ts';
import type { GitHub } from '../../lib/github/client.ts';
import { link, markerOf, plain } from '../../lib/github/markdown.ts';

const LONGEST_ERROR = 1000;

export interface Comment {
  readonly body: string;
  /** False when there is nothing to tell, as in a pull request about something else. */
  readonly isNews: boolean;
}

/** `result` is how the checks ended, in the words of GitHub Actions. */
export function commentOn(diff: Diff | InputError, result: string | undefined, env: NodeJS.ProcessEnv): Comment {
  const text =
    diff instanceof InputError
      ? `${DIFF_MARKER}\n## Catalog changes\n\nThey could not be worked out. ${plain(truncate(diff.message, LONGEST_ERROR))}`
      : diffMarkdown(diff);
  const isNews = diff instanceof InputError || diff.changes.length + diff.unchecked.length > 0 || result === 'failure';
  if (result === undefined) return { body: text, isNews };
  const run = `${env.GITHUB_SERVER_URL}/${env.GITHUB_REPOSITORY}/actions/runs/${env.GITHUB_RUN_ID}`;
  const verdict =
    result === 'success' ? '**The checks passed.**' : `**The checks failed.** ${link('The run', run)} says why.`;
  // Below the heading, where it is seen however long the diff is.
  return { body: text.replace('\n\n', () => `\n\n${verdict}\n\n`), isNews };
}

/** Keeps one comment on a pull request, and says what it did. */
export async function keepComment(
  { api, repository }: GitHub,
  number: number,
  { body, isNews }: Comment,
): Promise<'added' | 'updated' | 'unchanged' | 'not needed'> {
  const issue = { ...repository, issue_number: number };
  const comments = await api.paginate('GET /repos/{owner}/{repo}/issues/{issue_number}/comments', {
    ...issue,
    per_page: 100,
  });
  const earlier = comments.find((comment) => markerOf(comment) === DIFF_MARKER);
  if (!earlier) {
    if (isNews) await api.request('POST /repos/{owner}/{repo}/issues/{issue_number}/comments', { ...issue, body });
    return isNews ? 'added' : 'not needed';
  }
  if (earlier.body === body) return 'unchanged';
  await api.request('PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}', {
    ...repository,
    comment_id: earlier.id,
    body,
  });
  return 'updated';
}
