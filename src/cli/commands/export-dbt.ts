import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../core/model/errors.ts';
import { count, listOf, printable } from '../../core/model/text.ts';
import type { Obstacle } from '../../export/dbt/write-descriptions.ts';
import { datasetsNamed } from '../../export/select.ts';
import { openValid } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { note, print, shortPath } from '../terminal.ts';
import { takeTurn } from '../writers.ts';

interface Flags {
  project: string;
  dryRun: boolean;
}

const REASONS: Record<Obstacle, string> = {
  template: 'dbt has a doc() or another template there',
  edited: 'dbt has other text than at the last import. Import again first',
  undeclared: "the project's schema files have no entry to put it in",
  shared: 'versions that the catalog describes differently share that column in dbt',
};

export function addExportDbt(parent: Command): void {
  parent
    .command('dbt')
    .description("write the catalog's own and inherited descriptions into a dbt project's schema files")
    .argument('[ref...]', 'datasets (default: all that were imported from the project)')
    .requiredOption('--project <dir>', 'the folder that holds dbt_project.yml')
    .option('--dry-run', 'list the files, and write none', false)
    .addHelpText('after', example('fieldbook export dbt --project .'))
    .action(async (references: string[], { project, dryRun }: Flags, command: Command) => {
      if (command.optsWithGlobals().out !== undefined)
        throw new UsageError('export dbt edits --project in place, and takes no --out.');
      const { DbtProjectFiles } = await import('../../export/dbt/project-files.ts');
      const { writeDescriptions } = await import('../../export/dbt/write-descriptions.ts');
      const { FileEdits } = await import('../../core/store/file-edits.ts');
      const { catalog } = await openValid(catalogRoot(command), 'exported');
      // A folder that is missing is for the reader of the project to explain.
      if (!dryRun && statSync(project, { throwIfNoEntry: false })?.isDirectory()) await takeTurn(resolve(project));
      const edits = new FileEdits(resolve(project));
      const { written, skipped } = writeDescriptions(
        new DbtProjectFiles(edits),
        datasetsNamed(catalog, references),
        catalog,
      );
      const changed = dryRun ? [...edits.changes().keys()] : edits.save();
      for (const [obstacle, some] of Map.groupBy(skipped, ([, why]) => why)) {
        const names = some.map(([name]) => name);
        note(`note: Left ${listOf(names, 'and', 8)}, as ${REASONS[obstacle]}.`);
      }
      const figures = `${count(written.length, 'description')} in ${count(changed.length, 'file')}`;
      print(`${dryRun ? 'Would write' : 'Wrote'} ${figures}.`);
      for (const file of changed) print(printable(`  ${shortPath(join(edits.root, file))}`));
    });
}
