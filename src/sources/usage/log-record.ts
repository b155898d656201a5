import { isDay } from '../../core/model/day.ts';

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
export type LogRecord = ReadonlyMap<string, unknown>;

/** Why a row is not counted. `broken` is a fault of the file; a row that is `skipped` failed, or is no query of its own. */
export type Uncounted = 'broken' | 'skipped';

export const TEXT_COLUMNS = ['query_text', 'statement_text', 'query', 'sql'];

// The first platform that has any of its columns in the row is taken.
const TELLTALES: readonly (readonly [platform: string, ...columns: string[]])[] = [
  ['databricks', 'statement_text'],
  ['snowflake', 'query_text'],
  ['postgres', 'calls', 'queryid'],
  ['bigquery', 'job_id', 'creation_time', 'project_id', 'statement_type'],
];

/** "Query Text" and QUERY_TEXT are one column. */
export function columnKey(name: string): string {
  return name.trim().toLowerCase().replace(/\s+/g, '_');
}

export function queryIn(record: LogRecord): LoggedQuery | Uncounted {
  const cell = (...names: string[]): string | undefined => names.map((name) => textOf(record.get(name))).find(Boolean);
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
    platform: TELLTALES.find(([, ...columns]) => columns.some((name) => record.has(name)))?.[0],
    database: cell('database_name', 'project_id'),
    schema: cell('schema_name'),
    day: day === undefined || isDay(day) ? day : null,
  };
}

function textOf(value: unknown): string | undefined {
  if (typeof value === 'object') return value === null ? undefined : Object.values(value).map(textOf).find(Boolean);
  return value === undefined || /^(null|\\N|)$/i.test(String(value)) ? undefined : String(value);
}

/** A count has no fraction, so 1,234 and 1.234 are both thousands. */
function wholeNumberIn(text: string): number | undefined {
  const digits = /^[1-9]\d{0,2}(?:[,.'\s]\d{3})+$|^\d+$/.exec(text.replace(/[.,]00?$/, ''))?.[0].replace(/\D/g, '');
  return digits !== undefined && Number.isSafeInteger(Number(digits)) ? Number(digits) : undefined;
}
