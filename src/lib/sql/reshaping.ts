// PIVOT, UNPIVOT and MATCH_RECOGNIZE, which make a relation of another shape from the one that is their scope.
import { evaluate, readCondition, valuesWithin } from './expressions.ts';
import type { Expression, Node } from './parse.ts';
import type { Reading } from './reading.ts';
import {
  CONSTANT,
  computedFrom,
  isSameName,
  type Relation,
  type SqlColumn,
  UNKNOWN_TABLE,
  untracedFrom,
  untracedRelation,
  type Value,
  valuesOf,
  withNames,
} from './relation.ts';
import type { SqlScope } from './scope.ts';
import { bareName, holdsName, itemsIn, nameOf, namesOf, withoutAlias } from './syntax.ts';
import { isUnderstood } from './vocabulary.ts';

/** The input's columns that a clause does not name. */
function restOf(clause: unknown, scope: SqlScope): Relation {
  const { columns, other } = scope.star();
  return { columns: columns.filter(({ name }) => name === undefined || !holdsName(clause, name)), other };
}

function outputsOf(expressions: readonly Expression[], scope: SqlScope, reading: Reading): SqlColumn[] {
  return expressions.map((expression) => ({ name: nameOf(expression), value: evaluate(expression, scope, reading) }));
}

function notUnderstood(scope: SqlScope, reading: Reading): Relation {
  reading.notUnderstood();
  return { columns: [], other: untracedRelation(scope.star()).other };
}

/** The columns that it groups by pass through. Each other is computed from an aggregate and the columns pivoted on. */
export function pivoted(node: Node<'pivot'>, scope: SqlScope, reading: Reading): Relation {
  if (!isUnderstood('pivot', node)) return notUnderstood(scope, reading);
  if (node.unpivot) return unpivotedByStatement(node, scope, reading);
  // DuckDB's statement is `PIVOT t ON keys USING aggregates`.
  const [aggregates, keys] = node.fields.length > 0 ? [node.expressions, node.fields] : [node.using, node.expressions];
  const pivotedOn = keys.map((key) => ('in' in key ? key.in.this : key));
  const keyValues = valuesWithin([pivotedOn, node.default_on_null], scope, reading);
  for (const key of keys) if ('in' in key) reading.dependOn(valuesWithin(key.in.query, scope, reading));
  const made = outputsOf(aggregates, scope, reading).map(({ name, value }) => ({
    name: name?.toLowerCase(),
    value: computedFrom([value, ...keyValues]),
  }));
  const groups: Relation =
    node.group && 'group' in node.group
      ? { columns: outputsOf(node.group.group.expressions, scope, reading) }
      : restOf([pivotedOn, aggregates.map(withoutAlias)], scope);
  reading.dependOn([...keyValues, ...valuesOf(groups)]);

  const all = computedFrom([...keyValues, ...made.map(({ value }) => value)]);
  const labels = labelsOf(keys);
  // Dialects name these columns in their own ways, but all of them from the label and the aggregate's alias.
  function other(column: string): Value {
    const name = column.toLowerCase();
    if (groups.other || labels?.every((label) => !name.includes(label))) return untracedFrom([all]);
    if (made.length < 2) return all;
    const [only, another] = made.filter((one) => name.startsWith(`${one.name}_`) || name.endsWith(`_${one.name}`));
    return only && !another ? only.value : untracedFrom([all]);
  }
  const names = namesOf(node.alias_columns);
  if (names.length === 0) return { columns: groups.columns, other };
  if (groups.other) return withNames(groups, names);
  const value = made.length < 2 ? all : untracedFrom([all]);
  const added = names.slice(groups.columns.length).map((name) => ({ name, value }));
  const relation = withNames({ columns: [...groups.columns, ...added] }, names);
  return labels?.length === added.length && made.length < 2 ? relation : { ...relation, other: UNKNOWN_TABLE.other };
}

