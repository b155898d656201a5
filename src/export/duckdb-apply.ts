import { existsSync, rmSync } from 'node:fs';
import type { DuckDBAppender, DuckDBConnection } from '@duckdb/node-api';
import type { RawStorage } from '../core/format/assets.ts';
import type { CrawlSource } from '../core/format/crawl.ts';
import { InputError } from '../core/model/errors.ts';
import { quote } from '../core/model/text.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import type { Dataset } from '../core/resolve/entity.ts';
import { isPartitionField } from '../core/resolve/views/view.ts';
import { openDuckDb } from '../core/store/duckdb.ts';
import { checkSource } from '../sources/crawl/check-source.ts';
import { crawledFiles } from '../sources/crawl/dataset-ids.ts';
import { scanSources } from '../sources/crawl/scan-sources.ts';
import { recentSources } from '../sources/crawl/sources.ts';
import { storedWrappers } from '../sources/crawl/wrapped-fields.ts';
import { duckdb } from './sql/duckdb.ts';
import { existingColumn, existingTable, quoted, relationName, writtenParts } from './sql/names.ts';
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

type Stored = Dataset & { readonly raw: RawStorage };

// Marks the tables that may be replaced, as the file could be someone's real database.
const LOADED_MARK = 'Raw records, loaded by Fieldbook.';

function withRawTable(dataset: Dataset): Stored {
  const own = { table: `raw_${dataset.id.replaceAll('.', '_')}`, column: 'raw_json' };
  // Records that were split by a partition could not be told apart in a shared table.
  if (isPartitionField(dataset.split?.field, dataset)) return { ...dataset, raw: own, split: undefined };
  return { ...dataset, raw: dataset.raw ?? own };
}

/** Fills the datasets' raw tables anew, and returns how many records each dataset got. */
async function loadRecords(
  catalog: Catalog,
  datasets: readonly Stored[],
  connection: DuckDBConnection,
  note: Note,
): Promise<Map<string, number>> {
  const appenders = new Map<string, DuckDBAppender>();
  for (const { raw } of datasets)
    if (!appenders.has(tableKey(raw))) appenders.set(tableKey(raw), await emptyRawTable(raw, connection));

  // Every dataset of an emptied table is loaded again, or a view that an earlier run made would lose its records.
  const appenderOf = new Map(
    catalog.getAll('dataset', [...catalog.views.keys()]).flatMap((dataset) => {
      const appender = appenders.get(tableKey(withRawTable(dataset).raw));
      return appender ? [[dataset.id, appender] as const] : [];
    }),
  );
  const counts = await readRecords(catalog, [...appenderOf.keys()], note, (id, json) => {
    appenderOf.get(id)?.appendVarchar(json.toWellFormed());
    appenderOf.get(id)?.endRow();
  });
  for (const appender of appenders.values()) appender.closeSync();

  const complaints = datasets
    .filter(({ id }) => !counts.has(id))
    .map(
      ({ id }) =>
        `No source has records of ${quote(id)}. List its files under "sources" in catalog.yaml, or crawl them first.`,
    );
  if (complaints.length === datasets.length) throw new InputError(complaints[0]);
  for (const complaint of complaints) note(complaint);
  return counts;
}

/** The declared sources come first. Files crawled by hand supply only the datasets that those do not. */
async function readRecords(
  catalog: Catalog,
  ids: readonly string[],
  note: Note,
  take: (id: string, json: string) => void,
): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  const crawledNames = new Map(crawledFiles(catalog).map(({ id, document }) => [id, document.data.name]));
  async function read(sources: readonly CrawlSource[], wanted: readonly string[]): Promise<void> {
    const idByName = new Map(wanted.map((id) => [crawledNames.get(id) ?? id, id]));
    function onRecord(name: string, _json: string, _line: number, raw: string): void {
      const id = idByName.get(name);
      if (id === undefined) return;
      take(id, raw);
      counts.set(id, (counts.get(id) ?? 0) + 1);
    }
    const options = {
      base: catalog.stored.root,
      threads: 1,
      note,
      onProgress() {},
      onRecord,
      stored: storedWrappers(catalog),
    };
    for (const scanned of await scanSources(sources, options)) checkSource(scanned, note);
  }

  await read(catalog.config.sources ?? [], ids);
  const recent = recentSources(catalog.stored.root);
  const byHand = ids.filter((id) => !counts.has(id) && recent.has(id));
  for (const same of Map.groupBy(byHand, (id) => JSON.stringify(recent.get(id))).values())
    await read([recent.get(same[0] ?? '') as CrawlSource], same);
  return counts;
}

function schemaAndTableOf({ table }: RawStorage): [schema: string, table: string] {
  const [name = '', schema = 'main'] = writtenParts(table, duckdb).reverse();
  return [schema, name];
}

// DuckDB's names are not case-sensitive, even in quotes.
function tableKey(raw: RawStorage): string {
  return JSON.stringify(schemaAndTableOf(raw)).toLowerCase();
}

async function emptyRawTable(raw: RawStorage, connection: DuckDBConnection): Promise<DuckDBAppender> {
  const [schema, table] = schemaAndTableOf(raw);
  const name = existingTable(raw.table, duckdb).join('.');
  const existing = await connection.runAndReadAll(
    'SELECT comment FROM duckdb_tables() WHERE lower(schema_name) = lower($1) AND lower(table_name) = lower($2)',
    [schema, table],
  );
  if (existing.getRows().some(([comment]) => comment !== LOADED_MARK)) {
    throw new InputError(
      `The file already has a table ${name} that Fieldbook did not load, so it is left alone. Use a new file, or run the exported SQL in this one.`,
    );
  }
  await connection.run(`CREATE SCHEMA IF NOT EXISTS ${quoted(schema)}`);
  // As text, because DuckDB's JSON type refuses some of what JSON allows, such as half of a surrogate pair.
  await connection.run(`CREATE OR REPLACE TABLE ${name} (${existingColumn(raw.column, duckdb)} VARCHAR)`);
  await connection.run(`COMMENT ON TABLE ${name} IS '${LOADED_MARK}'`);
  return connection.createAppender(table, schema);
}
