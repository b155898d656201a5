import { type Command, InvalidArgumentError } from 'commander';
import { answerCalled, entityCalled, statusCalled } from '../../authoring/forms/look-up.ts';
import { percentOf } from '../../authoring/forms/progress.ts';
import { REMINDER_SERIES, remindersOf } from '../../authoring/forms/reminders.ts';
import { type Narrowing, reportOf, select } from '../../authoring/forms/report.ts';
import { personAtKeyboard, writeAnswer, writeVerification } from '../../authoring/forms/write-answer.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { keyOf, parseReference, withField } from '../../core/model/reference.ts';
import { capitalize, count, formatNumber, listOf, printable, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Field, FormSubject } from '../../core/resolve/entity.ts';
import { type Answer, unansweredFields } from '../../core/resolve/forms/answers.ts';
import { type FormStatus, formStatuses, formStatusesOf, isOpen } from '../../core/resolve/forms/status.ts';
import { lookUp } from '../../core/resolve/look-up.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { syncIssues } from '../../lib/github/issues.ts';
import { openForReading, openWhole, refuseBrokenForms, saveEdits } from '../open-catalog.ts';
import { catalogRoot, collect, example } from '../options.ts';
import { selectionText, statusLines } from '../output/forms.ts';
import { EXIT, note, print, printJson, table } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

export function addForms(program: Command): void {
  const forms = program
    .command('forms')
    .description('see how far the forms are filled in, answer them, sign them off, and send reminders')
    .addHelpText('after', example('fieldbook forms status --team audio'));

  forms
    .command('status')
    .description('show progress by form and team, and what is left to do')
    .argument('[form...]', 'the forms (default: all)')
    .option('--form <id>', 'the same as naming it; can be repeated', collect)
    .option('--team <id>', 'only what this team is to fill in; can be repeated', collect)
    .option('--person <id>', 'only what this person or their teams are to fill in; can be repeated', collect)
    .option('--asset <id>', 'only this dataset or model, with each answer and its date; can be repeated', collect)
    .option('--all', 'list every asset, not the first that are open')
    .option('--json', 'print every asset and answer as JSON')
    .option('--fail-under <percent>', 'exit with 1 when a smaller share is complete', percentage)
    .option('--verified', 'for --fail-under, count a verification form only once it is verified')
    .addHelpText('after', example('fieldbook forms status', 'fieldbook forms status retention --fail-under 80'))
    .action(async (named: string[], flags: StatusFlags, command: Command) =>
      showStatus(catalogRoot(command), named, flags),
    );

  writesCatalog(forms.command('answer'))
    .description("write the answer to one prompt into the asset's file")
    .argument('<form>', 'the form')
    .argument('<asset>', 'the dataset or model; dataset#field for a prompt about fields')
    .argument('<prompt>', "the prompt's id")
    .argument('<value...>', 'the answer. Owners and terms are added; anything else is replaced')
    .option('--field <path>', 'for a prompt about fields, a field to answer for; can be repeated', collect)
    .option('--unanswered-fields', 'answer for each field that has no answer yet')
    .option('--dry-run', 'say what would be written, and write nothing')
    .addHelpText(
      'after',
      example(
        'fieldbook forms answer retention volume_daily days 400',
        'fieldbook forms answer classification volume_daily field-class internal --unanswered-fields',
      ),
    )
    .action(async function (this: Command) {
      answerPrompt(catalogRoot(this), this.args, this.opts());
    });

  writesCatalog(forms.command('verify'))
    .description('record that you have checked the answers to a complete form')
    .argument('<form>', 'the form')
    .argument('<asset...>', 'the datasets or models')
    .option('--by <person>', "who verifies (default: the person with git's user.email)")
    .option('--dry-run', 'say what would be written, and write nothing')
    .addHelpText('after', example('fieldbook forms verify classification volume_changed --by wren'))
    .action(async (form: string, assets: string[], flags: VerifyFlags, command: Command) =>
      verifyForm(catalogRoot(command), form, assets, flags),
    );

  forms
    .command('remind')
    .description('keep one GitHub issue for each team or person with forms to finish, and close it when they are done')
    .option('--dry-run', 'print the issues, and call nothing', false)
    .option('--json', 'print the result as JSON', false)
    .addHelpText('after', example('fieldbook forms remind --dry-run', 'GITHUB_TOKEN=… fieldbook forms remind'))
    .action(async (flags: RemindFlags, command: Command) => remind(catalogRoot(command), flags));
}

function percentage(text: string): number {
  if (/^\d+(\.\d+)?%?$/.test(text) && Number.parseFloat(text) <= 100) return Number.parseFloat(text);
  throw new InvalidArgumentError('Give a percentage from 0 to 100.');
}

interface StatusFlags extends Narrowing {
  readonly all?: boolean;
  readonly json?: boolean;
  readonly failUnder?: number;
  readonly verified?: boolean;
}

async function showStatus(root: string, named: string[], flags: StatusFlags): Promise<void> {
  const { all, json, failUnder, verified = false } = flags;
  if (verified && failUnder === undefined) throw new UsageError('--verified needs --fail-under.');
  const catalog = openForReading(root);
  const form = [...named, ...(flags.form ?? [])];
  const selection = select(catalog, { ...flags, form });
  await refuseBrokenForms(catalog, form.length > 0 ? [...selection.keys()] : catalog.all('form'), 'counted');

  if (json) printJson(reportOf(selection, catalog));
  else if (selection.size > 0) print(selectionText(selection, catalog, flags.asset ? 'answers' : all ? 'all' : 'open'));
  else note(catalog.all('form').length > 0 ? 'No form is assigned there.' : 'There are no forms. Add one to forms/.');
  if (failUnder !== undefined) gate([...selection.values()].flat(), failUnder, verified);
}

