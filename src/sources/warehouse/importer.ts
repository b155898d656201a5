import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../../core/model/errors.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { compareText, listOf, quote } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { WAREHOUSE_FOLDER } from '../../core/store/layout.ts';
import type { ImportContext, ImportResult } from '../importer.ts';
import { type ImportSource, runImport } from '../run-import.ts';
import { warehouseName } from '../table-containers.ts';
import { type DatabaseScope, propose } from './propose.ts';
import { fullName, type Warehouse, type WarehouseTable } from './table.ts';

export interface WarehouseFlags {
  readonly platform?: string;
  readonly instance?: string;
  readonly schema?: readonly string[];
}

/** What one source says about one database. */
interface Part {
  readonly folder: string;
  readonly database: string;
  readonly scope: DatabaseScope;
  readonly tables: readonly WarehouseTable[];
  readonly isExport: boolean;
  readonly notes: readonly string[];
}

const UNKNOWN_PLATFORM = 'unknown';
const UNKNOWN_NOTE =
  'The file does not show which warehouse it is from. To say so, delete the new folder and import again with --platform.';

export async function* importWarehouse(
  inputs: readonly string[],
  flags: WarehouseFlags,
  context: ImportContext,
): AsyncGenerator<ImportResult> {
  const catalog = new Catalog(context.openCatalog());
  for (const [index, source] of (await readWarehouseSources(inputs, catalog, flags)).entries())
    yield runImport(index === 0 ? catalog.stored : context.openCatalog(), source);
}

/**
 * One import source for each database. Inputs that describe the same database, such as an export's pages, are merged.
 */
export async function readWarehouseSources(
  sources: readonly string[],
  catalog: Catalog,
  options: WarehouseFlags,
): Promise<ImportSource[]> {
  const warehouses = await Promise.all(sources.map(readWarehouse));
  checkSchemas(warehouses, options.schema);
  const parts = warehouses.flatMap((warehouse) => partsOf(warehouse, catalog, options));
  return Array.from(Map.groupBy(parts, ({ folder }) => folder).values(), (some) => joined(some as [Part, ...Part[]]));
}

function partsOf(warehouse: Warehouse, catalog: Catalog, options: WarehouseFlags): Part[] {
  // An empty layer would read as "every table was dropped", and the likelier cause is a missing grant.
  if (warehouse.tables.length === 0)
    throw new InputError(
      'It has no tables that can be read, so nothing was written. Check the database and the grants.',
    );
  const wanted = options.schema?.map((name) => name.toLowerCase());
  const tables = warehouse.tables.filter(({ schema = '' }) => wanted?.includes(schema.toLowerCase()) ?? true);
  const platform = options.platform?.toLowerCase() ?? platformOf(warehouse, catalog);
  const notes = [...warehouse.notes, ...(platform === UNKNOWN_PLATFORM ? [UNKNOWN_NOTE] : [])];
  const byDatabase = Map.groupBy(tables, ({ database }) => warehouseName(database ?? '', platform));
  return Array.from(byDatabase, ([database, own], index) => ({
    folder: [WAREHOUSE_FOLDER, platform, options.instance, database].filter(Boolean).join('-'),
    database,
    scope: { platform, instance: options.instance, isWhole: warehouse.isWhole && !wanted },
    tables: own,
    isExport: !warehouse.isWhole,
    notes: index === 0 ? notes : [],
  }));
}

function joined(parts: readonly [Part, ...Part[]]): ImportSource {
  const [{ folder, database, scope }] = parts;
  if (parts.length > 1 && !parts.every(({ isExport }) => isExport)) {
    throw new InputError(
      `Two sources have the database ${quote(database)}, so nothing was written. Import each by itself, with its own --instance.`,
    );
  }
  const pieces = Map.groupBy(
    parts.flatMap((part) => part.tables),
    fullName,
  );
  const tables = Array.from(pieces.values(), (same) => ({
    ...(same[0] as WarehouseTable),
    columns: same.flatMap(({ columns }) => columns),
  })).sort((a, b) => compareText(fullName(a), fullName(b)));
  const notes = [...new Set(parts.flatMap((part) => part.notes))];
  return { folder, propose: (ids) => propose(tables, scope, ids, notes) };
}

function checkSchemas(warehouses: readonly Warehouse[], wanted: readonly string[] | undefined): void {
  const tables = warehouses.flatMap((warehouse) => warehouse.tables);
  const schemas = [...new Set(tables.map(({ schema = '' }) => schema.toLowerCase()))];
  const missing = wanted?.find((name) => !schemas.includes(name.toLowerCase()));
  if (missing !== undefined && schemas.length > 0) {
    throw new InputError(
      `It has no schema ${quote(missing)}. ${didYouMean(missing, schemas) ?? `It has ${listOf(schemas, 'and', 8)}.`}`,
    );
  }
}

/** An export is from the platform on which the catalog already has its tables, or else the one that its columns suggest. */
function platformOf({ platform, tables, isWhole }: Warehouse, catalog: Catalog): string {
  const names = new Set(isWhole ? [] : tables.map((table) => fullName(table).toLowerCase()));
  const known = catalog.all('dataset').filter(({ qualifiedName = '' }) => names.has(qualifiedName.toLowerCase()));
  const platforms = known.flatMap((dataset) => dataset.platform ?? []).filter((name) => name !== UNKNOWN_PLATFORM);
  return platforms.find((name) => name === platform) ?? platforms[0] ?? platform ?? UNKNOWN_PLATFORM;
}

const KNOWN = 'Give a postgres:// URL, a DuckDB file, or a CSV export of INFORMATION_SCHEMA.COLUMNS.';

async function readWarehouse(source: string): Promise<Warehouse> {
  if (/^postgres(ql)?:\/\//.test(source)) return (await import('./postgres.ts')).readPostgres(source);
  if (!existsSync(source)) {
    // The input is not quoted when it looks like a connection string, because it may hold a password.
    throw new InputError(
      `${/[:=@]/.test(source) ? 'That is neither a file nor a PostgreSQL URL' : `${source} does not exist`}. ${KNOWN}`,
    );
  }
  if (statSync(source).isDirectory()) throw new InputError(`${source} is a folder. ${KNOWN}`);
  if (isDuckDbFile(source)) return (await import('./duckdb.ts')).readDuckDb(source);
  return (await import('./csv.ts')).readColumnsCsv(source);
}

function isDuckDbFile(path: string): boolean {
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(12)];
  readSync(file, start);
  closeSync(file);
  return start.toString('latin1', 8) === 'DUCK';
}
