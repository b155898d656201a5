import { type Command, Option } from 'commander';
import type { Base } from '../../checks/diff/base.ts';
import { REPORT_FORMATS, type ReportFormat } from '../../checks/report.ts';
import { UsageError } from '../../core/model/errors.ts';
import type { Diagnostic } from '../../core/model/finding.ts';
import { foldHandle } from '../../core/resolve/authority.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { newerFormatAmong } from '../../core/store/load.ts';
import { isHalfWritten } from '../../core/store/transaction.ts';
import { checkoutRoot } from '../../lib/git/repository.ts';
import { loadWithProgress } from '../open-catalog.ts';
import { baseCatalogOption, catalogRoot, collect, example } from '../options.ts';
import { EXIT, hasColor, note, print } from '../terminal.ts';

interface Flags {
  format: ReportFormat;
  all: boolean;
  since?: string;
  baseCatalog?: string;
  approvedBy?: string[];
}

export function addValidate(program: Command): void {
  program
    .command('validate')
    .description('report every problem in the catalog')
    .addOption(
      new Option('--format <format>', 'how to print them').choices(Object.keys(REPORT_FORMATS)).default('text'),
    )
    .option('--all', 'list every warning, not a summary', false)
    .option('--since <ref>', 'also judge what has changed since this branch, tag or commit')
    .addOption(baseCatalogOption())
    .option(
      '--approved-by <handles>',
      'with --since: check that these GitHub handles, with commas between them, may approve the change',
      collect,
    )
    .addHelpText(
      'after',
      example(
        'fieldbook validate --format github',
        'fieldbook validate --since origin/main --approved-by sam,acme/audio',
      ),
    )
    .action(async ({ format, all, since, baseCatalog, approvedBy }: Flags, command: Command) => {
      if (approvedBy && since === undefined) {
        throw new UsageError('--approved-by needs --since, which says what has changed and who may approve it.');
      }
      if (baseCatalog !== undefined && since === undefined) {
        throw new UsageError('--base-catalog needs --since, which names the base that the folder holds.');
      }
      const { errorsAmong, sortDiagnostics, validate } = await import('../../checks/validate.ts');
      const { importDiagnostics } = await import('../../sources/sync/entries.ts');
      const root = catalogRoot(command);
      const catalog = new Catalog(loadWithProgress(root));
      const isPlain = since === undefined || newerFormatAmong(catalog.stored.findings);
      const base = isPlain ? undefined : await openBase(catalog, since, baseCatalog);
      const found = base ? await judgeChange(base, catalog, approvedBy) : validate(catalog);
      const sorted = sortDiagnostics([...found, ...importDiagnostics(catalog.stored.config)]);
      const diagnostics = format === 'github' ? await asAnnotations(sorted, catalog, base) : sorted;
      // GitHub matches annotations to paths from the top of the checkout, whichever folder the step runs in.
      const from = format === 'github' || format === 'sarif' ? (checkoutRoot(root) ?? process.cwd()) : process.cwd();
      print(REPORT_FORMATS[format]({ diagnostics, root, from, all, color: hasColor(process.stdout) }));
      if (errorsAmong(diagnostics).length === 0) return;
      process.exitCode = EXIT.problems;
      if (isHalfWritten(root))
        note('note: A command has written only some of its files. If it was stopped, run it again.');
    });
}

async function openBase(head: Catalog, ref: string, folder: string | undefined): Promise<Base> {
  const { loadBase } = await import('../../checks/diff/base.ts');
  const base = loadBase(head.stored, ref, folder);
  for (const line of base.notes) note(`note: ${line}`);
  return base;
}

async function asAnnotations(found: readonly Diagnostic[], head: Catalog, base?: Base): Promise<Diagnostic[]> {
  const { atDbtFiles } = await import('../../authoring/dbt/annotations.ts');
  return atDbtFiles(found, head.stored, base?.catalog.stored);
}

async function judgeChange(
  base: Base,
  head: Catalog,
  approvedBy: readonly string[] | undefined,
): Promise<Diagnostic[]> {
  const { validateSince } = await import('../../checks/gate/gate.ts');
  const handles = approvedBy?.flatMap((list) => list.split(/[\s,]+/)).map(foldHandle);
  return validateSince(base, head, handles && new Set(handles.filter(Boolean)));
}
