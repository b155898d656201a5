import { type Command, Option } from 'commander';
import { requireCheckout } from '../../authoring/review/checkout.ts';
import { selectDrafts } from '../../authoring/review/decide.ts';
import { isEdited } from '../../authoring/review/log-file.ts';
import { ReviewQueue, type WaitingDraft } from '../../authoring/review/queue.ts';
import { decideDrafts, syncOutcomes } from '../../authoring/review/record-outcomes.ts';
import type { ReviewEntry } from '../../core/format/describe.ts';
import { UsageError } from '../../core/model/errors.ts';
import { capitalize, count, listOf, printable } from '../../core/model/text.ts';
import { referenceIn } from '../../core/resolve/review-log.ts';
import { openWithoutLoss, saveEdits } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { reportPulls } from '../output/review.ts';
import { note, print, printJson, table } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

const REFS = "a dataset for all of its drafts, 'dataset#field' for one, or 'dataset#' for its own description";

export function addReview(program: Command): void {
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
      listDrafts(catalogRoot(command), references, json),
    );

  const approve = writesCatalog(review.command('approve'))
    .description('commit drafts to the current branch, as their reviewer left them')
    .option('--comment <text>', 'advice for later drafts')
    .addHelpText('after', example("fieldbook review approve orders 'customers#country'"));
  const reject = writesCatalog(review.command('reject'))
    .description('take drafts off their branch, and log why')
    .requiredOption('--comment <text>', 'what is wrong; it goes into the next prompt')
    .addHelpText('after', example("fieldbook review reject 'orders#total' --comment 'It is in cents, before tax.'"));
  for (const decision of [approve, reject]) {
    decision
      .argument('<ref...>', REFS)
      .option('--by <person>', 'who decides (default: the user that git names)')
      .action(async (references: string[], flags: DecideFlags, command: Command) =>
        decideAndReport(catalogRoot(command), references, decision === approve, flags),
      );
  }

  writesCatalog(review.command('sync'))
    .description('log each draft that was merged or closed as approved, edited or rejected')
    .addOption(new Option('--pr', 'send the log as a pull request, and commit nothing here').conflicts('local'))
    .option('--local', 'go by git alone, without reviewers and comments from GitHub', false)
    .option('--json', 'print the result as JSON', false)
    .addHelpText('after', example('git pull && GITHUB_TOKEN=… fieldbook review sync && git push'))
    .action(async (flags: SyncFlags, command: Command) => syncAndReport(catalogRoot(command), flags));
}

function listDrafts(root: string, references: readonly string[], json: boolean): void {
  const checkout = requireCheckout(openWithoutLoss(root));
  const queue = new ReviewQueue(checkout.committed, checkout);
  const drafts = references.length > 0 ? selectDrafts(queue, references) : queue.waiting;
  if (json) {
    printJson(drafts.map(({ entry, text, branch }) => ({ ...entry, branch: branch.name, proposed: text ?? null })));
  } else if (drafts.length === 0) print('No drafts are waiting.');
  for (const [branch, group] of Map.groupBy(drafts, (draft) => draft.branch)) {
    const heading = `${count(group.length, 'draft')} for ${group[0]?.entry.reviewer ?? 'anyone'}, on ${branch.name}`;
    if (!json) print([heading, ...group.flatMap(draftLines), ''].map(printable).join('\n'));
    if (branch.obstacle) note(branch.obstacle);
  }
}

function draftLines({ entry, text }: WaitingDraft): string[] {
  const state = text === undefined ? ' (taken out on the branch)' : isEdited(entry, text) ? ' (edited)' : '';
  const marked = (sign: string, lines = ''): string[] => lines.match(/.+/g)?.map((line) => `    ${sign} ${line}`) ?? [];
  return [`  ${referenceIn(entry)}${state}`, ...marked('-', entry.replaces), ...marked('+', text)];
}

interface DecideFlags {
  comment?: string;
  by?: string;
}

interface SyncFlags {
  pr?: boolean;
  local: boolean;
  json: boolean;
}

async function decideAndReport(
  root: string,
  references: readonly string[],
  approves: boolean,
  { comment, by }: DecideFlags,
): Promise<void> {
  if (comment?.trim() === '')
    throw new UsageError('The comment is empty. Say what the next draft should do otherwise.');
  const request = { references, approves, comment, by };
  const { outcomes, toPush } = await decideDrafts(openWithoutLoss(root), request, { note, save: saveEdits });
  print(outcomeTable(outcomes));
  if (toPush.length > 0) note(`To share this, push ${listOf(toPush)}.`);
}

async function syncAndReport(root: string, { json, ...settings }: SyncFlags): Promise<void> {
  const { entries, outcomes, pullRequests } = await syncOutcomes(openWithoutLoss(root), settings, {
    note,
    save: saveEdits,
  });
  if (json) printJson({ outcomes, pullRequests });
  else print(entries.length > 0 ? outcomeTable(entries) : 'There are no new outcomes.');
  reportPulls(pullRequests, json);
}

function outcomeTable(outcomes: readonly ReviewEntry[]): string {
  return table(
    outcomes.map((entry) => [
      capitalize(entry.status),
      referenceIn(entry),
      entry.reviewer ? `by ${entry.reviewer}` : '',
    ]),
  );
}
