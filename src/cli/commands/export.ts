import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, type Command } from 'commander';
import { UsageError } from '../../core/model/errors.ts';
import { count, printable } from '../../core/model/text.ts';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import { selectExposed } from '../../export/select.ts';
import type { Target } from '../../export/target.ts';
import { TARGETS } from '../../export/targets.ts';
import { openValid } from '../open-catalog.ts';
import { catalogRoot, example, subcommandsOf } from '../options.ts';
import { note, print } from '../terminal.ts';
import { addExportCodeowners } from './export-codeowners.ts';
import { addExportComments } from './export-comments.ts';
import { addExportDbt } from './export-dbt.ts';

/** The targets that have flags of their own. */
const SUBCOMMANDS = [addExportComments, addExportDbt, addExportCodeowners];

interface Flags {
  out?: string;
  refresh: boolean;
  apply?: string;
}

export function addExport(program: Command): void {
  const parent = program.command('export');
  for (const add of SUBCOMMANDS) add(parent);
  parent
    .description('generate views, index templates and event types, or give the catalog to another tool')
    .addArgument(
      new Argument('<target>', 'the database, language or format').choices([
        ...TARGETS.keys(),
        ...subcommandsOf(parent),
      ]),
    )
    .argument('[ref...]', 'datasets (default: all that suit the target)')
    .option('--out <path>', 'write to this file, not to stdout; json-schema also takes a folder/')
    .option('--refresh', 'give only the statements that bring the aggregates up to date', false)
    .option(
      '--apply <file>',
      'for duckdb: load the crawled records into this database file, and create the objects there',
    )
    .addHelpText(
      'after',
      example(
        'fieldbook export snowflake volume_changed --out views.sql',
        'fieldbook export duckdb --apply try.duckdb',
        'fieldbook export swift --out Events.swift',
      ),
    )
    .action(async (name: string, references: string[], { out, refresh, apply }: Flags, command: Command) => {
      if (apply !== undefined && (name !== 'duckdb' || refresh || out !== undefined)) {
        throw new UsageError('--apply works with the target duckdb, and without --out or --refresh.');
      }
      const target = TARGETS.get(name) as Target;
      if (refresh && !target.refresh) throw new UsageError(`The target ${name} has no aggregates to refresh.`);
      const isFolder = out !== undefined && namesFolder(out);
      if (isFolder && !target.fileNameOf) throw new UsageError(`${out} is a folder. Give --out the name of a file.`);
      // An invalid file may be the one that marks a field as personal.
      const { catalog } = await openValid(catalogRoot(command), 'exported');

      if (apply !== undefined) {
        const { applyToDuckDb } = await import('../../export/duckdb-apply.ts');
        const datasets = selectExposed(catalog, references, false, note);
        for (const { view, records } of await applyToDuckDb(catalog, datasets, apply, note))
          print(printable(`Created ${view} over ${count(records, 'record')}.`));
        return note(`${apply} also holds the raw records, personal fields included. Keep it out of git.`);
      }
      const items = target.select(catalog, references, note);
      const render = async (some: readonly unknown[]): Promise<string> =>
        refresh && target.refresh ? target.refresh(some) : target.render(some, catalog, note);
      if (out === undefined) print(await render(items));
      else if (isFolder && target.fileNameOf) {
        for (const item of items) writeFileAtomically(join(out, target.fileNameOf(item)), `${await render([item])}\n`);
      } else writeFileAtomically(out, `${await render(items)}\n`);
    });
}

function namesFolder(path: string): boolean {
  return /[/\\]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}
