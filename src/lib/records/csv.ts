import Papa from 'papaparse';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError } from '../../core/model/errors.ts';
import { quote } from '../../core/model/text.ts';
import { isGivenName, isJsonText, personalKindOf } from '../privacy/values.ts';

export interface CsvLayout {
  readonly delimiter: string;
  readonly decimal: DecimalMark;
  /** The name of each column. One with no name is left out while its cells are empty. */
  readonly columns: readonly string[];
  readonly unnamed: readonly number[];
  /** The rows up to and including the header. */
  readonly headerRows: number;
}

// In order of preference: a comma is the likeliest to be part of a value.
const DELIMITERS = ['\t', ';', '|', ','];
const SNIFFED_ROWS = 500;

function parseRows(text: string, delimiter: string, preview = 0): string[][] {
  const { data } = new Papa.Parser({ delimiter, newline: '\n', preview }).parse(text, 0, false) as { data: string[][] };
  return data.map((row) => row.map((cell) => cell.trim()));
}

export function cellsOf(row: string, delimiter: string): string[] {
  return row.trimEnd() === '' ? [] : (parseRows(row.replace(/\r$/, ''), delimiter)[0] ?? []);
}

/** Empty cells past the last column do no harm. */
export function isRagged(cells: readonly string[], columns: readonly string[]): boolean {
  return cells.length < columns.length || cells.slice(columns.length).some(Boolean);
}

function filled(row: readonly string[]): number {
  return row.filter(Boolean).length;
}

/** Detects a CSV file's delimiter, header and decimal mark from its start. Each assumption is reported to `note`. */
export function sniffCsv(head: string, file: string, source: CrawlSource, note: (text: string) => void): CsvLayout {
  const given = source.delimiter === 'tab' ? '\t' : (source.delimiter ?? /^"?sep=(.)"?\r?\n/.exec(head)?.[1]);
  const readings = (given === undefined ? DELIMITERS : [given]).map((delimiter) => {
    const rows = parseRows(head, delimiter, SNIFFED_ROWS);
    const byWidth = Map.groupBy(rows.filter(filled), (row) => row.length);
    const [usual = []] = [...byWidth.values()].sort(
      (a, b) => b.length - a.length || (b[0]?.length ?? 0) - (a[0]?.length ?? 0),
    );
    return {
      delimiter,
      rows,
      usual,
      share: (usual[0]?.length ?? 0) > 1 ? usual.length / rows.filter(filled).length : 0,
    };
  });
  const best = readings.reduce((leader, reading) => (reading.share > leader.share ? reading : leader));
  // With one column, any delimiter would do; a tab leaves commas in its cells alone.
  const { delimiter, rows, usual } = best.share >= 0.5 ? best : (readings[0] ?? best);

  const headerRows = source.headerRow ?? (source.columns ? 0 : findHeader(rows, usual) + 1);
  const header = source.columns ?? rows[headerRows - 1] ?? [];
  const body = rows.slice(headerRows).filter((row) => row.length === usual[0]?.length);
  if (source.headerRow === undefined && !source.columns) {
    checkHeader(header, body, `${file}:${headerRows}`);
    const hasTitle = rows.slice(0, Math.max(0, headerRows - 1)).some(filled);
    if (hasTitle)
      note(
        `${file}: the header is taken to be row ${headerRows}, and the text above it is skipped. Set --header-row if it is not.`,
      );
  }

  const dayFirst = header.find((_, column) => body.some((row) => /^\d\d?[/.]\d\d?[/.]\d{4}\b/.test(row[column] ?? '')));
  if (dayFirst !== undefined)
    note(
      `${file}: ${quote(dayFirst)} has dates that could start with the day or with the month. They are read as text.`,
    );
  return {
    delimiter,
    decimal: source.decimal ?? sniffDecimal(header, body, delimiter, (text) => note(`${file}: ${text}`)),
    columns: uniqueNames(header),
    unnamed: header.flatMap((name, column) => (name === '' ? column : [])),
    headerRows,
  };
}

/** The first row that is wide enough and is no title. A title has text in its first cell and in few others. */
function findHeader(rows: readonly string[][], usual: readonly string[][]): number {
  const fullest = usual.reduce((most, row) => Math.max(most, filled(row)), 0);
  // Some programs end each row of data with a delimiter, and the header without.
  const width = usual.reduce((most, row) => Math.max(most, row.findLastIndex(Boolean) + 1), 0);
  const fits = (row: readonly string[]): boolean =>
    row.length >= width && row.length <= (usual[0]?.length ?? 0) + 1 && !row[0]?.startsWith('sep=');
  return rows.findIndex((row) => fits(row) && (filled(row) > fullest / 2 || (row[0] === '' && row.at(-1) !== '')));
}

