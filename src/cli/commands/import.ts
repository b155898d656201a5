import { Argument, type Command, Option } from 'commander';
import { count, formatNumber, listOf, printable } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { USAGE_LAYER } from '../../core/store/layout.ts';
import type { DatahubOptions, DatahubResult } from '../../sources/datahub/import.ts';
import { GLOSSARY_IDS } from '../../sources/datahub/read/glossary-ids.ts';
import type { Importer, ImportOptions } from '../../sources/importer.ts';
import { IMPORTERS } from '../../sources/importers.ts';
import type { WarehouseOptions } from '../../sources/warehouse/importer.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, collect, example, subcommandsOf } from '../options.ts';
import { reportImport } from '../output/import.ts';
import { note, ProgressBar, print, shortPath } from '../terminal.ts';

/** The sources that have flags of their own. */
const SUBCOMMANDS = [addImportDatahub, addImportWarehouse, addImportUsage];

export function addImport(program: Command): void {
  const parent = program.command('import');
  for (const add of SUBCOMMANDS) add(parent);
  parent
    .description('write what another tool knows into catalog/generated/')
    .addArgument(new Argument('<source>', 'the tool').choices([...Object.keys(IMPORTERS), ...subcommandsOf(parent)]))
    .argument('<path...>', 'for dbt, the folder that holds manifest.json; for json-schema, files, folders or globs')
    .option('--dataset <id>', 'for one JSON Schema, the dataset that it declares')
    .addHelpText('after', example('dbt docs generate && fieldbook import dbt target'))
    .action(async (name: keyof typeof IMPORTERS, paths: string[], options: ImportOptions, command: Command) => {
      const { runImport } = await import('../../sources/run-import.ts');
      const root = catalogRoot(command);
      // All are read first, so that a bad one stops the command before anything is written.
      const read: Importer = IMPORTERS[name];
      const sources = await read(paths, options);
      for (const source of sources) reportImport(runImport(openStored(root), source), root);
    });
}

interface DatahubFlags extends Omit<DatahubOptions, 'variables'> {
  expandEnv: boolean;
}

const MOST_NAMED = 5;

function addImportDatahub(parent: Command): void {
  parent
    .command('datahub')
    .description("read DataHub's glossary, forms, structured-property and dataset YAML, and its MCP and MCE JSON")
    .argument('<path...>', 'files, folders or globs, applied in this order')
    .addOption(
      new Option(
        '--glossary-ids <style>',
        'how DataHub made URNs from glossary names: as since 1.0, with enable_auto_id, or as before 1.0',
      )
        .choices(GLOSSARY_IDS)
        .default('clean'),
    )
    .option('--expand-env', 'fill in environment variables in YAML; their values are written into the catalog', false)
    .option('--replace', 'forget what earlier imports from DataHub gave', false)
    .option('--all', 'name everything that is not carried over', false)
    .addHelpText('after', example('fieldbook import datahub business_glossary.yml properties.yaml mcps.json'))
    .action(async (paths: string[], { expandEnv, ...flags }: DatahubFlags, command: Command) => {
      const { importDatahub } = await import('../../sources/datahub/import.ts');
      const root = catalogRoot(command);
      const result = importDatahub(openStored(root), paths, {
        ...flags,
        variables: expandEnv ? process.env : undefined,
      });
      reportImport(result, root, handKeptLines(result, flags.all ? Infinity : MOST_NAMED));
    });
}

function handKeptLines({ handKept: { written, deleted, kept } }: DatahubResult, most: number): string[] {
  const line = (lead: string, files: readonly string[], tail: string): string[] =>
    files.length > 0 ? [`${lead} ${count(files.length, 'file')} ${tail}: ${listOf(files, 'and', most)}.`] : [];
  return [
    ...line('Wrote', written, 'that you can edit'),
    ...line('Deleted', deleted, 'that DataHub no longer has'),
    ...line('Kept', kept, 'that people wrote or edited'),
  ];
}

function addImportWarehouse(parent: Command): void {
  parent
    .command('warehouse')
    .description('tables, views, columns, comments and keys')
    .argument('<source...>', 'a postgres:// URL, a DuckDB file, or a CSV export of INFORMATION_SCHEMA.COLUMNS')
    .option('--schema <name>', 'read only this schema; can be repeated', collect)
    .option('--platform <name>', 'the warehouse that a CSV file is from, such as snowflake')
    .option('--instance <name>', 'which server it is, when two have a database of one name')
    .addHelpText(
      'after',
      example(
        'PGPASSWORD=… fieldbook import warehouse postgres://reader@localhost/shop',
        'fieldbook import warehouse columns.csv --platform snowflake',
      ),
    )
    .action(async (paths: string[], options: WarehouseOptions, command: Command) => {
      const [{ readWarehouseSources }, { runImport }] = await Promise.all([
        import('../../sources/warehouse/importer.ts'),
        import('../../sources/run-import.ts'),
      ]);
      const root = catalogRoot(command);
      const catalog = new Catalog(openStored(root));
      const sources = await readWarehouseSources(paths, catalog, options);
      for (const [index, source] of sources.entries()) {
        reportImport(runImport(index === 0 ? catalog.stored : openStored(root), source), root);
      }
    });
}

interface UsageFlags {
  platform?: string;
  dryRun?: boolean;
}

function addImportUsage(parent: Command): void {
  parent
    .command('usage')
    .description("count the datasets, columns and joins in a warehouse's query log; no query or user is stored")
    .argument('<path...>', 'CSV or JSON Lines files, folders or globs, or - for stdin')
    .option('--platform <name>', "the platform that ran the queries (default: told by the log's columns)")
    .option('--dry-run', 'report the counts, and write nothing')
    .addHelpText('after', example('fieldbook import usage query_history.csv'))
    .action(run);
}

async function run(paths: string[], { platform, dryRun }: UsageFlags, command: Command): Promise<void> {
  const { countUsage, saveUsage } = await import('../../sources/usage/importer.ts');
  const root = catalogRoot(command);
  const progress = new ProgressBar();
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
