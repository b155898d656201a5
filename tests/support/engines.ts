import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { writeFileAtomically } from '../../src/core/store/atomic.ts';
import { openDuckDb } from '../../src/core/store/duckdb.ts';

const plain = (value) => (typeof value === 'bigint' ? Number(value) : value);

/** Making a cluster takes twice as long as starting one, so the first of a run is kept for the others to copy. */
export async function emptyPostgres() {
  const dump = join(process.env.FIELDBOOK_TEST_SCRATCH, 'postgres.tar');
  if (existsSync(dump)) return PGlite.create({ loadDataDir: new Blob([readFileSync(dump)]) });
  const database = await PGlite.create();
  writeFileAtomically(dump, await (await database.dumpDataDir('none')).bytes());
  return database;
}

/** Real engines, each in a zone far from UTC. Rows come back as JSON, with times as `2026-01-02 03:04:05`. */
export const ENGINES = {
  async duckdb() {
    const connection = await (await openDuckDb(':memory:')).connect();
    await connection.run("SET TimeZone = 'Asia/Kolkata'");
    const rows = async (sql, values) =>
      (await connection.runAndReadAll(sql, values)).getRowsJS().map((row) => row.map(plain));
    return {
      run: (sql) => connection.run(sql),
      rows,
      jsonType: 'JSON',
      toJson: 'to_json(whole_row)::VARCHAR',
      comments: async () =>
        (await rows('SELECT comment FROM duckdb_columns() UNION SELECT comment FROM duckdb_views()')).flat(),
    };
  },
  async postgres() {
    const database = await emptyPostgres();
    await database.exec("SET TIME ZONE 'Asia/Kolkata'");
    const rows = async (sql, values) => (await database.query(sql, values, { rowMode: 'array' })).rows;
    return {
      run: (sql) => database.exec(sql),
      rows,
      jsonType: 'jsonb',
      toJson: 'to_json(whole_row)::text',
      comments: async () => (await rows('SELECT description FROM pg_description WHERE objoid > 16383')).flat(),
    };
  },
};

export async function loadRaw(engine, records, table = 'raw', column = 'j') {
  await engine.run(`DROP TABLE IF EXISTS ${table} CASCADE; CREATE TABLE ${table} (${column} ${engine.jsonType})`);
  const texts = records.map((record) => (typeof record === 'string' ? record : JSON.stringify(record)));
  await engine.rows(
    `INSERT INTO ${table} VALUES ${texts.map((_, index) => `($${index + 1}::text::${engine.jsonType})`)}`,
    texts,
  );
}

export async function readAll(engine, relation) {
  const rows = await engine.rows(`SELECT ${engine.toJson} FROM ${relation} AS whole_row`);
  return rows.map(([json]) => JSON.parse(json.replace(/(\d{4}-\d\d-\d\d)T(?=\d\d:)/g, '$1 ')));
}

/** Runs SQL in a file and closes it, so that a command can open it next. */
export async function inDuckDbFile(path, sql) {
  const instance = await openDuckDb(path);
  const connection = await instance.connect();
  const rows = (await connection.runAndReadAll(sql)).getRowsJson();
  connection.closeSync();
  instance.closeSync();
  return rows;
}
