import { REMINDER_SERIES, remindersOf } from '../../authoring/forms/reminders.ts';
import { capitalize, count, listOf, printable } from '../../core/model/text.ts';
import { formStatuses, isOpen } from '../../core/resolve/forms/status.ts';
import { keepIssues } from '../../lib/github/issues.ts';
import { openWhole } from '../open-catalog.ts';
import { refuseBrokenForms } from '../open-forms.ts';
import { EXIT, note, print, printJson, table } from '../terminal.ts';

export interface RemindFlags {
  readonly dryRun: boolean;
  readonly json: boolean;
}

export async function remind(root: string, { dryRun, json }: RemindFlags): Promise<void> {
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
  const issues = await keepIssues(connectToGitHub(root), REMINDER_SERIES, reminders);
  if (json) printJson({ issues });
  else if (issues.length > 0) print(table(issues.map(({ action, key, url = '' }) => [capitalize(action), key, url])));
  for (const { key, error } of issues.filter(({ action }) => action === 'failed')) {
    note(`error: ${key}: ${error}`);
    process.exitCode = EXIT.problems;
  }
}
