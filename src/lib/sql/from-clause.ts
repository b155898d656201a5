import { bindName, evaluate, isQuery, readCondition, textIn, valuesWithin } from './expressions.ts';
import type { Expression, Node } from './parse.ts';
import type { Reading } from './reading.ts';
import {
  columnNamed,
  computedFrom,
  OPAQUE,
  partOf,
  relationOf,
  UNKNOWN_TABLE,
  type Value,
  valueIn,
  withNames,
} from './relation.ts';
import { Scope, type Source } from './scope.ts';

type Named = { readonly name: string };
type Join = Pick<Node<'join'>, 'this'> & Partial<Pick<Node<'join'>, 'on' | 'using' | 'kind'>>;

/** Adds the items of a FROM clause to the scope, in order, as each may use those before it. */
export function readFrom(joins: readonly Join[], scope: Scope, reading: Reading): void {
  for (const { this: item, on, using = [], kind = 'Cross' } of joins) {
    if ('joined_table' in item)
      readFrom([{ this: item.joined_table.left }, ...item.joined_table.joins], scope, reading);
    else {
      const source = sourceOf(item, scope, reading);
      const shared = kind.startsWith('Natural')
        ? source.columns.flatMap(({ name }) => (name && columnNamed(scope.columns, name) ? name : []))
        : namesOf(using);
      for (const name of shared) {
        const [left, value] = [bindName([name], scope, reading), valueIn(source, name) ?? OPAQUE];
        reading.onColumn?.(value);
        reading.onEquality?.(left, { value, source });
      }
      // These only filter, and add nothing to `*`.
      if (/Semi|Anti/.test(kind)) scope.sources.push(source);
      else scope.add(source, shared, kind.endsWith('Full') ? 'both' : kind.endsWith('Right') ? 'right' : 'left');
    }
    readCondition(on, scope, reading);
  }
}

export function namesOf(identifiers: readonly Named[] | null | undefined): string[] {
  return identifiers?.map(({ name }) => name) ?? [];
}

function sourceOf(item: Expression, scope: Scope, reading: Reading): Source {
  const aliased = (inner: Expression, alias: string | undefined, names: readonly string[]): Source => {
    if (!isQuery(inner) && !('table' in inner)) return unnested(inner, alias, names, scope, reading);
    const relation = 'table' in inner ? sourceOf(inner, scope, reading) : reading.query(inner, scope);
    return { ...withNames(relation, names), alias };
  };
  if ('table' in item) return tableSource(item.table, scope, reading);
  if ('paren' in item) return sourceOf(item.paren.this, scope, reading);
  if ('subquery' in item)
    return aliased(item.subquery.this, item.subquery.alias?.name, namesOf(item.subquery.column_aliases));
  if ('alias' in item) return aliased(item.alias.this, item.alias.alias.name, namesOf(item.alias.column_aliases));
  if ('lateral' in item)
    return aliased(item.lateral.this, item.lateral.alias ?? undefined, item.lateral.column_aliases ?? []);
  if ('lateral_view' in item) {
    const { this: inner, table_alias, column_aliases } = item.lateral_view;
    return aliased(inner, table_alias?.name, namesOf(column_aliases));
  }
  if ('pivot' in item || 'unpivot' in item) return pivoted('pivot' in item ? item.pivot : item.unpivot, scope, reading);
  return aliased(item, 'unnest' in item ? item.unnest.alias?.name : undefined, []);
}

function tableSource(table: Node<'table'>, scope: Scope, reading: Reading): Source {
  const written = namesOf([table.catalog, table.schema, table.name].filter((part) => part !== null));
  // BigQuery lets one pair of quotes hold the whole name.
  const parts = written.flatMap((part) => part.split('.'));
  const [first = '', second] = parts;
  const alias = table.alias?.name ?? parts.at(-1);
  const cte = second === undefined ? scope.cte(first) : undefined;
  const found = cte ? undefined : reading.findTable(parts);
  // In "FROM orders o, o.items", the second item is an array of the first.
  if (!found && second !== undefined && scope.source(first))
    return itemsOf(bindName(parts, scope, reading).value, alias);
  return { ...withNames(cte ?? (found ? relationOf(found) : UNKNOWN_TABLE), namesOf(table.column_aliases)), alias };
}

/** UNNEST, FLATTEN, VALUES or any other function that gives rows. */
function unnested(
  call: Expression,
  alias: string | undefined,
  names: readonly string[],
  scope: Scope,
  reading: Reading,
): Source {
  const named = 'function' in call && /^(identifier|table)$/i.test(call.function.name) && textIn(call.function.args[0]);
  if (named) {
    const found = reading.findTable(named.replaceAll('"', '').split('.'));
    return { ...(found ? relationOf(found) : UNKNOWN_TABLE), alias: alias ?? named.split('.').at(-1) };
  }
  const [name = alias, another] = names;
  if ('unnest' in call && !call.unnest.expressions?.length && another === undefined)
    return { ...itemsOf(evaluate(call.unnest.this, scope, reading), name), alias };
  const value = computedFrom(valuesWithin(call, scope, reading));
  return {
    alias,
    columns: names.map((each) => ({ name: each, value })),
    other: names.length > 0 ? undefined : () => value,
  };
}

function itemsOf(array: Value, alias: string | undefined): Source {
  const value = partOf(array, 'items');
  return {
    alias,
    columns: alias === undefined ? [] : [{ name: alias, value }],
    other: (key) => partOf(value, { key }),
  };
}

/** The columns that a PIVOT or UNPIVOT does not name pass through it. Any other is computed from those that it does. */
function pivoted(node: Node<'pivot'> | Node<'unpivot'>, outer: Scope, reading: Reading): Source {
  const scope = new Scope(outer);
  const input = sourceOf(node.this, outer, reading);
  scope.add(input);
  const used = valuesWithin({ ...node, this: null }, scope, reading);
  const value = computedFrom(used);
  return {
    alias: node.alias?.name ?? input.alias,
    columns: input.columns.filter((column) => !used.includes(column.value)),
    other: () => value,
  };
}
