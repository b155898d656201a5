import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/model/errors.ts';
import type { Diagnostic } from '../../core/model/finding.ts';
import { count, printable } from '../../core/model/text.ts';
import { typeSources } from '../../sources/events/type-files.ts';
import { noteDiagnostics, openStored } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { reportImport } from '../output/import.ts';
import { EXIT, print, shortPath } from '../terminal.ts';

interface Flags {
  tsconfig?: string;
  check: boolean;
}

export function addEventsSync(events: Command): void {
  events
    .command('sync')
    .description('turn the event types into schemas, datasets and a typed "track" in catalog/generated/events/')
    .argument(
      '[glob...]',
      'the files to read; events from other files stay (default: as in catalog.yaml, or else its events/)',
    )
    .option('--tsconfig <file>', 'the compiler settings (default: as in catalog.yaml, or else the nearest)')
    .option('--check', 'write nothing, and fail if the generated files are stale', false)
    .addHelpText('after', example('fieldbook events sync', "fieldbook events sync 'src/**/*.events.ts' --check"))
    .action(run);
}

async function run(globs: string[], { tsconfig, check }: Flags, command: Command): Promise<void> {
  const root = catalogRoot(command);
  const stored = openStored(root);
  const sources = typeSources(stored, globs, tsconfig);
  const { staleFiles, syncEvents } = await import('../../sources/events/sync.ts');
  function report(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.length > 0) noteDiagnostics(diagnostics, root, true);
    if (diagnostics.some(({ severity }) => severity === 'error')) process.exitCode = EXIT.problems;
  }
  if (!check) return reportImport(syncEvents(stored, sources, report), root);

  const stale = staleFiles(stored, sources, report);
  for (const file of stale) print(printable(shortPath(join(root, file))));
  if (stale.length > 0)
    throw new InputError(`Found ${count(stale.length, 'stale file')}. Run "fieldbook events sync".`);
  if (process.exitCode === undefined) print('The generated events are up to date.');
}
