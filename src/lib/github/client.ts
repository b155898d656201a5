import { Octokit } from '@octokit/core';
import { type PaginateInterface, paginateRest } from '@octokit/plugin-paginate-rest';
import { InputError } from '../../core/model/errors.ts';
import { quote } from '../../core/model/text.ts';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../../core/store/package.ts';
import { explain } from './errors.ts';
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
