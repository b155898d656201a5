// Turns the code of a model that dbt has only parsed into SQL that can be traced. No macro is run, and lines stay where
// they were.
import { UNTRACED_CALL } from '../../lib/sql/lineage.ts';
import { SqlError } from '../../lib/sql/parse.ts';
import type { SqlTable } from '../../lib/sql/tables.ts';

export interface TemplateContext {
  /** The table that `this`, or the first `ref` or `source` in a text, stands for, and a name for it in SQL. */
  tableIn(text: string): { readonly name: string; readonly table: SqlTable | undefined };
  quote(identifier: string): string;
}

const COMMENT = /\{#.*?(?:#\}|$)/gs;
const HARMLESS_TAG = /\{%-?\s*(?:(?:end)?snapshot\b[^%{]*|set\s+\w+\s*=(?:(?!%\}|\{%).)*)%\}/gs;
const IF_BLOCK =
  /(\{%-?\s*if\b(?:(?!%\}).)*%\})((?:(?!\{%).)*)(?:\{%-?\s*else\s*-?%\}((?:(?!\{%).)*))?\{%-?\s*endif\s*-?%\}/gs;
const EXPRESSION = /\{\{-?((?:(?!\{\{).)*?)-?\}\}(?=(\w)?)/gs;
const STRING = /'([^']*)'|"([^"]*)"/g;

/** Macros whose arguments are SQL, and whose value is made from those arguments alone. */
const PLAIN_FUNCTION =
  /^(dbt\.(date_trunc|dateadd|datediff|last_day|split_part|concat|hash|length|replace|right|position|current_timestamp)|dbt_utils\.((generate_)?surrogate_key|safe_(add|divide|subtract)))\s*\(/;
const DATE_PART = /^(year|quarter|month|week|day|hour|minute|second|millisecond)$/i;

/**
 * The SQL that the code may compile to. With `{% if %}` there are two texts: one without the conditional parts, and one
 * with them. Throws a `SqlError` for any other logic.
 */
export function sqlVariantsOf(code: string, context: TemplateContext): string[] {
  const plain = code.replace(COMMENT, lineEnds).replace(HARMLESS_TAG, lineEnds);
  const variants = new Set([
    plain.replace(IF_BLOCK, (_, tag: string, then: string, otherwise = '') => lineEnds(tag + then) + otherwise),
    plain.replace(
      IF_BLOCK,
      (_, tag: string, then: string, otherwise = '') => lineEnds(tag) + then + lineEnds(otherwise),
    ),
  ]);
  return Array.from(variants, (variant) => {
    if (variant.includes('{%')) throw new SqlError('it has Jinja statements');
    return variant.replace(EXPRESSION, (whole, call: string, nextLetter?: string) => {
      const sql = standIn(call.trim(), context);
      // In `{{ method }}_amount` the rest must not pass for a name. The bracket stops the parser, except in a string.
      return (sql && ` ${sql}${nextLetter ? ')' : ''}`) + lineEnds(whole);
    });
  });
}

function lineEnds(text: string): string {
  return text.replace(/[^\n]/g, '');
}

function standIn(call: string, context: TemplateContext): string {
  if (/^config\s*\(/.test(call)) return '';
  if (call === 'this' || /^(ref|source)\s*\(/.test(call)) return context.tableIn(call).name;
  if (/^(dbt(_utils)?\.)?type_\w+\s*\(\s*\)$/.test(call)) return 'varchar';
  const groups = /^dbt_utils\.group_by\s*\(\s*(?:n\s*=\s*)?(\d{1,3})\s*\)$/.exec(call)?.[1];
  if (groups) return `group by ${Array.from({ length: Number(groups) }, (_, index) => index + 1).join(', ')}`;
  const starred = /^dbt_utils\.star\s*\(/.test(call) ? starColumns(call, context) : undefined;
  if (starred) return starred;

  const strings = /^(env_)?var\s*\(/.test(call) ? [] : stringsIn(call);
  if (PLAIN_FUNCTION.test(call) && hasOnlyLiterals(call.replace(PLAIN_FUNCTION, ''))) {
    const values = /^dbt\.(date|last_day)/.test(call) ? strings.filter((text) => !DATE_PART.test(text)) : strings;
    return `dbt_macro(${values.join(', ').replaceAll('\n', ' ')})`;
  }
  const names = strings.flatMap((text) => text.match(/[a-z_]\w*(\.[a-z_]\w*)?/gi) ?? []);
  return `${UNTRACED_CALL}(${names.map((name) => name.split('.').map(context.quote).join('.')).join(', ')})`;
}

/** What `dbt_utils.star` gives, where its arguments are written out. */
function starColumns(call: string, context: TemplateContext): string | undefined {
  const [, rest] = /\(\s*(?:from\s*=\s*)?(?:ref|source)\s*\([^()]*\)((?:\s*,\s*\w+\s*=[^=]*?)*)\)$/.exec(call) ?? [];
  const { table } = context.tableIn(call);
  if (!table || rest === undefined || !hasOnlyLiterals(rest)) return undefined;
  const argument = (name: string): string[] =>
    stringsIn(new RegExp(`\\b${name}\\s*=\\s*(\\[[^\\]]*\\]|'[^']*'|"[^"]*")`).exec(rest)?.[1] ?? '');
  const except = argument('except').map((name) => name.toLowerCase());
  const [[alias], [prefix = ''], [suffix = '']] = [argument('relation_alias'), argument('prefix'), argument('suffix')];
  const columns = table.columns
    .filter(({ name }) => !except.includes(name.toLowerCase()))
    .map(({ name }) => `${alias ? `${alias}.` : ''}${context.quote(name)} as ${context.quote(prefix + name + suffix)}`);
  return [...columns, ...(table.isComplete ? [] : [`${UNTRACED_CALL}()`])].join(', ');
}

function stringsIn(text: string): string[] {
  return Array.from(text.matchAll(STRING), ([, single, double]) => single ?? double ?? '');
}

/** Whether a list of arguments has no variable, call or operator. */
function hasOnlyLiterals(list: string): boolean {
  return /^[\s,[\]\d-]*\)?$/.test(list.replace(STRING, '').replace(/\w+\s*=|\b(true|false)\b/gi, ''));
}
