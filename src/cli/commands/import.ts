import { Argument, type Command } from 'commander';
import type { Importer, ImportOptions } from '../../sources/importer.ts';
import { IMPORTERS } from '../../sources/importers.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, example, subcommandsOf } from '../options.ts';
import { reportImport } from '../output/import.ts';
import { addImportDatahub } from './import-datahub.ts';
import { addImportUsage } from './import-usage.ts';
import { addImportWarehouse } from './import-warehouse.ts';

/** The sources that have flags of their own. */
const SUBCOMMANDS = [addImportDatahub, addImportWarehouse, addImportUsage];

export function addImport(program: Command): void {
  const parent = program.command('import');
  for (const add of SUBCOMMANDS) add(parent);
  parent
    .description('write what another tool knows into catalog/generated/')
    .addArgument(new Argument('<source>', 'the tool').choices([...Object.keys(IMPORTERS), ...subcommandsOf(parent)]))
    .argument('<path...>', 'for dbt, the folder that holds manifest.json; for json-schema, files, folders or globs')
    .option('--dataset <id>', 'for one JSON Schema, the dataset that it declares')
    .addHelpText('after', example('dbt docs generate && fieldbook import dbt target'))
    .action(async (name: keyof typeof IMPORTERS, paths: string[], options: ImportOptions, command: Command) => {
      const { runImport } = await import('../../sources/run-import.ts');
      const root = catalogRoot(command);
      // All are read first, so that a bad one stops the command before anything is written.
      const read: Importer = IMPORTERS[name];
      const sources = await read(paths, options);
      for (const source of sources) reportImport(runImport(openStored(root), source), root);
    });
}
