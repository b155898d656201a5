import type { Expression, Node } from './parse.ts';
import { computedFrom, NULL, OPAQUE, partOf, type Value } from './relation.ts';
import { type Binding, type Reading, SqlScope } from './scope.ts';

const QUERIES = ['select', 'union', 'intersect', 'except', 'subquery'];
// The nodes that `evaluate` knows. Any other is computed from whatever it holds.
const KNOWN = new Set([...QUERIES, 'column', 'dot', 'star', 'lambda', 'exists', 'subscript', 'j_s_o_n_extract']);
// The day of a time, or whether a number is zero, does not mean what the original did.
const LOSSY_TYPES = /^(date|time|bool|boolean)$/i;

export function isQuery(expression: Expression): boolean {
  return QUERIES.some((key) => key in expression);
}

/** What an expression is made from. */
export function evaluate(expression: Expression, scope: SqlScope, reading: Reading): Value {
  return bind(expression, scope, reading).value;
}

/** The values of all the expressions inside any part of a syntax tree. */
export function valuesWithin(node: unknown, scope: SqlScope, reading: Reading, found: Value[] = []): Value[] {
  if (typeof node !== 'object' || node === null) return found;
  const keys = Object.keys(node);
  if (keys.length === 1 && KNOWN.has(keys[0] ?? '')) found.push(evaluate(node as Expression, scope, reading));
  else for (const child of Object.values(node)) valuesWithin(child, scope, reading, found);
  return found;
}

/** Reads a condition, and reports the equalities that every row must meet. */
export function readCondition(condition: Expression | null | undefined, scope: SqlScope, reading: Reading): void {
  if (!condition) return;
  if ('paren' in condition) readCondition(condition.paren.this, scope, reading);
  else if ('and' in condition) {
    for (const side of [condition.and.left, condition.and.right]) readCondition(side, scope, reading);
  } else if ('eq' in condition) {
    const [left, right] = [bind(condition.eq.left, scope, reading), bind(condition.eq.right, scope, reading)];
    reading.onEquality?.(left, right);
  } else valuesWithin(condition, scope, reading);
}

/** The name that an output gets. */
export function nameOf(expression: Expression): string | undefined {
  if ('alias' in expression) return expression.alias.alias.name;
  if ('column' in expression) return expression.column.name.name;
  if ('dot' in expression) return expression.dot.field.name;
  const inner = wrappedIn(expression) ?? castIn(expression)?.this;
  return inner && nameOf(inner);
}

export function bindName(parts: readonly string[], scope: SqlScope, reading: Reading): Binding {
  const binding = scope.lookUp(parts);
  reading.onColumn?.(binding.value);
  return binding;
}

function bind(expression: Expression, scope: SqlScope, reading: Reading): Binding {
  const parts = dottedName(expression);
  if (parts) return bindName(parts, scope, reading);
  const inner = wrappedIn(expression) ?? harmlessCastIn(expression);
  return inner ? bind(inner, scope, reading) : { value: evaluateOther(expression, scope, reading) };
}

function evaluateOther(expression: Expression, scope: SqlScope, reading: Reading): Value {
  if ('null' in expression) return NULL;
  if ('dot' in expression)
    return partOf(evaluate(expression.dot.this, scope, reading), { key: expression.dot.field.name });
  if (isQuery(expression)) return computedFrom(reading.query(expression, scope).columns.map(({ value }) => value));
  if ('exists' in expression) {
    reading.query(expression.exists.this, scope);
    return OPAQUE;
  }
  if ('star' in expression) {
    const { table } = expression.star;
    return computedFrom((table ? scope.source(table.name) : scope)?.columns.map(({ value }) => value) ?? []);
  }
  if ('lambda' in expression) {
    const inner = new SqlScope(scope);
    inner.columns = expression.lambda.parameters.map(({ name }) => ({ name, value: OPAQUE }));
    return evaluate(expression.lambda.body, inner, reading);
  }
  const value = computedFrom(valuesWithin(Object.values(expression), scope, reading));
  const picked = pickedIn(expression);
  return picked ? { ...value, row: scope.lookUp(picked).value.row } : value;
}

/** The `x` of `ARRAY_AGG(x)[0]` and `ANY_VALUE(x)`. Given a whole row, these are how BigQuery drops duplicates. */
function pickedIn(expression: Expression): string[] | undefined {
  const list = 'subscript' in expression ? expression.subscript.this : undefined;
  const call = list && 'array_agg' in list ? list.array_agg : 'any_value' in expression && expression.any_value;
  return call ? dottedName(call.this) : undefined;
}

function dottedName(expression: Expression): string[] | undefined {
  if ('column' in expression) {
    const { table, name } = expression.column;
    return table ? [table.name, name.name] : [name.name];
  }
  const [holder, keys] = keysIn(expression) ?? [];
  const start = holder && dottedName(holder);
  return start && keys && [...start, ...keys];
}

/** `a.b`, `a['b']` and Snowflake's `a:b.c`. */
function keysIn(expression: Expression): [holder: Expression, keys: string[]] | undefined {
  if ('dot' in expression) return [expression.dot.this, [expression.dot.field.name]];
  if ('subscript' in expression) {
    const key = textIn(expression.subscript.index);
    return key === undefined ? undefined : [expression.subscript.this, [key]];
  }
  if (!('j_s_o_n_extract' in expression)) return undefined;
  const path = textIn(expression.j_s_o_n_extract.expression) ?? '';
  return /^\w+(\.\w+)*$/.test(path) ? [expression.j_s_o_n_extract.this, path.split('.')] : undefined;
}

export function textIn(expression: Expression | null | undefined): string | undefined {
  const literal = expression && 'literal' in expression ? expression.literal : undefined;
  return literal?.literal_type === 'string' ? literal.value : undefined;
}

function wrappedIn(expression: Expression): Expression | undefined {
  if ('alias' in expression) return expression.alias.this;
  if ('paren' in expression) return expression.paren.this;
  return 'annotated' in expression ? expression.annotated.this : undefined;
}

function castIn(expression: Expression): Node<'cast'> | undefined {
  if ('cast' in expression) return expression.cast;
  if ('try_cast' in expression) return expression.try_cast;
  return 'safe_cast' in expression ? expression.safe_cast : undefined;
}

function harmlessCastIn(expression: Expression): Expression | undefined {
  const cast = castIn(expression);
  if (!cast) return undefined;
  const isLossy = LOSSY_TYPES.test(cast.to.data_type === 'custom' ? cast.to.name : cast.to.data_type);
  return isLossy && !('null' in cast.this) ? undefined : cast.this;
}
