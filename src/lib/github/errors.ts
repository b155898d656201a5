import { InputError } from '../../core/model/errors.ts';
import { truncate } from '../../core/model/text.ts';

export class GitHubError extends InputError {
  /** Undefined when no answer came. */
  readonly status: number | undefined;

  constructor(message: string, status: number | undefined) {
    super(message);
    this.status = status;
  }
}

/** For `catch`: gives undefined for a failure with one of `statuses`. */
export function tolerate(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof GitHubError && statuses.includes(error.status ?? 0)) return undefined;
    throw error;
  };
}

interface FailedRequest extends Error {
  readonly response?: { readonly status: number; readonly headers: Record<string, unknown> };
}

/** A failure of Octokit as a cause and a fix. `name` is the repository's. */
export function explain({ message, response }: FailedRequest, name: string, baseUrl: string): GitHubError {
  const cause = truncate(message.replace(/ - https:\S+$/, '').replace(/\.$/, ''), 300);
  if (!response) {
    return new GitHubError(`${baseUrl} did not answer (${cause}). Check the network and GITHUB_API_URL.`, undefined);
  }
  const { status, headers } = response;
  const isLimited = status === 429 || headers['x-ratelimit-remaining'] === '0' || 'retry-after' in headers;
  const fixes: Record<number, string> = {
    401: 'Check the token in GITHUB_TOKEN or GH_TOKEN.',
    403: `Give the token the right to do this in ${name}.`,
    404: `Check that ${name} exists and that the token may see it.`,
  };
  const fix = isLimited || status >= 500 ? 'Run the command again later.' : (fixes[status] ?? '');
  return new GitHubError(`GitHub answered ${status}: ${cause}. ${fix}`.trimEnd(), status);
}