// Refuses a header that looks like a row of data. Field names are stored without screening, so a cell of data must
// never become one.
function checkHeader(header: readonly string[], body: readonly string[][], place: string): void {
  const isFigure = (cell: string): boolean => /^-?[\d.,:/ -]+$/.test(cell) && !/^(19|20)\d\d(-\d\d){0,2}$/.test(cell);
  const isValue = (cell: string, column: number): boolean =>
    personalKindOf(cell) !== undefined ||
    isJsonText(cell) ||
    (/^\p{Lu}\p{Ll}{2}/u.test(cell) && isGivenName(cell)) ||
    /^\d{4}-\d\d-\d\d[T ]\d/.test(cell) ||
    (cell !== '' && body.filter((row) => row[column] === cell).length > body.length / 4 + 1);
  if (!header.some(isValue) && header.filter(isFigure).length < Math.max(1, filled(header) / 2)) return;
  throw new InputError(
    `${place}  This row looks like data, where the names of the columns should be. Name them with --columns A,B,C; or if this is the header, pass --header-row with its number.`,
  );
}

function sniffDecimal(
  header: readonly string[],
  body: readonly string[][],
  delimiter: string,
  note: (text: string) => void,
): DecimalMark {
  const votes = { point: 0, comma: 0 };
  let ambiguous: string | undefined;
  for (const row of body) {
    for (const [column, cell] of row.entries()) {
      const [point, comma] = [numberIn(cell, 'point'), numberIn(cell, 'comma')];
      if (point === comma) continue;
      if (point !== undefined && comma !== undefined) ambiguous ??= header[column];
      else votes[point === undefined ? 'comma' : 'point']++;
    }
  }
  if (votes.point !== votes.comma) return votes.point > votes.comma ? 'point' : 'comma';
  const assumed = delimiter === ';' ? 'comma' : 'point';
  if (ambiguous !== undefined)
    note(
      `${quote(ambiguous)} has numbers such as 1,234 or 1.234, which can be read two ways. The decimal mark is taken to be a ${assumed}; set --decimal if it is not.`,
    );
  return assumed;
}

function uniqueNames(header: readonly string[]): string[] {
  const names = new Set<string>();
  for (const [column, written] of header.entries()) {
    const name = written || `column_${column + 1}`;
    let unique = name;
    for (let copy = 2; names.has(unique); copy++) unique = `${name}_${copy}`;
    names.add(unique);
  }
  return [...names];
}

type DecimalMark = 'point' | 'comma';

const NULLS = new Set(['', 'NULL', 'null', '\\N']);
// In a column of numbers these stand for "no value". In a column of text, NA may be a country.
const MARKERS = new Set([
  'NA',
  'N/A',
  'n/a',
  '#N/A',
  'NaN',
  'nan',
  'None',
  '-',
  '#DIV/0!',
  '#VALUE!',
  '#REF!',
  '#NUM!',
  '#NAME?',
]);

// At most two groups unless decimals follow, or 192.168.100.200 would be a number.
const NUMBERS: Record<DecimalMark, RegExp> = {
  point:
    /^(-?)(0|[1-9]\d*|[1-9]\d{0,2}(?:[,'\u00a0\u202f]\d{3}(?:,\d{3})?|(?:[,'\u00a0\u202f]\d{3})+(?=\.)))(?:\.(\d+))?([eE][+-]?\d{1,3})?$/,
  comma:
    /^(-?)(0|[1-9]\d*|[1-9]\d{0,2}(?:[.\u00a0\u202f]\d{3}(?:\.\d{3})?|(?:[. \u00a0\u202f]\d{3})+(?=,)))(?:,(\d+))?([eE][+-]?\d{1,3})?$/,
};

export function isMarker(cell: string): boolean {
  return MARKERS.has(cell);
}

/** A cell as a JSON number, if it is one with this decimal mark. Leading zeros make it a code, and so text. */
function numberIn(cell: string, decimal: DecimalMark): string | undefined {
  const [, sign, whole, fraction, exponent = ''] = NUMBERS[decimal].exec(cell) ?? [];
  // 12E345 is likelier a part of a hash than a number.
  if (whole === undefined || (fraction === undefined && /^[eE]\d/.test(exponent))) return undefined;
  return `${sign}${whole.replace(/\D/g, '')}${fraction === undefined ? '' : `.${fraction}`}${exponent}`;
}

/**
 * Converts a cell to JSON text. `decimal` decides only for cells such as 1,234, which are a number with either mark.
 */
export function cellToJson(cell: string, decimal: DecimalMark, delimiter: string): string {
  if (NULLS.has(cell)) return 'null';
  if (/^(true|false)$/i.test(cell)) return cell.toLowerCase();
  if (!/^-?\d/.test(cell)) return JSON.stringify(cell);
  if (/^\d{4}\/\d\d\/\d\d($| )/.test(cell)) return JSON.stringify(cell.replace('/', '-').replace('/', '-'));
  // In a comma-delimited file, "1,2" is taken as text unless the file is known to use decimal commas.
  const other = decimal === 'comma' ? 'point' : delimiter === ',' ? undefined : 'comma';
  return numberIn(cell, decimal) ?? (other && numberIn(cell, other)) ?? JSON.stringify(cell);
}
