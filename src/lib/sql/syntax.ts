// Questions about the shape of a syntax tree that need no tables to answer.
import type { Expression, Name, Node } from './parse.ts';
import { AGGREGATES } from './vocabulary.ts';

/** Stands for a call of a macro that was not run. It may give anything, and its arguments need not be columns. */
export const UNTRACED_CALL = '__untraced__';

const QUERIES = new Set(['select', 'union', 'intersect', 'except', 'subquery', 'values', 'pivot']);

/** A function call, whichever node the parser made of it. Its name is in lower case. */
export interface Call {
  readonly name: string;
  readonly args: readonly Expression[];
}

/** The type of a node, which is its only key. */
export function kindOf(node: object): string | undefined {
  let kind: string | undefined;
  for (const key in node) {
    if (kind !== undefined) return undefined;
    kind = key;
  }
  return kind;
}

export function isQuery(expression: Expression): boolean {
  return QUERIES.has(kindOf(expression) ?? '');
}

export function namesOf(identifiers: readonly Name[] | null | undefined): string[] {
  return identifiers?.map(({ name }) => name) ?? [];
}

export function callIn(expression: Expression): Call | undefined {
  if ('function' in expression) return { name: expression.function.name.toLowerCase(), args: expression.function.args };
  if ('explode' in expression) return { name: 'explode', args: [expression.explode.this] };
  if ('explode_outer' in expression) return { name: 'explode_outer', args: [expression.explode_outer.this] };
  if ('columns' in expression) return { name: 'columns', args: [expression.columns.this] };
  if (!('unnest' in expression)) return undefined;
  return { name: 'unnest', args: [expression.unnest.this, ...(expression.unnest.expressions ?? [])] };
}

/** Whether any part of a tree is a call of one of these functions. */
export function holdsCall(node: unknown, names: ReadonlySet<string>): boolean {
  if (typeof node !== 'object' || node === null) return false;
  if (kindOf(node) && names.has(callIn(node as Expression)?.name ?? '')) return true;
  return Object.values(node).some((child) => holdsCall(child, names));
}

/** Whether any part of a tree is a column or a variable of this name, or starts with one. */
export function holdsName(node: unknown, name: string): boolean {
  if (typeof node !== 'object' || node === null) return false;
  const parts = kindOf(node) === 'column' ? dottedName(node as Expression) : undefined;
  if (parts) return parts.some((part) => part.name.toLowerCase() === name.toLowerCase());
  return Object.values(node).some((child) => holdsName(child, name));
}

/** A tree with NULL in place of its aggregates. What is left is what GROUP BY ALL groups on. */
export function withoutAggregates<T>(node: T): T {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map(withoutAggregates) as T;
  const kind = kindOf(node) ?? '';
  if (AGGREGATES.has(kind)) return { null: null } as T;
  if (QUERIES.has(kind)) return node;
  return Object.fromEntries(Object.entries(node).map(([key, child]) => [key, withoutAggregates(child)])) as T;
}

/** The parts of `a`, `t.a`, `a.b`, `a['b']` and Snowflake's `a:b.c`. */
export function dottedName(expression: Expression): Name[] | undefined {
  if ('column' in expression) {
    const { table, name } = expression.column;
    return table ? [table, name] : [name];
  }
  const [holder, keys] = keysIn(expression) ?? [];
  const start = holder && dottedName(holder);
  return start && keys && [...start, ...keys];
}

/** A key that is taken out of something, and what it is taken out of. */
export function keysIn(expression: Expression): [holder: Expression, keys: Name[]] | undefined {
  if ('dot' in expression) return [expression.dot.this, [expression.dot.field]];
  if ('subscript' in expression) {
    const name = textIn(expression.subscript.index);
    return name === undefined ? undefined : [expression.subscript.this, [{ name, quoted: true }]];
  }
  if (!('j_s_o_n_extract' in expression)) return undefined;
  const keys = keysOfPath(textIn(expression.j_s_o_n_extract.expression));
  return keys && [expression.j_s_o_n_extract.this, keys];
}

/** The keys of a JSON path that has nothing else, such as `$.a.b`. */
export function keysOfPath(path: string | undefined): Name[] | undefined {
  const keys = /^(?:\$\.)?(\w+(?:\.\w+)*)$/.exec(path ?? '')?.[1];
  return keys?.split('.').map((name) => ({ name, quoted: true }));
}

/** The name in a column with no table before it. */
export function bareName(expression: Expression | undefined): Name | undefined {
  return expression && 'column' in expression && !expression.column.table ? expression.column.name : undefined;
}

export function textIn(expression: Expression | null | undefined): string | undefined {
  const literal = expression && 'literal' in expression ? expression.literal : undefined;
  return literal?.literal_type === 'string' ? literal.value : undefined;
}

/** An expression without the parentheses and comments around it. */
export function unwrapped(expression: Expression): Expression {
  if ('paren' in expression) return unwrapped(expression.paren.this);
  return 'annotated' in expression ? unwrapped(expression.annotated.this) : expression;
}

export function withoutAlias(expression: Expression): Expression {
  const inner = unwrapped(expression);
  return 'alias' in inner ? unwrapped(inner.alias.this) : inner;
}

export function itemsIn(expression: Expression): readonly Expression[] {
  const inner = unwrapped(expression);
  return 'tuple' in inner ? inner.tuple.expressions : [inner];
}

export function castIn(expression: Expression): Node<'cast'> | undefined {
  if ('cast' in expression) return expression.cast;
  if ('try_cast' in expression) return expression.try_cast;
  return 'safe_cast' in expression ? expression.safe_cast : undefined;
}

/** The name that an output gets, when that is certain. */
export function nameOf(expression: Expression, castKeepsName = false): string | undefined {
  const inner = unwrapped(expression);
  if ('alias' in inner) return inner.alias.alias.name || undefined;
  if ('column' in inner)
    return /^[#$@]/.test(inner.column.name.name) && !inner.column.name.quoted ? undefined : inner.column.name.name;
  if ('dot' in inner) return inner.dot.field.name;
  const cast = castKeepsName ? castIn(inner) : undefined;
  return cast && nameOf(cast.this, castKeepsName);
}
