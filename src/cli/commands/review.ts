import { type Command, Option } from 'commander';
import { isDraftBranch, LOG_BRANCH } from '../../authoring/review/branch-names.ts';
import { BranchWriter } from '../../authoring/review/branch-writer.ts';
import { type Checkout, refuseIfBehind, requireCheckout } from '../../authoring/review/checkout.ts';
import { decide, prepareCommit, selectDrafts } from '../../authoring/review/decide.ts';
import { editsAt } from '../../authoring/review/descriptions.ts';
import { entriesIn, isEdited } from '../../authoring/review/log-file.ts';
import { mergedOutcomes } from '../../authoring/review/merged-outcomes.ts';
import { ReviewQueue, type WaitingDraft } from '../../authoring/review/queue.ts';
import { idOfAuthor, idOfTyped } from '../../authoring/review/reviewers.ts';
import { ReviewSession } from '../../authoring/review/session.ts';
import type { ReviewEntry } from '../../core/format/describe.ts';
import { UsageError } from '../../core/model/errors.ts';
import { capitalize, count, listOf, printable, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { ReviewIndex, referenceIn } from '../../core/resolve/review-log.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { gitUser } from '../../lib/git/authors.ts';
import { GitWriter } from '../../lib/git/writer.ts';
import { repositoryName } from '../../lib/github/repository-name.ts';
import { redact } from '../../lib/privacy/redact.ts';
import { catalogRoot, example } from '../options.ts';
import { openWithoutLoss, reportPulls } from '../output/review.ts';
import { note, print, printJson, table } from '../terminal.ts';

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
        decideDrafts(catalogRoot(command), references, decision === approve, flags),
      );
  }

  review
    .command('sync')
    .description('log each draft that was merged or closed as approved, edited or rejected')
    .addOption(new Option('--pr', 'send the log as a pull request, and commit nothing here').conflicts('local'))
    .option('--local', 'go by git alone, without reviewers and comments from GitHub', false)
    .option('--json', 'print the result as JSON', false)
    .addHelpText('after', example('git pull && GITHUB_TOKEN=… fieldbook review sync && git push'))
    .action(async (flags: SyncFlags, command: Command) => syncOutcomes(catalogRoot(command), flags));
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

async function decideDrafts(
  root: string,
  references: readonly string[],
  approves: boolean,
  { comment, by }: DecideFlags,
): Promise<void> {
  if (comment?.trim() === '')
    throw new UsageError('The comment is empty. Say what the next draft should do otherwise.');
  const catalog = openWithoutLoss(root);
  const checkout = requireCheckout(catalog);
  refuseIfBehind(checkout);
  const reviewer = whoDecides(catalog, by);

  const queue = new ReviewQueue(checkout.committed, checkout);
  // A run that was stopped after its commit has left just this to do.
  if (queue.hasSpentDrafts) await tidyBranches(checkout);
  const drafts = selectDrafts(queue, references);
  const { edits, outcomes } = decide(checkout, queue, drafts, {
    approves,
    date: new Date().toISOString(),
    reviewer,
    comments: comment === undefined ? [] : [redact(comment.trim())],
  });
  const datasets = listOf([...new Set(outcomes.map(({ dataset }) => dataset))], 'and', 3);
  const message = `${approves ? 'Approve' : 'Reject'} ${count(outcomes.length, 'drafted description')} of ${datasets}`;
  await commit(checkout, edits, outcomes, message);
  print(outcomeTable(outcomes));
  const pushed = new Set(drafts.flatMap(({ branch }) => (branch.remote ? branch.name : [])));
  if (pushed.size > 0) note(`To share this, push ${listOf([...new Set([checkout.current ?? 'HEAD', ...pushed])])}.`);
}

function whoDecides(catalog: Catalog, by: string | undefined): string {
  if (by) {
    const id = idOfTyped(catalog, by);
    if (!catalog.get('person', id) && !catalog.get('team', id))
      note(`note: The catalog has no person ${quote(id)}, so the site will show just that name.`);
    return id;
  }
  const user = gitUser(catalog.stored.root);
  if (user) return idOfAuthor(catalog, user);
  throw new UsageError('Git does not know who you are. Set its user.name and user.email, or pass --by.');
}

async function syncOutcomes(root: string, { pr, local, json }: SyncFlags): Promise<void> {
  const catalog = openWithoutLoss(root);
  const usesGitHub = pr || (!local && repositoryName(root) !== undefined);
  if (!usesGitHub && !local) note('No "origin" remote on GitHub was found, so only merges in git are read.');
  const github = usesGitHub ? (await import('../../lib/github/client.ts')).connectToGitHub(root) : undefined;
  const session = await ReviewSession.open(catalog, github, note);
  const { checkout, queue, branches, unlogged } = session;
  const outcomes = [...unlogged, ...mergedOutcomes(checkout.committed, queue.log)];
  const log = new ReviewIndex(checkout.committed);
  const held = queue.branches.flatMap(({ name, logs }) => (name === LOG_BRANCH ? entriesIn(logs) : []));
  const entries = [...held.filter((entry) => !log.has(entry)), ...outcomes];
  const message = 'Log what became of drafted descriptions';

  if (pr || entries.length === 0) await branches.tidy();
  else await commit(checkout, editsAt(root, checkout.head, []), entries, message);
  if (pr && outcomes.length > 0) await branches.add(LOG_BRANCH, outcomes, message);
  const pullRequests = pr ? await session.publish() : [];
  if (json) printJson({ outcomes, pullRequests });
  else print(entries.length > 0 ? outcomeTable(entries) : 'There are no new outcomes.');
  reportPulls(pullRequests, json);
}

/** Saves and commits the edits with the entries, and takes what they decide off the other branches. */
async function commit(
  checkout: Checkout,
  planned: FileEdits,
  entries: readonly ReviewEntry[],
  message: string,
): Promise<void> {
  const { saveEdits } = await import('../open-catalog.ts');
  const { edits, files } = prepareCommit(checkout, planned, entries);
  const after = saveEdits(checkout.working, edits);
  await new GitWriter(checkout).commitFiles(files, message);
  note(`Committed: ${message}`);
  await tidyBranches(requireCheckout(after));
}

async function tidyBranches(checkout: Checkout): Promise<void> {
  if (isDraftBranch(checkout.current)) return;
  const queue = new ReviewQueue(checkout.committed, checkout);
  await new BranchWriter(new GitWriter(checkout), checkout, queue, note).tidy();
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
