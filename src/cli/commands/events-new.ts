import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { TIERS } from '../../core/format/common.ts';
import { UsageError } from '../../core/model/errors.ts';
import { listOf, printable, quote } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { EVENTS_FOLDER } from '../../core/store/layout.ts';
import { createEvent, type NewEvent } from '../../sources/events/new-event.ts';
import { isSynced } from '../../sources/events/type-files.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { note, print, shortPath } from '../terminal.ts';

type Answers = Record<keyof NewEvent, string>;

const QUESTIONS: Answers = {
  name: 'Name of the event, as it is sent',
  description: 'When is it sent, and what does it mean',
  owner: 'Owning team',
  tier: 'Tier, from P0 (most depends on it) to P3',
};

export function addEventsNew(events: Command): void {
  events
    .command('new')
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
    .action(run);
}

async function run(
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
