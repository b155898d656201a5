import { InputError } from '../../core/model/errors.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { quote } from '../../core/model/text.ts';
import { commitNamed } from './commits.ts';
import { checkoutRoot, isShallow } from './repository.ts';
import { gitItems, gitText } from './run.ts';

const DEEPEN = 'Run "git fetch --unshallow", or in GitHub Actions give actions/checkout "fetch-depth: 0".';

/** The commit at which the checked-out work left `ref`. Each way in which there is none says what to do. */
export function mergeBase(folder: string, ref: string): string {
  if (checkoutRoot(folder) === undefined) {
    throw new InputError(
      'The catalog is not in a git repository, so there is nothing to compare it with. Run "git init", and commit it.',
    );
  }
  // Asked first, as it passes on git's own words when the repository cannot be used at all.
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
