import { InputError } from '../../core/model/errors.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { withChanges } from '../../core/store/load.ts';
import { commitNamed, type Position, positionOf, uncommittedFiles } from '../../lib/git/commits.ts';
import { defaultBranch } from '../../lib/git/repository.ts';
import { isDraftBranch } from './branch-names.ts';
import { changedFiles, commonAncestor, readFilesAt } from './history.ts';

/** A catalog in a git repository, as its working tree and its last commit have it. */
export interface Checkout extends Position {
  readonly working: Catalog;
  readonly committed: Catalog;
  /** The catalog's files that differ from that commit. */
  readonly uncommitted: readonly string[];
}

/** Undefined when the catalog has never been committed. */
export function positionIn({ stored: { root, config } }: Catalog): Position | undefined {
  return positionOf(root, config.source.file);
}

export function findCheckout(catalog: Catalog): Checkout | undefined {
  const position = positionIn(catalog);
  if (!position) return undefined;
  const { root, head } = position;
  const uncommitted = uncommittedFiles(position);
  const committed =
    uncommitted.length === 0 ? catalog : new Catalog(withChanges(catalog.stored, readFilesAt(root, head, uncommitted)));
  return { ...position, working: catalog, committed, uncommitted };
}

export function requireCheckout(catalog: Catalog): Checkout {
  const checkout = findCheckout(catalog);
  if (checkout) return checkout;
  throw new InputError(
    'Drafts are git branches, and this catalog is not committed. Run "git init" if there is no repository, and commit it.',
  );
}

/** The branch that drafts are made for: the one that is checked out, unless that is none or one of drafts. */
export function baseBranch({ root, current }: Position): string {
  return current === undefined || isDraftBranch(current) ? defaultBranch(root) : current;
}

/** Drafts that were merged on the remote would otherwise seem to be waiting, or never to have been made. */
export function refuseIfBehind({ root, head, current }: Position): void {
  const name = current ?? defaultBranch(root);
  const remote = commitNamed(root, `refs/remotes/origin/${name}`);
  const fork = remote && commonAncestor(root, head, remote);
  if (!remote || !fork || changedFiles(root, fork, remote).length === 0) return;
  throw new InputError(`origin/${name} has changes to the catalog that are not here. Run "git pull" first.`);
}