/** The values that become columns, in lower case. Nothing when the data decides them. */
function labelsOf(keys: readonly Expression[]): string[] | undefined {
  const listed = keys.flatMap((key) => ('in' in key && !key.in.query ? key.in.expressions : [undefined]));
  const labels = listed.map((item) => {
    const label = item && 'pivot_alias' in item ? item.pivot_alias.alias : item;
    if (label && 'literal' in label) return String(label.literal.value);
    return item && 'alias' in item ? item.alias.alias.name : bareName(label)?.name;
  });
  return labels.every((label) => label !== undefined) ? labels.map((label) => label.toLowerCase()) : undefined;
}

export function unpivoted(node: Node<'unpivot'>, scope: SqlScope, reading: Reading): Relation {
  if (!isUnderstood('unpivot', node)) return notUnderstood(scope, reading);
  const values = namesOf([node.value_column, ...(node.extra_value_columns ?? [])]);
  const relation = stacked(node.columns, node.name_column.name, values, node.include_nulls, scope, reading);
  return withNames(relation, namesOf(node.alias_columns));
}

/** DuckDB's `UNPIVOT t ON a, b INTO NAME k VALUE v`. */
function unpivotedByStatement(node: Node<'pivot'>, scope: SqlScope, reading: Reading): Relation {
  const into = node.into && 'unpivot_columns' in node.into ? node.into.unpivot_columns : undefined;
  const words = into
    ? [into.this, ...into.expressions].map((word) => ('var' in word ? word.var.this : nameOf(word)))
    : [];
  if (!words.every((word) => word !== undefined)) return notUnderstood(scope, reading);
  const [name = 'name', ...values] = words;
  return stacked(node.expressions, name, into ? values : ['value'], node.include_nulls, scope, reading);
}

function stacked(
  items: readonly Expression[],
  nameColumn: string,
  valueColumns: readonly string[],
  includesNulls: boolean | null,
  scope: SqlScope,
  reading: Reading,
): Relation {
  const rows = items.map((item) => itemsIn('pivot_alias' in item ? item.pivot_alias.this : withoutAlias(item)));
  const values = valueColumns.map((name, place) => ({
    name,
    value: computedFrom(
      valuesWithin(
        rows.map((row) => row[place]),
        scope,
        reading,
      ),
    ),
  }));
  // A row whose value is NULL is left out.
  if (!includesNulls) reading.dependOn(valuesOf({ columns: values }));
  const names = [{ name: nameColumn, value: CONSTANT }];
  const added = scope.dialect.unpivotsValueFirst ? [...values, ...names] : [...names, ...values];
  // With `COLUMNS(*)`, which columns are left is not known.
  if (rows.flat().some((item) => !nameOf(item, true))) return { ...UNKNOWN_TABLE, columns: added };
  const rest = restOf(rows, scope);
  return { columns: [...rest.columns, ...added], other: rest.other };
}

export function matched(node: Node<'match_recognize'>, scope: SqlScope, reading: Reading): Relation {
  if (!isUnderstood('matchRecognize', node)) return notUnderstood(scope, reading);
  const input = scope.star();
  // Each variable of the pattern stands for some rows of the input.
  scope.siblings = (node.pattern?.match(/\w+/g) ?? []).map((alias) => ({ ...input, alias }));
  const partitions = outputsOf(node.partition_by ?? [], scope, reading);
  reading.dependOn([...valuesOf({ columns: partitions }), ...valuesWithin(node.order_by, scope, reading)]);
  for (const [, condition] of node.define ?? []) readCondition(condition, scope, reading);
  const measures = outputsOf(node.measures?.map((measure) => measure.this) ?? [], scope, reading);
  if (!node.rows || node.rows === 'OneRowPerMatch') return { columns: [...partitions, ...measures] };
  // Dialects put these in different orders, so their places are not known.
  const rest = input.columns.filter(({ name }) => !measures.some((measure) => isSameName(name, measure.name ?? '')));
  return { ...UNKNOWN_TABLE, columns: [...rest, ...measures] };
}
