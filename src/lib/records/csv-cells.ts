export type DecimalMark = 'point' | 'comma';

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
export function numberIn(cell: string, decimal: DecimalMark): string | undefined {
  const [, sign, whole, fraction, exponent = ''] = NUMBERS[decimal].exec(cell) ?? [];
  // 12E345 is likelier a part of a hash than a number.
  if (whole === undefined || (fraction === undefined && /^[eE]\d/.test(exponent))) return undefined;
  return `${sign}${whole.replace(/\D/g, '')}${fraction === undefined ? '' : `.${fraction}`}${exponent}`;
}

/** A cell as JSON text. `decimal` settles only those, such as 1,234, that are a number either way. */
export function cellToJson(cell: string, decimal: DecimalMark, delimiter: string): string {
  if (NULLS.has(cell)) return 'null';
  if (/^(true|false)$/i.test(cell)) return cell.toLowerCase();
  if (!/^-?\d/.test(cell)) return JSON.stringify(cell);
  if (/^\d{4}\/\d\d\/\d\d($| )/.test(cell)) return JSON.stringify(cell.replace('/', '-').replace('/', '-'));
  // Between commas, "1,2" is a list unless the file is known to have decimal commas.
  const other = decimal === 'comma' ? 'point' : delimiter === ',' ? undefined : 'comma';
  return numberIn(cell, decimal) ?? (other && numberIn(cell, other)) ?? JSON.stringify(cell);
}
