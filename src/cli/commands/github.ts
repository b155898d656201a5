import { type Command, Option } from 'commander';
import { positionIn, requireCheckout } from '../../authoring/review/checkout.ts';
import { commentOn, keepComment } from '../../authoring/workflows/comment.ts';
import { loadBase } from '../../checks/diff/base.ts';
import { type Diff, diffCatalogs } from '../../checks/diff/diff.ts';
import { InputError } from '../../core/model/errors.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { connectToGitHub } from '../../lib/github/client.ts';
import { approversOf, recheck } from '../../lib/github/pulls.ts';
import { openStored } from '../open-catalog.ts';
import { baseCatalogOption, catalogRoot, example, wholeNumber } from '../options.ts';
import { reportPulls } from '../output/review.ts';
import { EXIT, formatLocation, note, print, printJson } from '../terminal.ts';

const NUMBER = wholeNumber(1, Number.MAX_SAFE_INTEGER);

export function addGitHub(program: Command): void {
  const resultOption = (): Option =>
    new Option('--result <result>', 'how the checks ended').choices(['success', 'failure']);
  const github = program
    .command('github')
    .description('what the workflows ask of GitHub; it needs GITHUB_TOKEN or GH_TOKEN')
    .addHelpText('after', example('fieldbook github comment origin/main --pr 12'));

  github
    .command('approvers')
    .description('print who has approved a pull request, for "validate --approved-by"')
    .requiredOption('--pr <number>', 'the pull request', NUMBER)
    .option('--with-author', 'count its author too', false)
    .addHelpText('after', example('fieldbook github approvers --pr 12 --with-author'))
    .action(async ({ pr, withAuthor }: { pr: number; withAuthor: boolean }, command: Command) =>
      printApprovers(catalogRoot(command), pr, withAuthor),
    );

  github
    .command('comment')
    .description('print the diff as Markdown, and keep it in one comment on a pull request')
    .argument('<ref>', 'the branch that the pull request is to be merged into')
    .option('--pr <number>', 'the pull request (default: only print, and call nothing)', NUMBER)
    .addOption(resultOption())
    .addOption(baseCatalogOption())
    .addHelpText('after', example('fieldbook github comment origin/main --pr 12 >> "$GITHUB_STEP_SUMMARY"'))
    .action(async (ref: string, flags: CommentFlags, command: Command) =>
      comment(() => catalogRoot(command), ref, flags),
    );

  github
    .command('recheck')
    .description("after a review, run a pull request's earlier check again if its result no longer holds")
    .addOption(
      new Option('--run <id>', 'the run that the review started')
        .env('GITHUB_RUN_ID')
        .argParser(NUMBER)
        .makeOptionMandatory(),
    )
    .requiredOption('--commit <hash>', "the pull request's last commit")
    .addOption(resultOption().makeOptionMandatory())
    .addHelpText('after', example('fieldbook github recheck --commit "$COMMIT" --result success'))
    .action(async (flags: RecheckFlags) => rerunCheck(flags));

  github
    .command('refresh')
    .description('send the uncommitted changes in catalog/generated/ as one pull request, which later runs update')
    .option('--partial', 'a source failed, so keep what the pull request has in the folders with no change', false)
    .option('--json', 'print the result as JSON', false)
    .addHelpText('after', example('fieldbook crawl && fieldbook github refresh'))
    .action(async (flags: RefreshFlags, command: Command) => refresh(catalogRoot(command), flags));
}

interface CommentFlags {
  pr?: number;
  result?: string;
  baseCatalog?: string;
}

interface RecheckFlags {
  run: number;
  commit: string;
  result: string;
}

interface RefreshFlags {
  partial: boolean;
  json: boolean;
}

async function printApprovers(root: string, number: number, withAuthor: boolean): Promise<void> {
  print((await approversOf(connectToGitHub(root), number, withAuthor)).join(','));
}

/** Whatever goes wrong is said in the comment too, which would otherwise go on describing an earlier commit. */
async function comment(findRoot: () => string, ref: string, { pr, result, baseCatalog }: CommentFlags): Promise<void> {
  let folder = process.cwd();
  let diff: Diff | InputError;
  try {
    folder = findRoot();
    diff = diffOf(folder, ref, baseCatalog);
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

function diffOf(root: string, ref: string, baseCatalog: string | undefined): Diff {
  const stored = openStored(root);
  const diff = diffCatalogs(loadBase(stored, ref, baseCatalog), new Catalog(stored));
  const damage = stored.findings.find(({ rule }) => rule.fixed);
  if (!damage) return diff;
  const warning = `${formatLocation(root, damage.location)} cannot be read whole, so what it holds may seem removed. ${damage.problem}`;
  return { ...diff, notes: [warning, ...diff.notes] };
}

async function rerunCheck({ run, commit, result }: RecheckFlags): Promise<void> {
  const url = await recheck(connectToGitHub(process.cwd()), { id: run, commit, result });
  print(url === undefined ? 'No check has to run again.' : `Started ${url} again.`);
}

async function refresh(root: string, { partial, json }: RefreshFlags): Promise<void> {
  const { proposeRefresh } = await import('../../authoring/workflows/refresh.ts');
  const catalog = new Catalog(openStored(root));
  if (!positionIn(catalog)) throw new InputError('The catalog is not committed. Commit it, and push it to GitHub.');
  const result = await proposeRefresh(connectToGitHub(root), requireCheckout(catalog), partial);
  const pullRequests = result ? [result] : [];
  if (json) printJson({ pullRequests });
  else if (!result) print('The generated files are up to date.');
  reportPulls(pullRequests, json);
}
