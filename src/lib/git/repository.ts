import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { foldersUpFrom } from '../../core/store/find-catalog.ts';
import { gitText, requireGit } from './run.ts';

/** The top of the checkout that holds `folder`, if it is in one. */
export function checkoutRoot(folder: string): string | undefined {
  return [...foldersUpFrom(folder)].find((candidate) => existsSync(join(candidate, '.git')));
}

/** The web address of the `origin` remote, without any credentials that the remote holds. */
export function originWebUrl(folder: string): string | undefined {
  const remote = gitText(folder, 'config', '--get', 'remote.origin.url')?.replace(/^[\w.-]+@([^:/]+):\/?/, 'ssh://$1/');
  const url = URL.parse(remote ?? '');
  if (!url || !['https:', 'http:', 'ssh:', 'git:'].includes(url.protocol)) return undefined;
  const origin = url.protocol.startsWith('http') ? url.origin : `https://${url.hostname}`;
  return origin + url.pathname.replace(/(\.git)?\/?$/, '');
}

/** The branch that `origin` calls its default, or else the usual name of one that exists. */
export function defaultBranch(folder: string): string {
  const remote = gitText(folder, 'symbolic-ref', '--short', 'refs/remotes/origin/HEAD');
  if (remote !== undefined) return remote.replace(/^origin\//, '');
  // A branch with no commit yet is current, and is not listed.
  const local = [gitText(folder, 'branch', '--format=%(refname:short)'), gitText(folder, 'branch', '--show-current')]
    .join('\n')
    .split('\n');
  return ['main', 'master'].find((name) => local.includes(name)) ?? 'main';
}

export function isShallow(folder: string): boolean {
  return requireGit(folder, ['rev-parse', '--is-shallow-repository']).trim() === 'true';
}
