import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { TIERS } from '../../core/format/common.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import type { Diagnostic } from '../../core/model/finding.ts';
import { count, formatNumber, listOf, printable, quote } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { EVENTS_FOLDER } from '../../core/store/layout.ts';
import type { CheckResult, CheckSettings } from '../../sources/events/check-records.ts';
import { createEvent, type NewEvent } from '../../sources/events/new-event.ts';
import type { RecordLocation } from '../../sources/events/record-faults.ts';
import { isSynced, typeSources } from '../../sources/events/type-files.ts';
import { noteDiagnostics, openForReading, openStored } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { reportImport } from '../output/import.ts';
import { EXIT, note, print, printJson, shortPath, table } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

export function addEvents(program: Command): void {
  const events = program
    .command('events')
    .description('declare analytics events as TypeScript types, and check records against them')
    .addHelpText('after', example('fieldbook events new && fieldbook events sync'));
  for (const add of [addEventsNew, addEventsSync, addEventsCheck]) add(events);
}

type Answers = Record<keyof NewEvent, string>;

const QUESTIONS: Answers = {
  name: 'Name of the event, as it is sent',
  description: 'When is it sent, and what does it mean',
  owner: 'Owning team',
  tier: 'Tier, from P0 (most depends on it) to P3',
};

function addEventsNew(events: Command): void {
  writesCatalog(events.command('new'))
    .description('write the type of a new event, asking for what the flags leave out')
    .argument('[name]', 'the same as --name')
    .option('--name <name>', 'the name that it is sent under')
    .option('--description <text>', 'when it is sent, and what it means')
    .option('--owner <team>', 'the team that owns it; a new one is created')
    .option('--tier <tier>', listOf(TIERS, 'or'))
    .option('--out <dir>', "the folder for its file (default: the catalog's events/)")
    .addHelpText(
      'after',
      example('fieldbook events new alarm_set --description "An alarm was set." --owner audio --tier P2'),
    )
    .action(runNew);
}

async function runNew(
  name: string | undefined,
  flags: Partial<Answers> & { out?: string },
  command: Command,
): Promise<void> {
  const stored = openStored(catalogRoot(command));
  const answers = await ask({ name, ...flags });
  const tier = TIERS.find((known) => known === answers.tier.toUpperCase());
  if (!tier) throw new UsageError(`${quote(answers.tier)} is not a tier. Use ${listOf(TIERS, 'or')}.`);
  const written = createEvent(new Catalog(stored), flags.out ?? join(stored.root, EVENTS_FOLDER), { ...answers, tier });
  for (const path of written) print(printable(`Wrote ${shortPath(path)}.`));
  if (!isSynced(written[0], stored))
    note(
      `note: A sync does not read that file. Move it, or add it to "events.include" in ${stored.config.source.file}.`,
    );
  note('Add its properties, then run "fieldbook events sync".');
}

async function ask(given: Partial<Answers>): Promise<Answers> {
  const keys = Object.keys(QUESTIONS) as (keyof Answers)[];
  const answers = Object.fromEntries(keys.map((key) => [key, given[key]?.trim() ?? ''])) as Answers;
  const missing = keys.filter((key) => answers[key] === '');
  if (missing.length === 0) return answers;

  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Unlike `question`, the iterator keeps lines that were piped in ahead of their prompts.
  const lines = terminal[Symbol.asyncIterator]();
  try {
    for (const key of missing) {
      while (answers[key] === '') {
        terminal.setPrompt(`${QUESTIONS[key]}: `);
        if (process.stdin.isTTY) terminal.prompt();
        const { value, done } = await lines.next();
        if (done) throw new UsageError(`The ${key} is missing. Pass --${key}.`);
        answers[key] = value.trim();
      }
    }
  } finally {
    terminal.close();
  }
  return answers;
}

interface SyncFlags {
  tsconfig?: string;
  check: boolean;
}

function addEventsSync(events: Command): void {
  writesCatalog(events.command('sync'))
    .description('turn the event types into schemas, datasets and a typed "track" in catalog/generated/events/')
    .argument(
      '[glob...]',
      'the files to read; events from other files stay (default: as in catalog.yaml, or else its events/)',
    )
    .option('--tsconfig <file>', 'the compiler settings (default: as in catalog.yaml, or else the nearest)')
    .option('--check', 'write nothing, and fail if the generated files are stale', false)
    .addHelpText('after', example('fieldbook events sync', "fieldbook events sync 'src/**/*.events.ts' --check"))
    .action(runSync);
}

async function runSync(globs: string[], { tsconfig, check }: SyncFlags, command: Command): Promise<void> {
  const root = catalogRoot(command);
  const stored = openStored(root);
  const sources = typeSources(stored, globs, tsconfig);
  const { staleFiles, syncEvents } = await import('../../sources/events/sync.ts');
  function report(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.length > 0) noteDiagnostics(diagnostics, root, true);
    if (diagnostics.some(({ severity }) => severity === 'error')) process.exitCode = EXIT.problems;
  }
  if (!check) return reportImport(syncEvents(stored, sources, report), root);

  const stale = staleFiles(stored, sources, report);
  for (const file of stale) print(printable(shortPath(join(root, file))));
  if (stale.length > 0)
    throw new InputError(`Found ${count(stale.length, 'stale file')}. Run "fieldbook events sync".`);
  if (process.exitCode === undefined) print('The generated events are up to date.');
}

interface CheckFlags extends CheckSettings {
  json?: boolean;
}

const MOST_ROWS = 30;

function addEventsCheck(events: Command): void {
  events
    .command('check')
    .description('check raw records against the declared schemas, and group the failures by cause')
    .argument('<file...>', 'files, folders, globs, or - for stdin')
    .option('--dataset <id>', "check all records against this dataset's schema (default: as a crawl chooses)")
    .option('--split-by <path>', "the field that names each record's dataset")
    .option('--records <path>', 'the list that a file wraps its records in; . for none (default: detected)')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', example('fieldbook events check raw/events --split-by event'))
    .action(runCheck);
}

async function runCheck(paths: string[], { json, ...settings }: CheckFlags, command: Command): Promise<void> {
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
  const at = ({ file, line }: RecordLocation): string => `${file}:${line}`;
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
