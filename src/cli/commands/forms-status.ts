import { percentOf } from '../../authoring/forms/progress.ts';
import { type Narrowing, reportOf, select } from '../../authoring/forms/report.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { formatNumber } from '../../core/model/text.ts';
import { type FormStatus, isOpen } from '../../core/resolve/forms/status.ts';
import { openForReading } from '../open-catalog.ts';
import { refuseBrokenForms } from '../open-forms.ts';
import { selectionText } from '../output/forms.ts';
import { note, print, printJson } from '../terminal.ts';

export interface StatusFlags extends Narrowing {
  readonly all?: boolean;
  readonly json?: boolean;
  readonly failUnder?: number;
  readonly verified?: boolean;
}

export async function showStatus(root: string, named: string[], flags: StatusFlags): Promise<void> {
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
