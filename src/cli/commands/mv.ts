import { type Command, Option } from 'commander';
import { UsageError } from '../../core/model/errors.ts';
import { catalogRoot, example } from '../options.ts';

export interface MoveFlags {
  parent?: string;
  top: boolean;
  keepUrn: boolean;
  dryRun: boolean;
}

export function addMove(program: Command): void {
  program
    .command('mv')
    .description('change the id or the parent of an entity, and rewrite every reference to it')
    .argument('<ref>', 'an id, kind:id, URN or name')
    .argument('[id]', 'its new id')
    .option('--parent <ref>', 'its new glossary node, domain or container')
    .addOption(new Option('--top', 'take it out of its parent').default(false).conflicts('parent'))
    .option('--keep-urn', 'state its present URN in its file, so that other tools still know it', false)
    .option('--dry-run', 'list the files, and write none', false)
    .addHelpText(
      'after',
      example('fieldbook mv team:audio sound', 'fieldbook mv glossaryTerm:churn --parent retention'),
    )
    .action(async (reference: string, to: string | undefined, flags: MoveFlags, command: Command) => {
      if (to === undefined && flags.parent === undefined && !flags.top)
        throw new UsageError('Give a new id, --parent or --top.');
      const { move } = await import('./mv-run.ts');
      move(catalogRoot(command), reference, to, flags);
    });
}
