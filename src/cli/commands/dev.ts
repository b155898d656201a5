import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Command } from 'commander';
import { textReport, totals } from '../../checks/report.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { noteDiagnostics, openStored } from '../open-catalog.ts';
import { allowReadOption, basePathOption, catalogRoot, example, hostOption, portOption } from '../options.ts';
import { note, print } from '../terminal.ts';

interface Flags {
  port: number;
  host: string;
  basePath: string;
  allowRead?: string[];
}

export function addDev(program: Command): void {
  program
    .command('dev')
    .description('serve the site, and reload it when a file or a dbt manifest changes')
    .addOption(portOption())
    .addOption(hostOption())
    .addOption(basePathOption())
    .addOption(allowReadOption())
    .addHelpText('after', example('fieldbook dev --port 3000'))
    .action(async ({ port, host, basePath, allowRead = [] }: Flags, command: Command) => {
      const { blockersAmong, validate } = await import('../../checks/validate.ts');
      const { serveLive } = await import('../../site/dev.ts');
      const root = catalogRoot(command);
      let stored = openStored(root);
      const url = await serveLive(stored, {
        port,
        host,
        base: basePath,
        check(catalog) {
          ({ stored } = catalog);
          const diagnostics = validate(catalog);
          const errors = blockersAmong(diagnostics);
          if (errors.length === 0) return void note(`Read the catalog. ${totals(diagnostics)}`);
          noteDiagnostics(diagnostics, root);
          return textReport({ diagnostics: errors, root, from: process.cwd(), all: false, color: false });
        },
      });
      print(`Serving ${url}`);
      void syncOnChange(() => stored, allowRead);
    });
}

/** Each sync is a process of its own, so that the server neither stalls nor keeps the write lock. */
async function syncOnChange(current: () => StoredCatalog, allowRead: readonly string[]): Promise<void> {
  const { Bounds } = await import('../../sources/sync/bounds.ts');
  const { followImports } = await import('../../sources/sync/watch.ts');
  const { root } = current();
  const command = [
    process.argv[1] ?? '',
    '--catalog',
    root,
    'sync',
    ...allowRead.map((place) => `--allow-read=${place}`),
  ];
  let child: ChildProcess | undefined;
  process.once('exit', () => child?.kill());
  await followImports(current, new Bounds(root, allowRead), async (names) => {
    child = spawn(process.execPath, [...command, '--only', ...names], { stdio: ['ignore', process.stderr, 'inherit'] });
    await once(child, 'exit');
  });
}
