import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../../core/model/errors.ts';
import type { Warehouse } from './table.ts';

const KNOWN = 'Give a postgres:// URL, a DuckDB file, or a CSV export of INFORMATION_SCHEMA.COLUMNS.';

export async function readWarehouse(source: string): Promise<Warehouse> {
  if (/^postgres(ql)?:\/\//.test(source)) return (await import('./postgres.ts')).readPostgres(source);
  if (!existsSync(source)) {
    // A connection string of any other sort may hold a password too.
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
