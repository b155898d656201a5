import { type Command, Option } from 'commander';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import { COMMENT_WRITERS, type CommentDialect } from '../../export/statements.ts';
import { openValid } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { note, print } from '../terminal.ts';

export function addExportComments(parent: Command): void {
  parent
    .command('comments')
    .description('give the SQL that puts the descriptions on tables and columns, where BI tools read them')
    .argument('[ref...]', "datasets (default: all on the dialect's platform)")
    .addOption(
      new Option('--dialect <name>', 'the warehouse').choices(Object.keys(COMMENT_WRITERS)).makeOptionMandatory(),
    )
    .addHelpText('after', example('fieldbook export comments --dialect postgres | psql "$DATABASE_URL"'))
    .action(async (references: string[], _flags: unknown, command: Command) => {
      const { dialect, out } = command.optsWithGlobals<{ dialect: CommentDialect; out?: string }>();
      const { commentStatements } = await import('../../export/comments.ts');
      const { catalog } = await openValid(catalogRoot(command), 'exported');
      const sql = commentStatements(catalog, dialect, references, (text) => note(`note: ${text}`));
      if (out === undefined) print(sql);
      else writeFileAtomically(out, `${sql}\n`);
    });
}
