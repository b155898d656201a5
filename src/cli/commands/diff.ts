import { type Command, Option } from 'commander';
import { openForReading } from '../open-catalog.ts';
import { baseCatalogOption, catalogRoot, example } from '../options.ts';
import { note, print, printJson } from '../terminal.ts';

const FORMATS = ['text', 'json', 'markdown'] as const;

interface Flags {
  format: (typeof FORMATS)[number];
  baseCatalog?: string;
}

export function addDiff(program: Command): void {
  program
    .command('diff')
    .description('say what has changed since a branch or commit, and whom it breaks')
    .argument('<ref>', 'the branch, tag or commit; the working tree is compared with where it left that')
    .addOption(new Option('--format <format>', 'how to print it').choices(FORMATS).default('text'))
    .addOption(baseCatalogOption())
    .addHelpText('after', example('fieldbook diff origin/main', 'fieldbook diff HEAD --format markdown'))
    .action(async (ref: string, { format, baseCatalog }: Flags, command: Command) => {
      const { loadBase } = await import('../../checks/diff/base.ts');
      const { diffCatalogs } = await import('../../checks/diff/diff.ts');
      const head = openForReading(catalogRoot(command));
      const diff = diffCatalogs(loadBase(head.stored, ref, baseCatalog), head);
      for (const line of diff.notes) note(`note: ${line}`);
      if (format === 'json') printJson(diff);
      else if (format === 'text') print((await import('../../checks/diff/report.ts')).diffText(diff));
      else print((await import('../../checks/diff/report.ts')).diffMarkdown(diff));
    });
}
