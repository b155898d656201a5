import { resolve } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../core/model/errors.ts';
import { listOf, printable } from '../../core/model/text.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { note, print, shortPath } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

export function addDbt(program: Command): void {
  const dbt = program
    .command('dbt')
    .description("what the workflows do with the repository's dbt projects")
    .addHelpText('after', example('fieldbook dbt parse'));

  writesCatalog(dbt.command('parse'))
    .description('run "dbt parse" with no warehouse on each project that the catalog imports, and import the result')
    .argument('[flags...]', 'after "--": more flags for dbt, such as --vars or --profiles-dir')
    .option('--since <ref>', 'do the same at the merge base with this branch, tag or commit')
    .option('--base-catalog <dir>', "with --since: a new folder for the base's catalog")
    .addHelpText('after', example('fieldbook dbt parse --since origin/main --base-catalog /tmp/base'))
    .action(async (flags: string[], options: ParseFlags, command: Command) => parse(command, flags, options));

  dbt
    .command('fetch')
    .description('copy the artifacts of a production run to where "sync" reads them')
    .argument('<location...>', 'the URL or folder that holds manifest.json, one for each project')
    .addHelpText('after', example('fieldbook dbt fetch https://dbt-docs.example.com && fieldbook sync'))
    .action(async (locations: string[], _flags: unknown, command: Command) => {
      const { fetchArtifacts } = await import('../../authoring/dbt/production.ts');
      const stored = openStored(catalogRoot(command));
      // A workflow passes its list as one quoted variable, with a line for each.
      for (const location of locations.flatMap((list) => list.match(/\S(.*\S)?/g) ?? [])) {
        const { project, folder, files } = await fetchArtifacts(stored, location);
        print(printable(`Fetched ${listOf(files)} of ${project} into ${shortPath(folder)}.`));
      }
    });
}

interface ParseFlags {
  since?: string;
  baseCatalog?: string;
}

async function parse(command: Command, flags: string[], { since, baseCatalog }: ParseFlags): Promise<void> {
  if ((since === undefined) !== (baseCatalog === undefined)) {
    throw new UsageError('--since and --base-catalog go together: one names the base, and the other its folder.');
  }
  const { parseAndImport, parseAndImportSince } = await import('../../authoring/dbt/parse.ts');
  const stored = openStored(catalogRoot(command));
  const warn = (text: string): void =>
    note(process.env.GITHUB_ACTIONS ? `::warning::${text.replaceAll('%', '%25')}` : `warning: ${text}`);
  const options = { flags, log: note, warn };
  const outcomes =
    since === undefined || baseCatalog === undefined
      ? await parseAndImport(stored, options)
      : await parseAndImportSince(stored, since, resolve(baseCatalog), options);
  for (const { message, notes } of outcomes) {
    for (const text of notes) note(`note: ${text}`);
    print(printable(message));
  }
}
