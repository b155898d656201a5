// UNNEST, FLATTEN and the other functions that give rows.
import { evaluate, notUnderstood, valuesWithin } from './expressions.ts';
import type { Expression, Node } from './parse.ts';
import type { Reading } from './reading.ts';
import {
  computedFrom,
  isSameName,
  partOf,
  partsOf,
  type Relation,
  relationOf,
  type SqlColumn,
  UNKNOWN_TABLE,
  UNTRACED,
  untracedFrom,
  type Value,
  withNames,
} from './relation.ts';
import type { Source, SqlScope } from './scope.ts';
import { type Call, callIn, namesOf, textIn, UNTRACED_CALL } from './syntax.ts';
import { GENERATORS, isUnderstood } from './vocabulary.ts';

/** The `q (x, y)` after an item of a FROM clause. */
export interface Naming {
  readonly alias: string | undefined;
  readonly names: readonly string[];
}

// The other generators name their columns by the type of their argument, or by dialect.
const FIXED_COLUMNS = /^(flatten|(strtok_)?split_to_table|jsonb?_each(_text)?|openjson|generator|numbers)$/;

/** An item of a FROM clause that is neither a table nor a query. */
export function generated(item: Expression, naming: Naming, scope: SqlScope, reading: Reading): Source {
  const { alias, names } = naming;
  if ('unnest' in item && isUnderstood('unnest', item.unnest)) return unnested(item.unnest, naming, scope, reading);
  if ('open_j_s_o_n' in item) {
    const { this: json, path, expressions } = item.open_j_s_o_n;
    const defined = expressions.flatMap((one) => {
      const name = 'open_j_s_o_n_column_def' in one ? one.open_j_s_o_n_column_def.this : one;
      return 'var' in name ? name.var.this : 'identifier' in name ? name.identifier.name : [];
    });
    const call = { name: 'openjson', args: path ? [json, path] : [json] };
    const source = rowsOf(call, { alias, names: defined }, scope, reading);
    return defined.length > 0 ? { ...source, columns: source.columns.slice(0, defined.length) } : source;
  }
  const call = callIn(item);
  const [argument] = call?.args ?? [];
  if (call && argument && /^(identifier|table|query_table)$/.test(call.name)) {
    const name = textIn(argument);
    if (name === undefined) return generated(argument, naming, scope, reading);
    const parts = name.replaceAll('"', '').split('.');
    const relation = scope.cte(name) ?? relationOf(reading.context.findTable(parts));
    return { ...withNames(relation, names), alias: alias ?? parts.at(-1) };
  }
  if (call && GENERATORS.has(call.name)) return rowsOf(call, naming, scope, reading);

  // Any other function may read tables of its own.
  let value = UNTRACED;
  if (!call) value = notUnderstood(item, scope, reading);
  else if (call.name !== UNTRACED_CALL) {
    value = untracedFrom(reading.leniently(() => valuesWithin(call.args, scope, reading)));
    if (value.origins.length > 0) reading.dependOn([value]);
  }
  return { alias, columns: names.map((name) => ({ name, value })), other: () => value };
}

/** The rows of a function that is listed in `GENERATORS`. Each column is computed from its arguments. */
export function rowsOf(call: Call, { alias, names }: Naming, scope: SqlScope, reading: Reading): Source {
  const values = valuesWithin(call.args, scope, reading);
  reading.dependOn(values);
  const value = computedFrom(values);
  const [array = value] = values;
  // An item of an array of structs keeps its parts.
  const item = call.name.includes('explode') && array.row ? array : value;
  const own = GENERATORS.get(call.name) ?? [];
  if (FIXED_COLUMNS.test(call.name)) {
    const all = [...names, ...own.slice(names.length)];
    return { alias, columns: all.map((name) => ({ name, value })) };
  }
  if (call.name.startsWith('inline')) return { ...fieldsOf(partOf(array, 'items'), names), alias };
  if (names.length > 0) return { alias, columns: names.map((name) => ({ name, value: item })) };
  const other = (name: string): Value =>
    [alias, call.name, ...own].some((known) => isSameName(known, name)) ? item : untracedFrom([value]);
  return { alias, columns: [], other, item };
}

function unnested(node: Node<'unnest'>, naming: Naming, scope: SqlScope, reading: Reading): Source {
  const arrays = [node.this, ...(node.expressions ?? [])].map((array) => evaluate(array, scope, reading));
  reading.dependOn(arrays);
  const alias = naming.alias ?? node.alias?.name;
  const names = [...naming.names];
  const places: SqlColumn[] = [];
  if (node.with_ordinality) {
    const given = names.length > arrays.length ? names.pop() : node.offset_alias?.name;
    const name = given ?? (scope.dialect.parser === 'bigquery' ? 'offset' : 'ordinality');
    places.push({ name, value: computedFrom(arrays) });
  }
  const [array = UNTRACED] = arrays;
  let source: Source;
  if (names.length === arrays.length)
    source = { alias, columns: arrays.map((one, place) => ({ name: names[place], value: partOf(one, 'items') })) };
  else if (arrays.length > 1) source = { ...withNames(UNKNOWN_TABLE, names), alias };
  else source = names.length > 0 ? { ...fieldsOf(partOf(array, 'items'), names), alias } : itemsOf(array, alias);
  return { ...source, columns: [...source.columns, ...places] };
}

/** A struct or a map's entry, spread over columns. */
function fieldsOf(struct: Value, names: readonly string[]): Relation {
  if (names.length === 0) return partsOf(struct);
  if (struct.row) return withNames(struct.row, names);
  return { columns: names.map((name) => ({ name, value: computedFrom([struct]) })) };
}

/** The items of an array. The alias stands for an item, and if that is a struct, its keys are columns too. */
export function itemsOf(array: Value, alias: string | undefined): Source {
  const item = partOf(array, 'items');
  const { columns, other } = partsOf(item);
  return { alias, item, columns, other: other && ((name) => (isSameName(alias, name) ? item : other(name))) };
}

/** PostgreSQL's `f(x) AS r (a int, b text)`, which the parser gives as a pair. */
export function withColumnDefinitions({ expressions }: Node<'tuple'>): [Expression, Naming] | undefined {
  const [call, definition] = expressions;
  if (!call || !definition || !('table_alias' in definition) || expressions.length > 2) return undefined;
  const { this: alias, columns } = definition.table_alias;
  const names = namesOf(columns.flatMap((column) => ('column_def' in column ? column.column_def.name : [])));
  return [call, { alias: alias && 'identifier' in alias ? alias.identifier.name : undefined, names }];
}
