import type { CrawlSource } from '../../core/format/crawl.ts';
import { InputError } from '../../core/model/errors.ts';
import { quote } from '../../core/model/text.ts';
import { isGivenName, isJsonText, personalKindOf } from '../privacy/values.ts';
import { CellSplitter, type CsvDialect } from './csv-cells.ts';

export interface CsvLayout extends CsvDialect {
  /** Whether quotes are taken to be doubled only because the first rows showed nothing else. */
  readonly isEscapeAssumed: boolean;
  readonly decimal: DecimalMark;
  /** The name of each column. One with no name is left out while its cells are empty. */
  readonly columns: readonly string[];
  readonly unnamed: readonly number[];
  /** The rows up to and including the header. */
  readonly headerRows: number;
}

// Hive's delimiter. Its files have no header and no quoting.
const CTRL_A = '\u0001';
// In order of preference: a comma is the likeliest to be part of a value.
const DELIMITERS = ['\t', CTRL_A, ';', '|', ','];
const NAMED_DELIMITERS: Readonly<Record<string, string>> = { tab: '\t', 'ctrl-a': CTRL_A };
const SNIFFED_ROWS = 500;

/** The first rows of a file in one dialect. */
interface Reading {
  readonly dialect: CsvDialect;
  readonly rows: string[][];
  /** The rows of the most common width. */
  readonly usual: string[][];
  /** Their share of all rows, or 0 if they have one cell. */
  readonly share: number;
  readonly strayQuotes: number;
}

function readAs(head: Buffer, dialect: CsvDialect): Reading {
  const splitter = new CellSplitter(dialect);
  const rows: string[][] = [];
  let strayQuotes = 0;
  for (let start = 0; start < head.length && rows.length < SNIFFED_ROWS; ) {
    const end = splitter.endOfRow(head, start);
    rows.push(splitter.cellsOf(head.toString('utf8', start, end)));
    strayQuotes += splitter.strayQuotes;
    start = end + 1;
  }
  const byWidth = Map.groupBy(rows.filter(filled), (row) => row.length);
  const [usual = []] = [...byWidth.values()].sort(
    (a, b) => b.length - a.length || (b[0]?.length ?? 0) - (a[0]?.length ?? 0),
  );
  const share = (usual[0]?.length ?? 0) > 1 ? usual.length / rows.filter(filled).length : 0;
  return { dialect, rows, usual, share, strayQuotes };
}

/** Reads the head with the quoting that leaves the fewest quotes unexplained, or else the most rows alike. */
function readWith(head: Buffer, delimiter: string, given: CrawlSource['escape']): Reading {
  const usual = given ?? (delimiter === CTRL_A ? 'none' : 'quote');
  const escapes: CsvDialect['escape'][] =
    !given && usual === 'quote' && head.includes('\\"') ? [usual, 'backslash'] : [usual];
  const spacings = delimiter !== ' ' && head.includes(`${delimiter} `) ? [true, false] : [false];
  return escapes
    .flatMap((escaping) => spacings.map((skipsSpaces) => readAs(head, { delimiter, escape: escaping, skipsSpaces })))
    .reduce((best, next) => ((next.strayQuotes - best.strayQuotes || best.share - next.share) < 0 ? next : best));
}

function filled(row: readonly string[]): number {
  return row.filter(Boolean).length;
}

/** Detects a CSV file's dialect, header and decimal mark from its start. Each assumption is reported to `note`. */
export function sniffCsv(head: string, file: string, source: CrawlSource, note: (text: string) => void): CsvLayout {
  const given = NAMED_DELIMITERS[source.delimiter ?? ''] ?? source.delimiter ?? /^"?sep=(.)"?\r?\n/.exec(head)?.[1];
  const candidates = given === undefined ? DELIMITERS.filter((one) => one === '\t' || head.includes(one)) : [given];
  const bytes = Buffer.from(head);
  const readings = candidates.map((one) => readWith(bytes, one, source.escape));
  const best = readings.reduce((leader, reading) => (reading.share > leader.share ? reading : leader));
  // With one column, any delimiter would do; a tab leaves commas in its cells alone.
  const { dialect, rows, usual } = best.share >= 0.5 ? best : (readings[0] ?? best);
  const { delimiter } = dialect;
  if (dialect.escape === 'backslash' && !source.escape)
    note(`${file}: \\" is taken to stand for a quote, as Spark writes it. Pass --escape quote if it does not.`);

  const isHeaderless = delimiter === CTRL_A && source.headerRow === undefined && !source.columns;
  if (isHeaderless)
    note(
      `${file}: Hive's text files have no header, so the columns are numbered. Name them with --columns A,B,C; or if it has one, pass --header-row 1.`,
    );
  const columns = isHeaderless ? (usual[0] ?? []).map((_, column) => `column_${column + 1}`) : source.columns;
  const headerRows = source.headerRow ?? (columns ? 0 : findHeader(rows, usual) + 1);
  const header = columns ?? rows[headerRows - 1] ?? [];
  const body = rows.slice(headerRows).filter((row) => row.length === usual[0]?.length);
  if (source.headerRow === undefined && !columns) {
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
    ...dialect,
    isEscapeAssumed: dialect.escape === 'quote' && !source.escape,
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
    /^(\d{4}-\d\d-\d\d[T ]\d|\\N$)/.test(cell) ||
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

export const NULLS = new Set(['', 'NULL', 'null', '\\N']);
// In a column of numbers these stand for "no value", or for none that JSON could hold. In a column of text, NA may be a country.
export const MARKERS = new Set([
  'NA',
  'N/A',
  'n/a',
  '#N/A',
  'NaN',
  'nan',
  ...['inf', 'Inf', 'INF', 'Infinity', 'infinity'].flatMap((word) => [word, `-${word}`, `+${word}`]),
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
export function numberIn(cell: string, decimal: DecimalMark): string | undefined {
  const [, sign, whole, fraction, exponent = ''] = NUMBERS[decimal].exec(cell) ?? [];
  // 12E345 is likelier a part of a hash than a number.
  if (whole === undefined || (fraction === undefined && /^[eE]\d/.test(exponent))) return undefined;
  return `${sign}${whole.replace(/\D/g, '')}${fraction === undefined ? '' : `.${fraction}`}${exponent}`;
}
