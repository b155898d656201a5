import { Octokit } from '@octokit/core';
import { type PaginateInterface, paginateRest } from '@octokit/plugin-paginate-rest';
import { InputError } from '../../core/model/errors.ts';
import { quote, truncate } from '../../core/model/text.ts';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../../core/store/package.ts';
import { repositoryName } from './repository-name.ts';

const TIMEOUT_MS = 30_000;

export interface GitHub {
  /** Every failure of a request is a `GitHubError`. */
  readonly api: Octokit & { paginate: PaginateInterface };
  /** To be spread into a request's parameters. */
  readonly repository: { readonly owner: string; readonly repo: string };
}

/** A client for the repository that `folder` is in. It makes no request yet. */
export function connectToGitHub(folder: string, env: NodeJS.ProcessEnv = process.env): GitHub {
  const name = repositoryName(folder, env);
  if (name === undefined) {
    throw new InputError(
      'The "origin" remote is not on github.com. Set GITHUB_REPOSITORY to owner/name, and GITHUB_API_URL for GitHub Enterprise.',
    );
  }
  const [, owner, repo] = /^([\w.-]+)\/([\w.-]+)$/.exec(name) ?? [];
  if (!owner || !repo) throw new InputError(`${quote(name)} is not a repository. Set GITHUB_REPOSITORY to owner/name.`);
  const auth = env.GITHUB_TOKEN || env.GH_TOKEN;
  if (!auth) throw new InputError('GitHub needs a token. Set GITHUB_TOKEN or GH_TOKEN, as from "gh auth token".');

  const baseUrl = (env.GITHUB_API_URL || 'https://api.github.com').replace(/\/+$/, '');
  const api = new (Octokit.plugin(paginateRest))({
    auth,
    baseUrl,
    userAgent: `${PACKAGE_NAME}/${PACKAGE_VERSION}`,
    request: {
      fetch: (url: string, init: RequestInit) => fetch(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) }),
    },
  });
  api.hook.error('request', (error) => {
    throw explain(error, name, baseUrl);
  });
  return { api, repository: { owner, repo } };
}

export class GitHubError extends InputError {
  /** Undefined when no answer came. */
  readonly status: number | undefined;

  constructor(message: string, status: number | undefined) {
    super(message);
    this.status = status;
  }
}

/** Returns a `catch` handler that turns a failure with one of `statuses` into undefined, and rethrows any other. */
export function tolerate(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof GitHubError && statuses.includes(error.status ?? 0)) return undefined;
    throw error;
  };
}

interface FailedRequest extends Error {
  readonly response?: { readonly status: number; readonly headers: Record<string, unknown> };
}

/** Turns an Octokit failure into an error with a cause and a fix. `name` is the repository's `owner/name`. */
function explain({ message, response }: FailedRequest, name: string, baseUrl: string): GitHubError {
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
