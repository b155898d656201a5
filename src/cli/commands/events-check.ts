import type { Command } from 'commander';
import { InputError } from '../../core/model/errors.ts';
import { count, formatNumber, printable } from '../../core/model/text.ts';
import type { Place } from '../../sources/events/causes.ts';
import type { CheckResult } from '../../sources/events/check-records.ts';
import type { CheckSettings } from '../../sources/events/inputs.ts';
import { openForReading } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { EXIT, note, print, printJson, table } from '../terminal.ts';

interface Flags extends CheckSettings {
  json?: boolean;
}

const MOST_ROWS = 30;

export function addEventsCheck(events: Command): void {
  events
    .command('check')
    .description('check raw records against the declared schemas, and group the failures by cause')
    .argument('<file...>', 'files, folders, globs, or - for stdin')
    .option('--dataset <id>', "check all records against this dataset's schema (default: as a crawl chooses)")
    .option('--split-by <path>', "the field that names each record's dataset")
    .option('--records <path>', 'the list that a file wraps its records in; . for none (default: detected)')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', example('fieldbook events check raw/events --split-by event'))
    .action(run);
}

async function run(paths: string[], { json, ...settings }: Flags, command: Command): Promise<void> {
  const { refuseWrongFlags } = await import('../../sources/crawl/sources.ts');
  refuseWrongFlags({ ...settings, path: paths });
  const catalog = openForReading(catalogRoot(command));
  const { findFiles } = await import('../../lib/records/find-files.ts');
  const { checkRecords } = await import('../../sources/events/check-records.ts');
  const result = await checkRecords(catalog, findFiles(paths, process.cwd(), note), settings, note);
  if (json) printJson(result);
  else print(resultText(result));
  if (result.checked === 0 && result.undeclared.length > 0)
    throw new InputError('No record belongs to a declared event. Name one with --dataset ID, or use --split-by PATH.');
  if (result.checked === 0 || result.failed + result.unreadable.count > 0) process.exitCode = EXIT.problems;
}

function resultText({ checked, failed, failures, undeclared, unreadable }: CheckResult): string {
  const at = ({ file, line }: Place): string => `${file}:${line}`;
  const unread = unreadable.count > 0 ? ` ${formatNumber(unreadable.count)} more could not be read.` : '';
  const skipped = undeclared.reduce((sum, entry) => sum + entry.count, 0);
  return [
    ...Array.from(
      Map.groupBy(failures, ({ dataset }) => dataset),
      ([dataset, causes]) =>
        section(
          dataset,
          causes.map((cause) => [
            count(cause.count, 'record'),
            `${cause.field || 'The record'} ${cause.message}`,
            at(cause.example),
          ]),
        ),
    ),
    section(
      `Not checked, as no schema is declared: ${count(skipped, 'record')}`,
      undeclared.map((entry) => [count(entry.count, 'record'), entry.dataset, at(entry.example)]),
    ),
    section(
      `Unreadable: ${count(unreadable.count, 'record')}`,
      unreadable.examples.map((incident) => [at(incident), incident.reason]),
    ),
    `Checked ${count(checked, 'record')}: ${failed === 0 ? 'none' : formatNumber(failed)} failed.${unread}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function section(heading: string, rows: readonly string[][]): string {
  if (rows.length === 0) return '';
  const rest =
    rows.length > MOST_ROWS ? [`…and ${formatNumber(rows.length - MOST_ROWS)} more, which --json lists.`] : [];
  return [printable(heading), ...table(rows.slice(0, MOST_ROWS)).split('\n'), ...rest].join('\n  ');
}