function gate(statuses: readonly FormStatus[], least: number, verified: boolean): void {
  const done = statuses.filter((status) => (verified ? !isOpen(status) : status.complete)).length;
  if (statuses.length === 0) note('Nothing is assigned, so --fail-under has nothing to measure.');
  else if ((done * 100) / statuses.length < least) {
    const share = `${formatNumber(done)} of ${formatNumber(statuses.length)} (${percentOf(done, statuses.length)}%)`;
    throw new InputError(`${verified ? 'Complete and verified' : 'Complete'}: ${share}, which is under ${least}%.`);
  }
}

interface AnswerFlags {
  readonly field?: string[];
  readonly unansweredFields?: boolean;
  readonly dryRun?: boolean;
}

function answerPrompt(root: string, args: readonly string[], flags: AnswerFlags): void {
  const [formName = '', target = '', prompt = '', ...values] = args;
  const catalog = openForReading(root);
  const { kind, name, field } = parseReference(target);
  const form = entityCalled(catalog, formName, 'form');
  const status = statusCalled(catalog, form, kind ? keyOf({ kind, id: name }) : name);
  const { asset } = status;
  const answer = answerCalled(status, prompt);
  const paths = [field ?? [], flags.field ?? []].flat();
  const fields = chosenFields(catalog, asset, answer, paths, flags.unansweredFields === true);

  const edits = new FileEdits(catalog.stored.root);
  writeAnswer(edits, catalog, { asset, question: answer.question, values, fields });
  const isUnchanged = edits.changes().size === 0;
  if (isUnchanged) note('That is answered already, so nothing was written.');
  const after = isUnchanged ? catalog : saveEdits(catalog, edits, flags.dryRun);
  const now = formStatusesOf(after, after.get(asset.kind, asset.id) as FormSubject);
  if (now.length > 0) print(statusLines(now));
  if (!now.some((other) => other.form.id === form.id))
    note(`With that answer, the filter of ${quote(form.id)} no longer matches ${quote(asset.id)}.`);
}

function chosenFields(
  catalog: Catalog,
  asset: FormSubject,
  answer: Answer,
  paths: string[],
  unanswered: boolean,
): Field[] {
  const prompt = `The prompt ${quote(answer.question.id)}`;
  const areChosen = paths.length > 0 || unanswered;
  if (answer.fields && !areChosen)
    throw new UsageError(`${prompt} is about fields. Add --field PATH or --unanswered-fields.`);
  if (!answer.fields && areChosen) throw new UsageError(`${prompt} is about the whole asset, and takes no field.`);
  if (answer.fields?.size === 0) throw new InputError(`${prompt} is about fields, and ${quote(asset.id)} lists none.`);
  const chosen = [...paths, ...(unanswered ? unansweredFields(answer) : [])];
  return [...new Set(chosen.flatMap((path) => lookUp(catalog, withField(keyOf(asset), path)).field ?? []))];
}

interface VerifyFlags {
  readonly by?: string;
  readonly dryRun?: boolean;
}

async function verifyForm(
  root: string,
  formName: string,
  assets: string[],
  { by, dryRun }: VerifyFlags,
): Promise<void> {
  const catalog = openForReading(root);
  const form = entityCalled(catalog, formName, 'form');
  await refuseBrokenForms(catalog, [form], 'verified');
  const statuses = [...new Set(assets.map((asset) => statusCalled(catalog, form, asset)))];
  const person = by === undefined ? personAtKeyboard(catalog) : entityCalled(catalog, by, 'person');

  const edits = new FileEdits(catalog.stored.root);
  for (const status of statuses) writeVerification(edits, catalog, status, person);
  const isUnchanged = edits.changes().size === 0;
  if (isUnchanged) note('That is verified already, so nothing was written.');
  const after = isUnchanged ? catalog : saveEdits(catalog, edits, dryRun);
  const formAfter = entityCalled(after, keyOf(form), 'form');
  print(statusLines(statuses.map(({ asset }) => statusCalled(after, formAfter, keyOf(asset)))));
}

interface RemindFlags {
  readonly dryRun: boolean;
  readonly json: boolean;
}

async function remind(root: string, { dryRun, json }: RemindFlags): Promise<void> {
  // Work in a file that cannot be read would seem done, and its issue would be closed.
  const catalog = openWhole(root);
  await refuseBrokenForms(catalog, catalog.all('form'), 'sent');
  const reminders = remindersOf(catalog);

  const unreached = reminders.filter(({ assignees }) => assignees.length === 0).map(({ key }) => key);
  if (unreached.length > 0)
    note(`note: Nobody is notified for ${listOf(unreached, 'and', 10)}. Give people, or members, a "github" handle.`);
  const unclaimed = formStatuses(catalog).filter(
    (status) => isOpen(status) && status.actors.length + status.form.owners.length === 0,
  );
  if (unclaimed.length > 0)
    note(`note: Nobody is reminded of ${count(unclaimed.length, 'open form')}. Give the assets or the form an owner.`);
  if (reminders.length === 0) note('Nobody has a form to finish.');

  if (dryRun) {
    if (json) return printJson({ issues: reminders });
    for (const { title, body } of reminders) print(`# ${title}\n\n${body}\n`.split('\n').map(printable).join('\n'));
    return;
  }
  const { connectToGitHub } = await import('../../lib/github/client.ts');
  const issues = await syncIssues(connectToGitHub(root), REMINDER_SERIES, reminders);
  if (json) printJson({ issues });
  else if (issues.length > 0) print(table(issues.map(({ action, key, url = '' }) => [capitalize(action), key, url])));
  for (const { key, error } of issues.filter(({ action }) => action === 'failed')) {
    note(`error: ${key}: ${error}`);
    process.exitCode = EXIT.problems;
  }
}
