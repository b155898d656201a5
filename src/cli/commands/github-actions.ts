import { positionIn, requireCheckout } from '../../authoring/review/checkout.ts';
import { commentOn, keepComment } from '../../authoring/workflows/comment.ts';
import { loadBase } from '../../checks/diff/base.ts';
import { type Diff, diffCatalogs } from '../../checks/diff/diff.ts';
import { InputError } from '../../core/model/errors.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { approversOf } from '../../lib/github/approvers.ts';
import { connectToGitHub } from '../../lib/github/client.ts';
import { recheck } from '../../lib/github/recheck.ts';
import { openStored } from '../open-catalog.ts';
import { reportPulls } from '../output/review.ts';
import { EXIT, note, place, print, printJson } from '../terminal.ts';

export interface CommentFlags {
  pr?: number;
  result?: string;
}

export interface RecheckFlags {
  run: number;
  commit: string;
  result: string;
}

export interface RefreshFlags {
  partial: boolean;
  json: boolean;
}

export async function printApprovers(root: string, number: number, withAuthor: boolean): Promise<void> {
  print((await approversOf(connectToGitHub(root), number, withAuthor)).join(','));
}

/** Whatever goes wrong is said in the comment too, which would otherwise go on describing an earlier commit. */
export async function comment(findRoot: () => string, ref: string, { pr, result }: CommentFlags): Promise<void> {
  let folder = process.cwd();
  let diff: Diff | InputError;
  try {
    folder = findRoot();
    diff = diffOf(folder, ref);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    diff = error;
    note(`error: ${error.message}`);
    process.exitCode = EXIT.problems;
  }
  const text = commentOn(diff, result, process.env);
  print(text.body);
  if (pr !== undefined) note(`The comment is ${await keepComment(connectToGitHub(folder), pr, text)}.`);
}

function diffOf(root: string, ref: string): Diff {
  const stored = openStored(root);
  const diff = diffCatalogs(loadBase(stored, ref), new Catalog(stored));
  const damage = stored.findings.find(({ rule }) => rule.fixed);
  if (!damage) return diff;
  const warning = `${place(root, damage.location)} cannot be read whole, so what it holds may seem removed. ${damage.problem}`;
  return { ...diff, notes: [warning, ...diff.notes] };
}

export async function rerunCheck({ run, commit, result }: RecheckFlags): Promise<void> {
  const url = await recheck(connectToGitHub(process.cwd()), { id: run, commit, result });
  print(url === undefined ? 'No check has to run again.' : `Started ${url} again.`);
}

export async function refresh(root: string, { partial, json }: RefreshFlags): Promise<void> {
  const { proposeRefresh } = await import('../../authoring/workflows/refresh.ts');
  const catalog = new Catalog(openStored(root));
  if (!positionIn(catalog)) throw new InputError('The catalog is not committed. Commit it, and push it to GitHub.');
  const result = await proposeRefresh(connectToGitHub(root), requireCheckout(catalog), partial);
  const pullRequests = result ? [result] : [];
  if (json) printJson({ pullRequests });
  else if (!result) print('The generated files are up to date.');
  reportPulls(pullRequests, json);
}
