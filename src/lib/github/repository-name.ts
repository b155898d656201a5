import { originWebUrl } from '../git/repository.ts';

/** `owner/name`, from the environment or else the `origin` remote. Never from the catalog, which anyone may edit. */
export function repositoryName(folder: string, env: NodeJS.ProcessEnv = process.env): string | undefined {
  if (env.GITHUB_REPOSITORY) return env.GITHUB_REPOSITORY;
  const origin = URL.parse(originWebUrl(folder) ?? '');
  return origin && (origin.hostname === 'github.com' || env.GITHUB_API_URL) ? origin.pathname.slice(1) : undefined;
}
