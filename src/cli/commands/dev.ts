import type { Command } from 'commander';
import { textReport, totals } from '../../checks/report.ts';
import { noteDiagnostics, openStored } from '../open-catalog.ts';
import { basePathOption, catalogRoot, example, hostOption, portOption } from '../options.ts';
import { note, print } from '../terminal.ts';

export function addDev(program: Command): void {
  program
    .command('dev')
    .description('serve the site, and reload it when a file changes')
    .addOption(portOption())
    .addOption(hostOption())
    .addOption(basePathOption())
    .addHelpText('after', example('fieldbook dev --port 3000'))
    .action(async ({ port, host, basePath }: { port: number; host: string; basePath: string }, command: Command) => {
      const { blockersAmong, validate } = await import('../../checks/validate.ts');
      const { serveLive } = await import('../../site/dev.ts');
      const root = catalogRoot(command);
      const url = await serveLive(openStored(root), {
        port,
        host,
        base: basePath,
        check(catalog) {
          const diagnostics = validate(catalog);
          const errors = blockersAmong(diagnostics);
          if (errors.length === 0) return void note(`Read the catalog. ${totals(diagnostics)}`);
          noteDiagnostics(diagnostics, root);
          return textReport({ diagnostics: errors, root, from: process.cwd(), all: false, color: false });
        },
      });
      print(`Serving ${url}`);
    });
}
