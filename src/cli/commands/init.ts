import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { PACKAGE_NAME } from '../../core/store/package.ts';
import { catalogOption, example } from '../options.ts';
import { reportImport } from '../output/import.ts';
import { note, print, shortPath, table } from '../terminal.ts';

export function addInit(program: Command): void {
  program
    .command('init')
    .description('start a catalog, with a package.json, workflows and editor settings')
    .argument('[dir]', 'the folder of the project', '.')
    .option('--example', 'fill it with the example catalog', false)
    .option('--package <spec>', 'where npm gets Fieldbook: a git URL or a tarball (default: where this copy came from)')
    .addHelpText('after', example('fieldbook init data-catalog --example'))
    .action(async (dir: string, options: { example: boolean; package?: string }, command: Command) => {
      const { initProject } = await import('../../authoring/init/init.ts');
      const project = resolve(dir);
      const catalog = resolve(catalogOption(command) ?? resolve(project, 'catalog'));
      const { changes, notes, hasDbt } = initProject({
        project,
        catalog,
        example: options.example,
        packageSpec: options.package,
      });
      print(table(changes.map(({ action, path }) => [action, shortPath(path)])));
      for (const line of notes) note(`note: ${line}`);
      const next = hasDbt
        ? await importDbtProjects(catalog)
        : `npx fieldbook ${options.example ? 'dev' : 'import dbt PATH/TO/target'}`;
      const where = project === process.cwd() ? '' : `, in ${shortPath(project)}`;
      const install = existsSync(resolve(project, 'node_modules', PACKAGE_NAME)) ? '' : 'npm install, then ';
      note(`Next${where}: ${install}${next}`);
      if (hasDbt)
        note(
          "Then commit and push. For the warehouse's own columns each night, set DBT_ARTIFACTS in catalog-nightly.yml.",
        );
    });
}

/** Imports what dbt has already written, and returns the commands to run next. */
async function importDbtProjects(catalog: string): Promise<string> {
  const { importNewProjects } = await import('../../authoring/init/dbt.ts');
  const { results, isComplete } = await importNewProjects(catalog, (text) => note(`note: ${text}`));
  for (const result of results) reportImport(result, catalog);
  return `${isComplete ? '' : 'dbt docs generate, npx fieldbook sync, '}npx fieldbook dev`;
}
