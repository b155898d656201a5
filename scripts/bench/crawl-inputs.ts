import { execFileSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, type Measurement, measureAlternately } from './measure.ts';
import { writeSyntheticEvents } from './synthetic-events.ts';

export interface CrawlInput {
  readonly format: string;
  readonly file: string;
  readonly megabytes: number;
  /** The most that a crawl of it may take, as a ratio to DuckDB's profile. */
  readonly limit: number;
}

// Three copies of the flat table make a CSV file about as large as the JSON Lines.
const TABLES = [
  { format: 'CSV', name: 'flat.csv', copies: 3, shape: 'flat', limit: 1.2 },
  { format: 'Parquet', name: 'flat.parquet', copies: 3, shape: 'flat', limit: 3 },
  { format: 'nested Parquet', name: 'nested.parquet', copies: 1, shape: 'nested', limit: 3 },
];

/** Writes a catalog and the same events in each format into `folder`. */
export function writeCrawlInputs(folder: string, megabytes: number): CrawlInput[] {
  const events = join(folder, 'events.jsonl');
  writeFileSync(join(folder, 'catalog.yaml'), 'format: 1\nsamples: shared\n');
  writeSyntheticEvents(events, megabytes * 1_000_000);
  const tables = TABLES.map(({ format, name, copies, shape, limit }) => {
    const file = join(folder, name);
    execFileSync(process.execPath, [join(import.meta.dirname, 'convert-events.ts'), events, file, `${copies}`, shape]);
    return { format, file, limit, megabytes: Math.round(statSync(file).size / 1_000_000) };
  });
  return [{ format: 'JSON Lines', file: events, megabytes, limit: 0.6 }, ...tables];
}

/** The subject, `user_id`, is left to be detected. */
export function crawlCommand(path: string): string[] {
  return [CLI, 'crawl', path, '--build-field', 'build'];
}

export function measureCrawl(
  { file }: CrawlInput,
  folder: string,
  runs: number,
): [ours: Measurement, duckdb: Measurement] {
  return measureAlternately(crawlCommand(file), [join(import.meta.dirname, 'duckdb-profile.ts'), file], folder, runs);
}
