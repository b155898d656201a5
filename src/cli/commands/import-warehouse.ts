import type { Command } from 'commander';
import { Catalog } from '../../core/resolve/catalog.ts';
import type { WarehouseOptions } from '../../sources/warehouse/importer.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, collect, example } from '../options.ts';
import { reportImport } from '../output/import.ts';

export function addImportWarehouse(parent: Command): void {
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
