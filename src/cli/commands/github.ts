import { type Command, Option } from 'commander';
import { catalogRoot, example, wholeNumber } from '../options.ts';
import type { CommentFlags, RecheckFlags, RefreshFlags } from './github-actions.ts';

const NUMBER = wholeNumber(1, Number.MAX_SAFE_INTEGER);

export function addGitHub(program: Command): void {
  const actions = (): Promise<typeof import('./github-actions.ts')> => import('./github-actions.ts');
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
      (await actions()).printApprovers(catalogRoot(command), pr, withAuthor),
    );

  github
    .command('comment')
    .description('print the diff as Markdown, and keep it in one comment on a pull request')
    .argument('<ref>', 'the branch that the pull request is to be merged into')
    .option('--pr <number>', 'the pull request (default: only print, and call nothing)', NUMBER)
    .addOption(resultOption())
    .addHelpText('after', example('fieldbook github comment origin/main --pr 12 >> "$GITHUB_STEP_SUMMARY"'))
    .action(async (ref: string, flags: CommentFlags, command: Command) =>
      (await actions()).comment(() => catalogRoot(command), ref, flags),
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
    .action(async (flags: RecheckFlags) => (await actions()).rerunCheck(flags));

  github
    .command('refresh')
    .description('send the uncommitted changes in catalog/generated/ as one pull request, which later runs update')
    .option('--partial', 'a source failed, so keep what the pull request has in the folders with no change', false)
    .option('--json', 'print the result as JSON', false)
    .addHelpText('after', example('fieldbook crawl && fieldbook github refresh'))
    .action(async (flags: RefreshFlags, command: Command) => (await actions()).refresh(catalogRoot(command), flags));
}
