// The baseline: DuckDB reads every record to find the schema, then takes min, max, count and distinct of each column.
import { availableParallelism } from 'node:os';
import { openDuckDb } from '../../src/core/store/duckdb.ts';

const connection = await (await openDuckDb()).connect();
await connection.run(`SET threads = ${availableParallelism()}`);
const figures = ['min', 'max', 'count', 'approx_count_distinct'].map((figure) => `${figure}(COLUMNS(*))`);
await connection.runAndReadAll(`SELECT ${figures.join(', ')} FROM read_json($1, sample_size = -1)`, [
  process.argv[2] ?? '',
]);
