import { LIMITS } from '../../core/model/limits.ts';
import { evaluate, expand, readCondition, valuesWithin } from './expressions.ts';
import { readFrom } from './from-clause.ts';
import { rowsOf } from './generators.ts';
import { type Expression, type Node, SqlError } from './parse.ts';
import type { Reading } from './reading.ts';
import {
  CONSTANT,
  columnsNamed,
  isSameName,
  otherAmong,
  partsOf,
  type Relation,
  starredAmong,
  UNTRACED,
  untracedFrom,
  untracedRelation,
  type Value,
  valueAmong,
  valueIn,
  valuesOf,
} from './relation.ts';
import { SqlScope } from './scope.ts';
import {
  bareName,
  callIn,
  holdsCall,
  itemsIn,
  nameOf,
  namesOf,
  textIn,
  UNTRACED_CALL,
  unwrapped,
  withoutAggregates,
  withoutAlias,
} from './syntax.ts';
import { GENERATORS, isUnderstood, SPREADING_CALLS } from './vocabulary.ts';

/** The clauses that sort and cut a result. A SELECT, a set operation and a query in parentheses all have them. */
type Modifiers = Partial<
  Record<
    'limit' | 'offset' | 'fetch' | 'top' | 'limit_by' | 'distinct_on' | 'distribute_by' | 'sort_by' | 'cluster_by',
    unknown
  >
> &
  Pick<Node<'select'>, 'order_by'>;

/** The outputs of a SELECT, of which the first `placed` have known places. */
interface Outputs extends Relation {
  readonly placed?: number;
}

// Unless they are given several names, these spread a struct or a map over columns.
const SPREADING_GENERATORS = /^((pos)?explode|inline)(_outer)?$|^(unnest|json_tuple)$/;

export function readSelect(select: Node<'select'>, outer: SqlScope, reading: Reading): Relation {
  const scope = new SqlScope(outer);
  scope.windows = select.windows ?? [];
  readFrom(
    { items: select.from?.expressions, joins: select.joins, lateral_views: select.lateral_views },
    scope,
    reading,
  );
  if (select.connect) scope.outputs.push({ name: 'level', value: CONSTANT });
  if (scope.dialect.prefersAliases) declareAliases(select.expressions, scope, reading);
  const outputs = readOutputs(select.expressions, scope, reading);

  for (const condition of [select.prewhere, select.where_clause?.this]) readCondition(condition, scope, reading);
  reading.dependOn(valuesWithin([select.connect, select.sample], scope, reading));
  if (select.group_by?.all && select.group_by.expressions.length === 0) {
    for (const item of select.expressions)
      reading.dependOn(valuesOf(outputOf(withoutAggregates(item), scope, reading)));
  }
  scope.isPastOutputs = true;
  for (const key of select.group_by?.expressions ?? []) reading.dependOn(groupedOn(key, outputs, scope, reading));
  reading.dependOn(valuesWithin([select.having?.this, select.qualify?.this], scope, reading));
  // A window that nothing uses must still name columns that exist.
  for (const { spec } of scope.windows) valuesWithin({ ...spec, window_name: null }, scope, reading);
  if (select.distinct && !select.distinct_on) reading.dependOn(valuesOf(outputs));
  readModifiers(select, outputs, scope, reading);

  const relation = shaped(outputs, select);
  if (isUnderstood('select', select)) return relation;
  reading.notUnderstood();
  return untracedRelation(relation);
}

/** Applies Redshift's EXCLUDE after the list, and BigQuery's SELECT AS VALUE. */
function shaped({ columns, other, starred }: Relation, { exclude, kind }: Node<'select'>): Relation {
  const [only] = columns;
  if (kind === 'VALUE' && only) return only.value.row ?? { columns: [{ name: undefined, value: only.value }] };
  const excluded = exclude?.map((item) => nameOf(item) ?? '');
  const kept = excluded ? columns.filter(({ name }) => !excluded.some((left) => isSameName(name, left))) : columns;
  return { columns: kept, other, starred };
}

function declareAliases(items: readonly Expression[], scope: SqlScope, reading: Reading): void {
  const own = items
    .map(unwrapped)
    .flatMap((item) => ('alias' in item ? [[item.alias.alias.name, item.alias.this] as const] : []));
  for (const [name, expression] of [...scope.sharedAliases, ...own]) {
    let value: Value | undefined;
    let isStarted = false;
    scope.aliases.set(name, () => {
      if (isStarted) return value;
      isStarted = true;
      value = evaluate(expression, scope, reading);
      return value;
    });
  }
}

function readOutputs(items: readonly Expression[], scope: SqlScope, reading: Reading): Outputs {
  const start = scope.outputs.length;
  let placed: number | undefined;
  const parts = items.map((item) => {
    const part = outputOf(item, scope, reading);
    if (scope.outputs.length + part.columns.length > LIMITS.fieldsPerDataset)
      throw new SqlError('it has too many columns');
    if (part.other) placed ??= scope.outputs.length - start;
    for (const { name, value } of part.columns) scope.outputs.push({ name, value });
    return part;
  });
  return { columns: scope.outputs.slice(start), other: otherAmong(parts), starred: starredAmong(parts), placed };
}

