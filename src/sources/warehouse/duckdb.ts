import { InputError } from '../../core/model/errors.ts';
import { isConfined, refuseIfOutOfBounds } from '../../core/store/confinement.ts';
import { openDuckDb } from '../../core/store/duckdb.ts';
import { type ColumnRow, tablesOf, type Warehouse } from './table.ts';

// A foreign key never leaves its schema in DuckDB.
const COLUMNS = `
WITH relations AS (
  SELECT table_oid AS oid, 'table' AS subtype, comment, NULL AS sql FROM duckdb_tables()
  UNION ALL SELECT view_oid, 'view', comment, sql FROM duckdb_views()
), keys AS (
  SELECT table_oid, constraint_type, referenced_table,
    unnest(constraint_column_names) AS name, unnest(referenced_column_names) AS referenced_column
  FROM duckdb_constraints() WHERE database_name = current_database() AND constraint_type IN ('PRIMARY KEY', 'FOREIGN KEY')
)
SELECT c.database_name AS database, c.schema_name AS schema, c.table_name AS "table", r.subtype,
  r.comment AS "tableComment", r.sql, c.column_name AS "column", c.data_type AS type, c.comment, c.is_nullable AS nullable,
  EXISTS (FROM keys k WHERE k.table_oid = c.table_oid AND k.name = c.column_name AND k.constraint_type = 'PRIMARY KEY') AS "primaryKey",
  (SELECT min([c.schema_name, k.referenced_table, k.referenced_column]) FROM keys k
    WHERE k.table_oid = c.table_oid AND k.name = c.column_name AND k.constraint_type = 'FOREIGN KEY') AS "references"
FROM duckdb_columns() c JOIN relations r ON r.oid = c.table_oid
WHERE c.database_name = current_database() AND NOT c.internal
ORDER BY c.schema_name, c.table_name, c.column_index`;

export async function readDuckDb(path: string): Promise<Warehouse> {
  // DuckDB also reads the log beside the file, and a view can name any other file.
  refuseIfOutOfBounds(`${path}.wal`);
  const settings = { access_mode: 'READ_ONLY', enable_external_access: String(!isConfined()) };
  const database = await openDuckDb(path, settings).catch((error: Error) => {
    throw new InputError(
      `${path} cannot be opened: ${error.message.split('\n')[0]} If a program is writing to it, close that first.`,
    );
  });
  try {
    const connection = await database.connect();
    const rows = (await connection.runAndReadAll(COLUMNS)).getRowObjectsJS() as unknown as ColumnRow[];
    connection.closeSync();
    return { platform: 'duckdb', tables: tablesOf(rows), isWhole: true, notes: [] };
  } finally {
    database.closeSync();
  }
}
