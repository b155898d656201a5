import { SqlError } from '../../lib/sql/parse.ts';
import type { Identity } from './identity.ts';
import { quotedIn, referredTo } from './references.ts';

/** What dbt calls the CTE of an ephemeral model, before the model's name. */
export const CTE_PREFIX = '__dbt__cte__';
/** The schema that stands for a `ref` or `source`, before its place among the model's parents. */
export const PARENT_PREFIX = '__dbt__parent__';

const COMMENT = /\{#.*?(?:#\}|$)/gs;
const INCREMENTAL_FILTER = /\{%-?\s*if\s+is_incremental\(\)\s*-?%\}(?:(?!\{%).)*\{%-?\s*endif\s*-?%\}/gs;
const HARMLESS_TAG = /\{%-?\s*(?:(?:end)?snapshot\b[^%{]*|set\s+\w+\s*=(?:(?!%\}|\{%).)*)%\}/gs;
const EXPRESSION = /\{\{-?((?:(?!\{\{).)*?)-?\}\}/gs;

/**
 * SQL for a model that dbt has only parsed, with its lines where they were. Macros are not run: a call is taken as a
 * function of the columns that it names in quotes.
 */
export function withoutTemplates(code: string, parents: readonly Identity[]): string {
  const lineEnds = (text: string): string => text.replace(/[^\n]/g, '');
  const plain = code.replace(COMMENT, lineEnds).replace(INCREMENTAL_FILTER, lineEnds).replace(HARMLESS_TAG, lineEnds);
  if (plain.includes('{%')) throw new SqlError('it has Jinja statements');
  return plain.replace(EXPRESSION, (whole, call: string) => standIn(call.trim(), parents) + lineEnds(whole));
}

function standIn(call: string, parents: readonly Identity[]): string {
  if (/^config\s*\(/.test(call)) return '';
  if (call === 'this' || /^(ref|source)\s*\(/.test(call)) {
    const parent = referredTo(call, parents);
    if (!parent) return `${PARENT_PREFIX}unknown`;
    // The table keeps its name, as columns may be qualified with it.
    const { identifier, alias, name } = parent.node;
    return `${PARENT_PREFIX}${parents.indexOf(parent)}.${(identifier || alias || name).replace(/\W|^\d/g, '_')}`;
  }
  const names = /^(env_)?var\s*\(/.test(call) ? [] : quotedIn(call).filter((text) => /^[a-z_]\w*(\.\w+)?$/i.test(text));
  return `dbt_macro(${names.join(', ')})`;
}
