import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/model/errors.ts';
import { GENERATED } from '../../core/store/layout.ts';
import { changedFiles, commonAncestor, readFilesAt } from '../../lib/git/commits.ts';
import type { GitWriter } from '../../lib/git/writer.ts';
import type { Checkout } from '../review/checkout.ts';

export const REFRESH_BRANCH = 'fieldbook/refresh';
export const REFRESH_TITLE = "Refresh the catalog's generated files";

/**
 * Commits the working tree's generated files, to no branch. With `earlier`, it builds on that refresh and keeps what
 * people added to it, and with `isPartial` also the generated folders that have no change now.
 */
export async function commitRefresh(
  git: GitWriter,
  { root, head, uncommitted }: Checkout,
  earlier: string | undefined,
  isPartial: boolean,
): Promise<string> {
  const read = (path: string): Buffer | undefined => (existsSync(path) ? readFileSync(path) : undefined);
  const changes = new Map(uncommitted.filter(isGenerated).map((file) => [file, read(join(root, file))]));
  const message = REFRESH_TITLE;
  if (earlier === undefined) return git.commit({ parents: [head], changes, message });

  // The earlier files are taken back first, so that they neither linger nor conflict.
  const fork = commonAncestor(root, head, earlier) ?? head;
  const renewed = new Set([...changes.keys()].map(layerOf));
  const outdated = changedFiles(root, fork, earlier).filter(
    (file) => isGenerated(file) && (!isPartial || renewed.has(layerOf(file))),
  );
  const kept = await git.commit({ parents: [earlier], changes: readFilesAt(root, fork, outdated), message });
  const tree = await git.merge(kept, head);
  if (tree === undefined) {
    throw new InputError(
      `${REFRESH_BRANCH} has changes that conflict with this branch, so it was left alone. Resolve the conflict in its pull request, or close that.`,
    );
  }
  return git.commit({ parents: fork === head ? [earlier] : [earlier, head], tree, changes, message });
}

function isGenerated(file: string): boolean {
  return file.startsWith(`${GENERATED}/`);
}

function layerOf(file: string): string | undefined {
  return file.split('/')[1];
}