/** The columns that one item of the list gives. */
function outputOf(wrapped: Expression, scope: SqlScope, reading: Reading): Relation {
  const item = unwrapped(wrapped);
  if ('star' in item) return expand(item.star, scope, reading);
  if ('dot' in item && item.dot.field.name === '*') return partsOf(evaluate(item.dot.this, scope, reading));
  if (scope.dialect.namesFirst && 'eq' in item) {
    const name = textIn(item.eq.left) ?? nameOf(item.eq.left);
    return { columns: [{ name, value: evaluate(item.eq.right, scope, reading) }] };
  }
  const name = nameOf(item, scope.dialect.castKeepsName);
  const alias = 'alias' in item ? item.alias : undefined;
  const names = namesOf(alias?.column_aliases);
  const inner = withoutAlias(item);
  const call = callIn(inner);
  if (call && GENERATORS.has(call.name) && (names.length > 0 || (!name && SPREADING_GENERATORS.test(call.name)))) {
    const { columns, other } = rowsOf(call, { alias: undefined, names }, scope, reading);
    return { columns, other };
  }

  const value = (alias && scope.aliases.get(alias.alias.name)?.()) || evaluate(item, scope, reading);
  if (names.length > 0) return { columns: names.map((each) => ({ name: each, value: untracedFrom([value]) })) };
  if (call?.name === 'unnest' && spreadsStruct(call.args, scope, reading)) return unknownColumns(value, scope);
  if (!value.isUntraced || 'column' in inner) return { columns: [{ name, value }] };
  if (holdsCall(inner, SPREADING_CALLS) || 'apply' in inner) return unknownColumns(value, scope);
  // A macro may end in a comma, and the column after it then looks like its alias.
  if (call?.name === UNTRACED_CALL ? !alias?.alias_explicit_as : !name)
    return { columns: name ? [{ name, value }] : [], other: () => value };
  return { columns: [{ name, value }] };
}

/** DuckDB's UNNEST of a struct gives a column for each key, whatever its alias. */
function spreadsStruct([argument, option]: readonly Expression[], scope: SqlScope, reading: Reading): boolean {
  if (!argument || scope.dialect.parser !== 'duckdb') return false;
  return option !== undefined || partsOf(evaluate(argument, scope, reading)).columns.length > 0;
}

/** Columns that a pattern picks. The best guess for one is the input of the same name. */
function unknownColumns(value: Value, scope: SqlScope): Relation {
  const inputs = { columns: scope.columns };
  return { columns: [], other: (name) => untracedFrom([valueIn(inputs, name) ?? value]) };
}

/** The output that a number stands for in GROUP BY and ORDER BY. */
function outputAt(key: Expression, { columns, placed = columns.length }: Outputs): Value | undefined {
  if (!('literal' in key) || key.literal.literal_type !== 'number') return undefined;
  const place = Number(key.literal.value);
  return (place <= placed && columns[place - 1]?.value) || UNTRACED;
}

function groupedOn(key: Expression, outputs: Outputs, scope: SqlScope, reading: Reading): Value[] {
  const inner = unwrapped(key);
  const call = callIn(inner);
  const keys = call && /^(rollup|cube|grouping sets)$/.test(call.name) ? call.args : 'tuple' in inner && itemsIn(inner);
  if (keys) return keys.flatMap((each) => groupedOn(each, outputs, scope, reading));
  return [outputAt(inner, outputs) ?? evaluate(inner, scope, reading)];
}

function sortedOn(key: Expression, outputs: Outputs, scope: SqlScope, reading: Reading): Value[] {
  const name = bareName(key);
  if (name && !name.quoted && isSameName(name.name, 'all')) return valuesOf(outputs);
  const output = name && valueAmong(columnsNamed(outputs.columns, name.name));
  if (output) return [reading.use({ value: output }).value];
  return [outputAt(key, outputs) ?? evaluate(key, scope, reading)];
}

/** The order of rows decides which there are only when some are cut off. */
export function readModifiers(node: Modifiers, outputs: Outputs, scope: SqlScope, reading: Reading): void {
  const keysOf = (keys: readonly Expression[]): Value[] =>
    keys.flatMap((key) => sortedOn(unwrapped(key), outputs, scope, reading));
  const order = keysOf(node.order_by?.expressions.map((ordered) => ordered.this) ?? []);
  order.push(...valuesWithin([node.distribute_by, node.sort_by, node.cluster_by], scope, reading));
  const cuts = [node.limit, node.offset, node.fetch, node.top].filter(Boolean);
  const picks = [node.distinct_on, node.limit_by].flatMap((keys) => (keys ?? []) as Expression[]);
  // ClickHouse's WITH FILL adds rows.
  const fills = node.order_by?.expressions.some(({ with_fill }) => with_fill);
  if (cuts.length > 0 || picks.length > 0 || fills || scope.keepsOrder)
    reading.dependOn([...order, ...keysOf(picks), ...valuesWithin(cuts, scope, reading)]);
}
