import type { Command } from 'commander';
import { catalogRoot, example } from '../options.ts';

export interface RemoveFlags {
  cascade: boolean;
  dryRun: boolean;
}

export function addRemove(program: Command): void {
  program
    .command('rm')
    .description('remove entities, unless they have children or something refers to them')
    .argument('<ref...>', 'ids, kind:ids, URNs or names')
    .option('--cascade', 'remove their children and the references too', false)
    .option('--dry-run', 'list the files, and write none', false)
    .addHelpText('after', example('fieldbook rm tag:legacy --cascade'))
    .action(async (references: string[], flags: RemoveFlags, command: Command) => {
      const { remove } = await import('./rm-run.ts');
      remove(catalogRoot(command), references, flags);
    });
}
