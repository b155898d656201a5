import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../../core/model/errors.ts';
import { count, printable } from '../../core/model/text.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { commitFiles } from '../../core/store/transaction.ts';
import { IMPORTERS } from '../../sources/importers.ts';
import { Bounds } from '../../sources/sync/bounds.ts';
import type { SyncPlan } from '../../sources/sync/sync.ts';
import { noteDiagnostics, openStored } from '../open-catalog.ts';
import { allowReadOption, catalogRoot, example } from '../options.ts';
import { removalLines } from '../output/import.ts';
import { EXIT, formatLocation, note, ProgressBar, print, printJson, shortPath } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

interface Flags {
  check: boolean;
  json?: boolean;
  only?: string[];
  allowRead?: string[];
}

// A source of many like files says the like of each.
const MOST_NOTES = 40;

export function addSync(program: Command): void {
  writesCatalog(program.command('sync'))
    .description('bring catalog/generated/ up to date with the imports, crawls and event types in catalog.yaml')
    .option('--check', 'write nothing, and fail if files would change', false)
    .addOption(new Option('--only <name...>', 'run only these').choices([...Object.keys(IMPORTERS), 'crawl', 'events']))
    .addOption(allowReadOption())
    .option('--json', 'print the result as JSON')
    .addHelpText('after', example('fieldbook sync', 'fieldbook sync --check --only dbt events'))
    .action(run);
}

async function run({ check, json, only, allowRead }: Flags, command: Command): Promise<void> {
  const root = catalogRoot(command);
  const stored = openStored(root);
  refuseBrokenConfig(stored);
  const { planSync } = await import('../../sources/sync/sync.ts');
  const progress = new ProgressBar();
  const plan = await planSync(stored, {
    only,
    bounds: new Bounds(root, allowRead),
    onProgress: progress.update,
  }).finally(() => progress.stop());
  if (!check) commitFiles(root, plan.changes);

  noteOutcomes(plan, root);
  if (plan.outcomes.length === 0)
    note(`note: There is nothing to sync. List "imports" or "sources" in ${stored.config.source.file}.`);
  if (json) printJson(planJson(plan, check));
  else print(planLines(plan, root, check).map(printable).join('\n'));
  const hasFailed = plan.outcomes.some(({ status }) => status === 'failed');
  if (hasFailed || (check && plan.changes.size > 0)) process.exitCode = EXIT.problems;
}

/** Loading drops an invalid setting, and a source would then be read without it. */
function refuseBrokenConfig({ root, config, findings }: StoredCatalog): void {
  const { file } = config.source;
  const errors = findings.filter(({ rule, location }) => rule.severity === 'error' && location.file === file);
  if (errors.length === 0) return;
  noteDiagnostics(
    errors.map((finding) => ({ ...finding, severity: 'error' })),
    root,
  );
  throw new InputError(`${file} has errors, so nothing was synced.`);
}

function noteOutcomes({ outcomes }: SyncPlan, root: string): void {
  for (const { status, location, message, notes, diagnostics = [] } of outcomes) {
    for (const text of notes.slice(0, MOST_NOTES)) note(`note: ${text}`);
    if (notes.length > MOST_NOTES) note(`…and ${count(notes.length - MOST_NOTES, 'more note')}, which --json lists.`);
    if (diagnostics.length > 0) noteDiagnostics(diagnostics, root, true);
    if (status === 'failed') note(`error: ${formatLocation(root, location)}  ${message}`);
  }
}

function planLines({ outcomes, changes, removals }: SyncPlan, root: string, isCheck: boolean): string[] {
  // An entry with several faults has an outcome for each.
  const lines = new Set(
    outcomes.map(({ from, input, status, message }) => {
      const words = { synced: message, absent: `Kept as it was. ${message}`, failed: 'Failed, and kept as it was.' };
      return `${`${from} ${input}`.trim()}: ${words[status]}`;
    }),
  );
  if (changes.size === 0) return [...lines, isCheck ? 'No file would change.' : 'No file changed.'];
  const files = count(changes.size, 'file');
  if (!isCheck) return [...lines, ...removalLines(removals, root), `Changed ${files}.`];
  const named = Array.from(
    changes,
    ([file, bytes]) => `Would ${bytes ? 'write' : 'delete'} ${shortPath(join(root, file))}`,
  );
  return [...lines, ...named, `${files} would change. Run "fieldbook sync".`];
}

function planJson({ outcomes, changes, removals }: SyncPlan, isCheck: boolean): object {
  return {
    sources: outcomes.map(({ from, input, status, message, notes, location }) => ({
      from,
      input,
      status,
      message,
      notes,
      location,
    })),
    files: Array.from(changes, ([file, bytes]) => ({ file, action: bytes ? 'write' : 'delete' })),
    removed: removals.map(({ name }) => name),
    wrote: !isCheck && changes.size > 0,
  };
}
