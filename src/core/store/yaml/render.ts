import type { Scalar } from 'yaml';
import { stringifyYaml } from './stringify.ts';

export type YamlValue =
  string | number | boolean | readonly YamlValue[] | { readonly [key: string]: YamlValue | undefined };

const LONGEST_INLINE_LIST = 80;

/** A value on one line, safe between brackets and braces. */
export function inline(value: YamlValue): string {
  if (isList(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object') return stringifyYaml([value], 0).trim().slice(1, -1).trim();
  const pairs = entriesOf(value).map(([key, item]) => `${inline(key)}: ${inline(item)}`);
  return pairs.length === 0 ? '{}' : `{ ${pairs.join(', ')} }`;
}

/** Text in the quotes that `earlier` had, or in none if it had none and needs none. */
export function quotedLike(earlier: Scalar, text: string): string {
  if (earlier.type === 'QUOTE_DOUBLE') return JSON.stringify(text);
  return earlier.type === 'QUOTE_SINGLE' ? `'${text.replaceAll("'", "''")}'` : afterColon(text, 0).trim();
}

/** What follows the colon of a key that starts at `column`. */
export function afterColon(value: YamlValue, column: number): string {
  const margin = `\n${' '.repeat(column + 2)}`;
  // Text that ends in blank lines is quoted, because a block scalar would also absorb the blank lines after it.
  if (typeof value === 'string' && /(^|\n)\s*\n$/.test(value)) return ` ${inline(value)}`;
  if (typeof value !== 'object') {
    return stringifyYaml({ k: value })
      .slice(2, -1)
      .replace(/\n(?=.)/g, `\n${' '.repeat(column)}`);
  }
  if (fitsOneLine(value)) return ` ${inline(value)}`;
  if (isList(value)) return value.map((item) => `${margin}- ${afterDash(item, column + 4)}`).join('');
  return margin + afterDash(value, column + 2);
}

/** An item of a list, or a whole file, whose text starts at `column`. */
export function afterDash(value: YamlValue, column: number): string {
  if (typeof value !== 'object' || isList(value) || fitsOneLine(value)) return inline(value);
  return entriesOf(value)
    .map(([key, item]) => `${inline(key)}:${afterColon(item, column)}`)
    .join(`\n${' '.repeat(column)}`);
}

function fitsOneLine(value: YamlValue & object): boolean {
  if (!isList(value)) return entriesOf(value).length === 0;
  return value.every((item) => typeof item !== 'object') && inline(value).length <= LONGEST_INLINE_LIST;
}

function isList(value: YamlValue): value is readonly YamlValue[] {
  return Array.isArray(value);
}

function entriesOf(mapping: object): [string, YamlValue][] {
  return Object.entries(mapping).filter(([, value]) => value !== undefined);
}
