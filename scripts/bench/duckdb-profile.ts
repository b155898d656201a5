// The baseline: DuckDB reads every record to find the schema, then takes min, max, count and distinct of each column.
import { availableParallelism } from 'node:os';
import { openDuckDb } from '../../src/core/store/duckdb.ts';

const connection = await (await openDuckDb()).connect();
await connection.run(`SET threads = ${availableParallelism()}`);
const figures = ['min', 'max', 'count', 'approx_count_distinct'].map((figure) => `${figure}(COLUMNS(*))`);
const file = process.argv[2] ?? '';
const reader = file.endsWith('.parquet')
  ? 'read_parquet($1)'
  : `read_${file.endsWith('.csv') ? 'csv' : 'json'}($1, sample_size = -1)`;
await connection.runAndReadAll(`SELECT ${figures.join(', ')} FROM ${reader}`, [file]);
