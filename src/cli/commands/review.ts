import { type Command, Option } from 'commander';
import { catalogRoot, example } from '../options.ts';
import type { DecideFlags, SyncFlags } from './review-actions.ts';

const REFS = "a dataset for all of its drafts, 'dataset#field' for one, or 'dataset#' for its own description";

export function addReview(program: Command): void {
  const actions = (): Promise<typeof import('./review-actions.ts')> => import('./review-actions.ts');
  const review = program
    .command('review')
    .description('list, approve and reject drafted descriptions, and log what became of their pull requests')
    .addHelpText('after', example('fieldbook review list', 'fieldbook review approve orders'));

  review
    .command('list')
    .description('show the drafts that wait, and for whom')
    .argument('[ref...]', `${REFS} (default: all)`)
    .option('--json', 'print them as JSON', false)
    .addHelpText('after', example('git fetch && fieldbook review list'))
    .action(async (references: string[], { json }: { json: boolean }, command: Command) =>
      (await import('./review-list.ts')).listDrafts(catalogRoot(command), references, json),
    );

  const approve = review
    .command('approve')
    .description('commit drafts to the current branch, as their reviewer left them')
    .option('--comment <text>', 'advice for later drafts')
    .addHelpText('after', example("fieldbook review approve orders 'customers#country'"));
  const reject = review
    .command('reject')
    .description('take drafts off their branch, and log why')
    .requiredOption('--comment <text>', 'what is wrong; it goes into the next prompt')
    .addHelpText('after', example("fieldbook review reject 'orders#total' --comment 'It is in cents, before tax.'"));
  for (const decision of [approve, reject]) {
    decision
      .argument('<ref...>', REFS)
      .option('--by <person>', 'who decides (default: the user that git names)')
      .action(async (references: string[], flags: DecideFlags, command: Command) =>
        (await actions()).decideDrafts(catalogRoot(command), references, decision === approve, flags),
      );
  }

  review
    .command('sync')
    .description('log each draft that was merged or closed as approved, edited or rejected')
    .addOption(new Option('--pr', 'send the log as a pull request, and commit nothing here').conflicts('local'))
    .option('--local', 'go by git alone, without reviewers and comments from GitHub', false)
    .option('--json', 'print the result as JSON', false)
    .addHelpText('after', example('git pull && GITHUB_TOKEN=… fieldbook review sync && git push'))
    .action(async (flags: SyncFlags, command: Command) => (await actions()).syncOutcomes(catalogRoot(command), flags));
}
