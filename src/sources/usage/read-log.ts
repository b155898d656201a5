import { isUtf8 } from 'node:buffer';
import { isDay } from '../../core/model/day.ts';
import { InputError } from '../../core/model/errors.ts';
import { listOf } from '../../core/model/text.ts';
import { type Block, WINDOWS_1252 } from '../../lib/records/block.ts';
import { CellSplitter, isRagged } from '../../lib/records/csv-cells.ts';
import type { InputFile } from '../../lib/records/find-files.ts';
import { parquetRecords } from '../../lib/records/parquet-scanner.ts';
import { newBlockBuffer, readBlocks } from '../../lib/records/read-blocks.ts';
import { planSource } from '../crawl/plan.ts';

/** What matters in one row of a query log. Who ran it is never read. */
export interface LoggedQuery {
  readonly text: string;
  /** How often it ran. */
  readonly calls: number;
  /** The platform whose log has these columns. */
  readonly platform: string | undefined;
  /** Where its unqualified names were looked up. */
  readonly database: string | undefined;
  readonly schema: string | undefined;
  /** Null when its time does not start with the year, and so could be read in two ways. */
  readonly day: string | null | undefined;
}

/** A row, by the lower-case names of its columns. */
type LogRecord = ReadonlyMap<string, unknown>;

/**
 * Why a row is not counted: `broken` when it is malformed, `skipped` when its query failed, is empty or is a script.
 */
export type Uncounted = 'broken' | 'skipped';

interface LogSink {
  onRow(row: LoggedQuery | Uncounted, line: number): void;
  onRead(bytes: number): void;
}

const MOST_ROWS_BEFORE_A_QUERY = 10_000;

/** Streams the rows of a query log. No message quotes the file, as any part of it may be a query or a name. */
export async function readLog(file: InputFile, sink: LogSink): Promise<void> {
  let header: string[] | undefined;
  let [rows, isLog] = [0, false];

  /** The header is the first row that names a column of queries, whatever stands above it. */
  function csvRecord(cells: readonly string[]): LogRecord | 'broken' | undefined {
    if (!header) {
      const names = cells.map(columnKey);
      if (names.some((name) => TEXT_COLUMNS.includes(name))) header = names.slice(0, names.findLastIndex(Boolean) + 1);
      isLog = header !== undefined;
      return undefined;
    }
    if (!cells.some(Boolean)) return undefined;
    if (isRagged(cells, header)) return 'broken';
    return new Map(header.map((name, column) => [name, cells[column]]));
  }

  function add(record: LogRecord | 'broken' | undefined, line: number): void {
    isLog ||= typeof record === 'object' && TEXT_COLUMNS.some((name) => record.has(name));
    if (!isLog && ++rows > MOST_ROWS_BEFORE_A_QUERY) throw notALog(file);
    if (record) sink.onRow(record === 'broken' ? record : queryIn(record), line);
  }

  function accept({ bytes, spans, csv, parquet }: Block): void {
    for (const [json, row] of parquet ? parquetRecords(bytes, parquet) : []) add(jsonRecord(json), row);
    const splitter = csv && new CellSplitter(csv);
    for (let span = 0; span < spans.length; span += 3) {
      const [start = 0, end = 0, line = 0] = spans.slice(span, span + 3);
      const text = decode(bytes.subarray(start, Math.max(start, end)));
      add(end < 0 ? 'broken' : splitter ? csvRecord(splitter.cellsOf(text)) : jsonRecord(text), line);
    }
  }

  // With no columns and no wrapper to guess, the crawler's reader only decodes, and cuts the file into rows.
  const plan = planSource({ path: file.path, columns: [], records: '.' }, 0, []);
  await readBlocks(file, plan, { accept, buffer: newBlockBuffer, onRead: sink.onRead, note: () => {} });
  if (!isLog) throw notALog(file);
}

function decode(bytes: Uint8Array): string {
  return isUtf8(bytes)
    ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()
    : WINDOWS_1252.decode(bytes);
}

function jsonRecord(text: string): LogRecord | 'broken' | undefined {
  const json = text.trim().replace(/,$/, '');
  if (json === '') return undefined;
  try {
    const entries = Object.entries(JSON.parse(json) as object);
    return json.startsWith('{') ? new Map(entries.map(([name, value]) => [columnKey(name), value])) : 'broken';
  } catch {
    return 'broken';
  }
}

function notALog({ name }: InputFile): InputError {
  return new InputError(
    `${name} has no column of queries, so nothing was written. Give CSV with a header, or JSON Lines, that has one called ${listOf(TEXT_COLUMNS, 'or')}.`,
  );
}

const TEXT_COLUMNS = ['query_text', 'statement_text', 'query', 'sql'];

// The first platform that has any of its columns in the row is taken.
const PLATFORM_COLUMNS: readonly (readonly [platform: string, ...columns: string[]])[] = [
  ['databricks', 'statement_text'],
  ['snowflake', 'query_text'],
  ['postgres', 'calls', 'queryid'],
  ['bigquery', 'job_id', 'creation_time', 'project_id', 'statement_type'],
];

/** "Query Text" and QUERY_TEXT are one column. */
function columnKey(name: string): string {
  return name.trim().toLowerCase().replace(/\s+/g, '_');
}

function queryIn(record: LogRecord): LoggedQuery | Uncounted {
  const cell = (...names: string[]): string | undefined =>
    names.map((name) => cellText(record.get(name))).find(Boolean);
  const hasFailed =
    /^(fail|incident|cancel)/i.test(cell('execution_status') ?? '') ||
    cell('error_result', 'error_result.reason') !== undefined;
  const text = cell(...TEXT_COLUMNS);
  // BigQuery logs a script, and then each of its statements again.
  if (text === undefined || hasFailed || cell('statement_type') === 'SCRIPT') return 'skipped';
  const calls = wholeNumberIn(cell('calls') ?? '1');
  if (calls === undefined) return 'broken';
  const day = cell('start_time', 'creation_time')?.slice(0, 10).replaceAll('/', '-');
  return {
    text,
    calls,
    platform: PLATFORM_COLUMNS.find(([, ...columns]) => columns.some((name) => record.has(name)))?.[0],
    database: cell('database_name', 'project_id'),
    schema: cell('schema_name'),
    day: day === undefined || isDay(day) ? day : null,
  };
}

function cellText(value: unknown): string | undefined {
  if (typeof value === 'object') return value === null ? undefined : Object.values(value).map(cellText).find(Boolean);
  return value === undefined || /^(null|\\N|)$/i.test(String(value)) ? undefined : String(value);
}

/** A count has no fraction, so 1,234 and 1.234 are both thousands. */
function wholeNumberIn(text: string): number | undefined {
  const digits = /^[1-9]\d{0,2}(?:[,.'\s]\d{3})+$|^\d+$/.exec(text.replace(/[.,]00?$/, ''))?.[0].replace(/\D/g, '');
  return digits !== undefined && Number.isSafeInteger(Number(digits)) ? Number(digits) : undefined;
}
