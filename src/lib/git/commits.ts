import { InputError } from '../../core/model/errors.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { quote } from '../../core/model/text.ts';
import { readNamedBlobs } from './files.ts';
import { checkoutRoot, isShallow } from './repository.ts';
import { gitItems, gitText, runGit } from './run.ts';

// What commits and branches hold. Paths are relative to `folder`, and files outside it are left out.

/** Where a folder is, in its repository and in history. */
export interface Position {
  readonly root: string;
  /** Its path from the top of the repository, with a final slash. */
  readonly prefix: string;
  readonly head: string;
  /** The branch that is checked out. */
  readonly current: string | undefined;
}

export interface Ref {
  readonly name: string;
  readonly commit: string;
  readonly isCheckedOut: boolean;
}

/** The hash of the commit that a branch, a tag or any other of git's spellings names. */
export function commitNamed(folder: string, name: string): string | undefined {
  // ":/words" searches commit messages, so a suffix would become part of the search.
  const revision = name.startsWith(':/') ? name : `${name}^{commit}`;
  const hash = gitText(folder, 'rev-parse', '--verify', '--quiet', '--end-of-options', revision);
  // "^main" verifies too, as "^hash".
  return hash?.startsWith('^') ? undefined : hash;
}

export function treeOf(folder: string, commit: string): string {
  return gitText(folder, 'rev-parse', `${commit}^{tree}`) ?? commit;
}

/** Undefined outside a repository, and when the last commit lacks `file`. */
export function positionOf(folder: string, file: string): Position | undefined {
  const asked = ['--show-prefix', 'HEAD', `HEAD:./${file}`, '--symbolic-full-name', 'HEAD'];
  const [prefix = '', head, , ref = ''] = String(runGit(folder, ['rev-parse', ...asked]) ?? '').split('\n');
  return head ? { root: folder, prefix, head, current: /^refs\/heads\/(.*)/.exec(ref)?.[1] } : undefined;
}

export function commonAncestor(folder: string, a: string, b: string): string | undefined {
  return a === b ? a : gitText(folder, 'merge-base', a, b);
}

export function refsBelow(folder: string, prefixes: readonly string[]): Ref[] {
  const format = '--format=%(refname) %(objectname) %(worktreepath)';
  return gitItems(folder, ['for-each-ref', format, ...prefixes], '\n').map((line) => {
    const [name = '', commit = '', worktree] = line.split(' ');
    return { name, commit, isCheckedOut: Boolean(worktree) };
  });
}

export function changedFiles(folder: string, from: string, to: string): string[] {
  return gitItems(folder, ['diff-tree', '-r', '-z', '--name-only', '--relative', from, to]);
}

/** The files below `path` that `to` has and `from` has not, with their bytes. */
export function addedFiles(folder: string, from: string, to: string, path: string): Map<string, Buffer | undefined> {
  const diff = runGit(folder, ['diff-tree', '-r', '-z', '--relative', '--diff-filter=A', from, to, '--', path]);
  const added = [...String(diff ?? '').matchAll(/ (\w+) A\0([^\0]+)/g)];
  const blobs = added.map(([, blob = '']) => blob);
  const contents = readNamedBlobs(folder, blobs);
  return new Map(added.map(([, , file = ''], index) => [file, contents[index]]));
}

/** The files that differ between the last commit and the index or the working tree. The index is not refreshed. */
export function uncommittedFiles({ root, prefix }: Position): string[] {
  const status = ['--no-optional-locks', 'status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '.'];
  return gitItems(root, status).map((line) => line.slice('XY '.length + prefix.length));
}

/** The bytes of each of `files` in a commit, or undefined for those that it lacks. */
export function readFilesAt(
  folder: string,
  commit: string,
  files: readonly string[],
): Map<string, Uint8Array | undefined> {
  const names = files.map((file) => `${commit}:./${file}`);
  const contents = readNamedBlobs(folder, names);
  return new Map(files.map((file, index) => [file, contents[index]]));
}

const DEEPEN = 'Run "git fetch --unshallow", or in GitHub Actions give actions/checkout "fetch-depth: 0".';

/** The merge base of the working tree and `ref`. If there is none, the error says why and what to do. */
export function mergeBase(folder: string, ref: string): string {
  if (checkoutRoot(folder) === undefined) {
    throw new InputError(
      'The catalog is not in a git repository, so there is nothing to compare it with. Run "git init", and commit it.',
    );
  }
  // This is asked first, as it passes on git's own message when the repository cannot be used at all.
  const isCutOff = isShallow(folder);
  const head = commitNamed(folder, 'HEAD');
  if (head === undefined) {
    throw new InputError('This branch has no commits, so there is nothing to compare with. Commit the catalog first.');
  }
  const other = commitNamed(folder, ref);
  if (other === undefined) {
    const fix = isCutOff ? `This clone is shallow, and may lack it. ${DEEPEN}` : adviceOn(folder, ref);
    throw new InputError(`No branch, tag or commit is called ${quote(ref)}. ${fix}`);
  }
  // While a merge is under way, the working tree already holds the other side's changes.
  const merging = commitNamed(folder, 'MERGE_HEAD');
  const base = gitText(folder, 'merge-base', other, head, ...(merging ? [merging] : []));
  if (base !== undefined) return base;
  throw new InputError(
    isCutOff
      ? `This clone is too shallow to tell where it left ${quote(ref)}. ${DEEPEN}`
      : `${quote(ref)} shares no history with this branch. Name the branch that it is to be merged into.`,
  );
}

function adviceOn(folder: string, ref: string): string {
  const names = gitItems(folder, ['for-each-ref', '--format=%(refname:short)'], '\n');
  const remote = names.find((name) => name.endsWith(`/${ref}`));
  if (remote !== undefined) return `Did you mean ${quote(remote)}?`;
  return didYouMean(ref, names) ?? 'Name one, such as origin/main, or run "git fetch" to get it.';
}
