import Papa from 'papaparse';
import { InputError } from '../../core/model/errors.ts';
import { compareText, quote } from '../../core/model/text.ts';
import { readImported } from '../../core/store/read-file.ts';
import type { SourceText } from '../../core/store/source.ts';
import { type ColumnRow, tablesOf, type Warehouse } from './table.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_WITHIN_ROWS = 20;
const NULL = /^(|null|\\N|\[null\]|<null>)$/i;
const SYSTEM_SCHEMA = /^(information_schema|pg_catalog|pg_toast|performance_schema|mysql|sys)$/i;

/** A column that only one warehouse's view has. The first match wins, as some imitate others. */
const PLATFORM_BY_COLUMN: Readonly<Record<string, string>> = {
  is_partitioning_column: 'bigquery',
  full_data_type: 'databricks',
  schema_evolution_record: 'snowflake',
  identity_ordered: 'snowflake',
  column_key: 'mysql',
};

interface Row {
  readonly cells: readonly string[];
  readonly offset: number;
}

/** An export of INFORMATION_SCHEMA.COLUMNS. */
export function readColumnsCsv(path: string): Warehouse {
  const { source, note } = readImported(path);
  const [header, ...body] = rowsFromHeader(source);
  const names = (header as Row).cells.map(normalName);
  const width = names.findLastIndex(Boolean) + 1;
  const rows = body.flatMap(({ cells, offset }) => {
    const refuse = (problem: string): never => {
      throw new InputError(
        `${path}:${source.locate(offset).line}  ${problem} Export the view again, with quotes around text.`,
      );
    };
    // psql ends its output with a count.
    if (/^\(\d+ rows?\)$/.test(cells.join('')) || cells.every((text, index) => normalName(text) === names[index]))
      return [];
    if (cells.slice(width).some(Boolean)) refuse(`This row has more cells than the header's ${width}.`);
    const cell = (...wanted: string[]): string | undefined =>
      wanted.map((name) => cells[names.indexOf(name)]).find((text) => text !== undefined && !NULL.test(text));
    const [table, column] = [cells[names.indexOf('table_name')], cells[names.indexOf('column_name')]];
    if (!table || !column) return refuse(`This row has no ${table ? 'COLUMN_NAME' : 'TABLE_NAME'}.`);
    // Snowflake's ACCOUNT_USAGE view keeps dropped columns.
    if (SYSTEM_SCHEMA.test(cell('table_schema') ?? '') || cell('deleted')) return [];
    return { position: Number.parseInt(cell('ordinal_position') ?? '', 10) || 0, row: rowOf(table, column, cell) };
  });
  rows.sort((a, b) => a.position - b.position);
  const tables = tablesOf(rows.map(({ row }) => row)).sort((a, b) => compareText(a.name, b.name));
  return { platform: platformOf(names), tables, isWhole: false, notes: note ? [note] : [] };
}

function normalName(cell: string): string {
  return cell.trim().toLowerCase().replace(/\s+/g, '_');
}

function rowsFromHeader(source: SourceText): Row[] {
  const { text, file } = source;
  const isHeader = (cells: readonly string[]): boolean =>
    ['table_name', 'column_name'].every((name) => cells.map(normalName).includes(name));
  const delimiter = DELIMITERS.find((delimiter) =>
    Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: HEADER_WITHIN_ROWS }).data.some(isHeader),
  );
  if (delimiter === undefined) {
    throw new InputError(
      `${file}:1  No row has the headings TABLE_NAME and COLUMN_NAME. Give a CSV export of INFORMATION_SCHEMA.COLUMNS, a DuckDB file or a postgres:// URL.`,
    );
  }
  const rows: Row[] = [];
  let offset = 0;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    step({ data, errors, meta }) {
      if (errors.some(({ code }) => code === 'MissingQuotes')) {
        throw new InputError(
          `${file}:${source.locate(offset).line}  A quote in ${quote(text.slice(offset, offset + 60))} is never closed. Export the view again.`,
        );
      }
      const cells = data.map((cell) => cell.trim());
      if (cells.some(Boolean) && (rows.length > 0 || isHeader(cells))) rows.push({ cells, offset });
      offset = meta.cursor;
    },
  });
  return rows;
}

function rowOf(table: string, column: string, cell: (...names: string[]) => string | undefined): ColumnRow {
  const database = cell('table_catalog', 'database_name');
  const nullable = cell('is_nullable');
  return {
    // MySQL has no catalogs, and says so with "def".
    database: database === 'def' ? undefined : database,
    schema: cell('table_schema', 'schema_name'),
    table,
    subtype: cell('table_type')?.toLowerCase().replaceAll('_', ' ').replace('base table', 'table'),
    tableComment: cell('table_comment'),
    column,
    type: cell('full_data_type', 'column_type') ?? withScale(cell),
    comment: cell('comment', 'column_comment', 'description', 'remarks'),
    nullable: nullable === undefined ? undefined : /^(y|yes|t|true|1)$/i.test(nullable),
    primaryKey: cell('column_key') === 'PRI',
  };
}

/** The scale is what tells an integer from a fraction in a NUMBER. */
function withScale(cell: (name: string) => string | undefined): string | undefined {
  const type = cell('data_type');
  const digits = ['numeric_precision', 'numeric_scale'].map((name) => Number.parseInt(cell(name) ?? '', 10));
  return /^(number|numeric|decimal)$/i.test(type ?? '') && digits.every(Number.isInteger)
    ? `${type}(${digits.join(',')})`
    : type;
}

function platformOf(names: readonly string[]): string | undefined {
  const distinctive = Object.keys(PLATFORM_BY_COLUMN).find((name) => names.includes(name));
  if (distinctive) return PLATFORM_BY_COLUMN[distinctive];
  if (!names.includes('udt_name')) return undefined;
  return names.includes('comment') ? 'snowflake' : names.includes('column_comment') ? 'duckdb' : 'postgres';
}
