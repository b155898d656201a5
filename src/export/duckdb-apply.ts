import { existsSync, rmSync } from 'node:fs';
import { InputError } from '../core/model/errors.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import { openDuckDb } from '../core/store/duckdb.ts';
import { loadRecords, withRawTable } from './load-records.ts';
import { duckdb } from './sql/duckdb.ts';
import { relationName } from './sql/names.ts';
import { checkNames, createStatements } from './sql/statements.ts';
import type { Exposed, Note } from './target.ts';

interface Applied {
  readonly view: string;
  readonly records: number;
}

/** Loads the datasets' records into a DuckDB file and makes their views and aggregates, all in one transaction. */
export async function applyToDuckDb(
  catalog: Catalog,
  selected: readonly Exposed[],
  file: string,
  note: Note,
): Promise<Applied[]> {
  const datasets = selected.map(({ dataset, view }) => ({ dataset: withRawTable(dataset), view }));
  checkNames(datasets, duckdb);
  const isNew = !existsSync(file);
  const instance = await openDuckDb(file).catch((error: Error) => refuse(file, error));
  const connection = await instance.connect();
  let isDone = false;
  try {
    await connection.run('BEGIN');
    const counts = await loadRecords(
      catalog,
      datasets.map(({ dataset }) => dataset),
      connection,
      note,
    );
    const loaded = datasets.filter(({ dataset }) => counts.has(dataset.id));
    for (const statement of loaded.flatMap((exposed) => createStatements(exposed, duckdb)))
      await connection.run(statement);
    await connection.run('COMMIT');
    isDone = true;
    return loaded.map(({ dataset }) => ({
      view: relationName(dataset, duckdb).join('.'),
      records: counts.get(dataset.id) ?? 0,
    }));
  } catch (error) {
    throw /^\w[\w ]* Error: /.test((error as Error).message) ? refuse(file, error as Error) : error;
  } finally {
    connection.closeSync();
    instance.closeSync();
    if (isNew && !isDone) rmSync(file, { force: true });
  }
}

function refuse(file: string, error: Error): never {
  throw new InputError(`DuckDB left ${file} as it was: ${error.message.split('\n')[0]}`);
}
