import type { Command } from 'commander';
import { count, formatNumber, listOf, printable } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { USAGE_LAYER } from '../../core/store/layout.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { Progress } from '../progress.ts';
import { note, print, shortPath } from '../terminal.ts';

interface Flags {
  platform?: string;
  dryRun?: boolean;
}

export function addImportUsage(parent: Command): void {
  parent
    .command('usage')
    .description("count the datasets, columns and joins in a warehouse's query log; no query or user is stored")
    .argument('<path...>', 'CSV or JSON Lines files, folders or globs, or - for stdin')
    .option('--platform <name>', "the platform that ran the queries (default: told by the log's columns)")
    .option('--dry-run', 'report the counts, and write nothing')
    .addHelpText('after', example('fieldbook import usage query_history.csv'))
    .action(run);
}

async function run(paths: string[], { platform, dryRun }: Flags, command: Command): Promise<void> {
  const { countUsage, saveUsage } = await import('../../sources/usage/importer.ts');
  const root = catalogRoot(command);
  const progress = new Progress();
  const { queries, matched, datasets } = await countUsage(new Catalog(openStored(root)), paths, {
    base: process.cwd(),
    platform,
    onProgress: progress.update,
    note(text) {
      progress.stop();
      note(`note: ${text}`);
    },
  }).finally(() => progress.stop());

  const folder = shortPath(`${root}/${USAGE_LAYER}`);
  const top = datasets.slice(0, 5).map((usage) => `${usage.dataset} (${formatNumber(usage.queries)})`);
  const lines = [
    `Read ${count(queries, 'query', 'queries')}, of which ${formatNumber(matched)} used ${count(datasets.length, 'dataset')} of the catalog.`,
    `Most queried: ${listOf(top)}.`,
  ];
  if (dryRun) lines.push('Nothing was written.');
  else lines.push(saveUsage(root, datasets) ? `Wrote ${folder}.` : `${folder} is up to date.`);
  print(lines.map(printable).join('\n'));
}
