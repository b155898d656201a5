import { evaluate, readCondition, readEquality, valuesWithin } from './expressions.ts';
import { generated, itemsOf, type Naming, withColumnDefinitions } from './generators.ts';
import type { Expression, Name, Node } from './parse.ts';
import type { Reading } from './reading.ts';
import {
  columnsNamed,
  eitherOf,
  isSameName,
  partOf,
  type Relation,
  relationOf,
  UNKNOWN_TABLE,
  untracedRelation,
  withNames,
} from './relation.ts';
import { matched, pivoted, unpivoted } from './reshaping.ts';
import { type ScopeColumn, type Source, SqlScope } from './scope.ts';
import { dottedName, isQuery, itemsIn, nameOf, namesOf, UNTRACED_CALL, unwrapped } from './syntax.ts';
import { isUnderstood } from './vocabulary.ts';

/** An item after a comma is a cross join. */
interface Join {
  readonly this: Expression;
  readonly kind?: Node<'join'>['kind'];
  readonly on?: Expression | null;
  readonly using?: readonly Name[];
  readonly match_condition?: Expression | null;
  readonly deferred_condition?: boolean;
}

/** The items of a FROM clause, as a SELECT or a join in parentheses has them. */
export interface FromClause {
  readonly items?: readonly Expression[];
  readonly joins?: readonly Join[];
  readonly lateral_views?: readonly Node<'lateral_view'>[];
}

interface Reshaping {
  readonly this: Expression | null;
  readonly alias: Name | null;
}

const JOIN_KINDS =
  /^(Inner|Cross|Implicit|Straight|Outer|Positional|Paste|(Natural|AsOf)?(Left|Right|Full)?|(Left)?(Semi|Anti|Lateral|Array)|(Cross|Outer)Apply)$/;
const UNNAMED: Naming = { alias: undefined, names: [] };

/** Adds the items of a FROM clause to the scope, in order, as each may use those before it. */
export function readFrom(
  { items = [], joins = [], lateral_views = [] }: FromClause,
  scope: SqlScope,
  reading: Reading,
): void {
  for (const item of items) readJoin({ this: item }, scope, reading);
  for (const join of joins) readJoin(join, scope, reading);
  // In `a JOIN b JOIN c ON x ON y`, the last condition belongs to the first join and may use all three.
  for (const join of joins) if (join.deferred_condition) readCondition(join.on, scope, reading);
  for (const { this: call, table_alias, column_aliases } of lateral_views)
    scope.add(generated(call, { alias: table_alias?.name, names: namesOf(column_aliases) }, scope, reading));
}

function readJoin(join: Join, scope: SqlScope, reading: Reading): void {
  const { this: item, kind = 'Cross', using = [] } = join;
  const { columns, sources } = scope;
  if (kind.endsWith('Array')) readArrayJoin(item, scope, reading);
  else {
    const right = sideOf(item, /Lateral|Apply/.test(kind), scope, reading);
    const shared = kind.startsWith('Natural') ? sharedNames(scope.star(), right.star(), reading) : using;
    scope.columns = joinedColumns(scope, right, shared, kind, reading);
    scope.sources = [...sources, ...right.sources];
  }
  if (!join.deferred_condition) readCondition(join.on, scope, reading);
  readCondition(join.match_condition, scope, reading);
  // These only filter, and add nothing to `*`.
  if (/^(Left)?(Semi|Anti)$/.test(kind)) Object.assign(scope, { columns, sources });
  if (!JOIN_KINDS.test(kind) || !isUnderstood('join', join) || (join.deferred_condition && using.length > 0)) {
    reading.notUnderstood();
    scope.markUntraced();
  }
}

/** What one side of a join gives, which is several items when it is itself a join in parentheses. */
function sideOf(item: Expression, isLateral: boolean, scope: SqlScope, reading: Reading): SqlScope {
  const inner = unwrapped(item);
  if ('joined_table' in inner && !inner.joined_table.alias) return readJoinedTable(inner.joined_table, scope, reading);
  return SqlScope.over(sourceOf(inner, UNNAMED, isLateral, scope, reading), scope);
}

function readJoinedTable(node: Node<'joined_table'>, outer: SqlScope, reading: Reading): SqlScope {
  const scope = new SqlScope(outer);
  readFrom({ ...node, items: [node.left] }, scope, reading);
  if (!isUnderstood('joinedTable', node)) {
    reading.notUnderstood();
    scope.markUntraced();
  }
  return scope;
}

function sharedNames(left: Relation, right: Relation, reading: Reading): Name[] {
  if (left.other || right.other) reading.notUnderstood();
  return left.columns.flatMap(({ name }) =>
    name && columnsNamed(right.columns, name).length > 0 ? { name, quoted: true } : [],
  );
}

/** Each of the `shared` columns, as in USING, stays one column, which comes from the side whose rows are all kept. */
function joinedColumns(
  left: SqlScope,
  right: SqlScope,
  shared: readonly Name[],
  kind: string,
  reading: Reading,
): ScopeColumn[] {
  if (shared.length === 0) return [...left.columns, ...right.columns];
  const merged = shared.map((name): ScopeColumn => {
    const [a, b] = [reading.use(left.columnOf(left.star(), name)), reading.use(right.columnOf(right.star(), name))];
    readEquality(a, b, reading);
    const value = kind.endsWith('Full') ? eitherOf([a.value, b.value]) : kind.endsWith('Right') ? b.value : a.value;
    return { name: columnsNamed(left.columns, name.name)[0]?.name ?? name.name, value, source: a.source };
  });
  const mergedFor = ({ name }: ScopeColumn): ScopeColumn | undefined =>
    merged.find((column) => isSameName(name, column.name ?? ''));
  const kept = left.dialect.keepsUsingInPlace
    ? [...left.columns.map((column) => mergedFor(column) ?? column), ...merged]
    : [...merged, ...left.columns.filter((column) => !mergedFor(column))];
  return [...new Set(kept), ...right.columns.filter((column) => !mergedFor(column))];
}

/** In ClickHouse's `ARRAY JOIN a, b AS x`, an array with no alias is replaced by its items. */
function readArrayJoin(arrays: Expression, scope: SqlScope, reading: Reading): void {
  for (const array of itemsIn(arrays)) {
    const name = nameOf(array);
    const whole = evaluate('alias' in array ? array.alias.this : array, scope, reading);
    reading.dependOn([whole]);
    const value = partOf(whole, 'items');
    if ('alias' in array) scope.aliases.set(name ?? '', () => value);
    else scope.columns = scope.columns.map((column) => (column.name === name ? { name, value } : column));
  }
}

/** `given` is the alias that stands outside the item, which wins over one inside it. */
export function sourceOf(
  wrapped: Expression,
  given: Naming,
  isLateral: boolean,
  scope: SqlScope,
  reading: Reading,
): Source {
  const item = unwrapped(wrapped);
  function naming(alias: string | null | undefined, names: readonly string[] = []): Naming {
    // A macro after a table, such as one that writes a WHERE clause, looks like its alias.
    if (alias !== UNTRACED_CALL) return given.alias === undefined ? { alias: alias ?? undefined, names } : given;
    reading.notUnderstood();
    return given;
  }
  const named = (relation: Relation, { alias, names }: Naming): Source => {
    const { columns, other, starred } = withNames(relation, names);
    return { columns, other, starred, alias };
  };

  if ('table' in item)
    return tableSource(item.table, naming(item.table.alias?.name, namesOf(item.table.column_aliases)), scope, reading);
  if ('alias' in item) {
    const { this: inner, alias, column_aliases } = item.alias;
    return sourceOf(inner, naming(alias.name, namesOf(column_aliases)), isLateral, scope, reading);
  }
  if ('lateral' in item && isUnderstood('lateral', item.lateral))
    return sourceOf(item.lateral.this, naming(item.lateral.alias, item.lateral.column_aliases), true, scope, reading);
  if ('joined_table' in item)
    return named(readJoinedTable(item.joined_table, scope, reading).star(), naming(item.joined_table.alias?.name));
  function reshaped<T extends Reshaping>(
    node: T,
    reshape: (node: T, input: SqlScope, reading: Reading) => Relation,
  ): Source {
    const input = node.this ? sourceOf(node.this, UNNAMED, isLateral, scope, reading) : named(UNKNOWN_TABLE, UNNAMED);
    return named(reshape(node, SqlScope.over(input, scope), reading), naming(node.alias?.name ?? input.alias));
  }
  if ('pivot' in item) return reshaped(item.pivot, pivoted);
  if ('unpivot' in item) return reshaped(item.unpivot, unpivoted);
  if ('match_recognize' in item) return reshaped(item.match_recognize, matched);
  if (isQuery(item)) {
    const own = 'subquery' in item ? item.subquery : 'values' in item ? item.values : undefined;
    const inner = 'subquery' in item ? unwrapped(item.subquery.this) : item;
    const names = naming(own?.alias?.name, namesOf(own?.column_aliases));
    if (!isQuery(inner)) return sourceOf(inner, names, isLateral, scope, reading);
    const seesColumns = isLateral || scope.dialect.isAlwaysLateral || ('subquery' in item && item.subquery.lateral);
    return named(reading.query(item, seesColumns ? scope : beside(scope)), names);
  }
  // DuckDB's PIVOT statement has its table as a column.
  const parts = dottedName(item);
  if (parts) return namedSource(namesOf(parts), given, scope, reading);
  const [call, definitions] = ('tuple' in item && withColumnDefinitions(item.tuple)) || [item, given];
  return generated(call, definitions, scope, reading);
}

/** The scope of a subquery that is not lateral. A name that its own tables lack is not one of its neighbours'. */
function beside(scope: SqlScope): SqlScope {
  const apart = new SqlScope(scope.outer ?? scope.dialect);
  apart.siblings = scope.sources;
  return apart;
}

function tableSource(table: Node<'table'>, naming: Naming, scope: SqlScope, reading: Reading): Source {
  const written = namesOf([table.catalog, table.schema, table.name].filter((part) => part !== null));
  const source = namedSource(written, naming, scope, reading);
  if (table.table_sample) reading.dependOn(valuesWithin(table.table_sample, SqlScope.over(source, scope), reading));
  if (isUnderstood('table', table)) return source;
  reading.notUnderstood();
  return { ...untracedRelation(source), alias: source.alias };
}

function namedSource(written: readonly string[], naming: Naming, scope: SqlScope, reading: Reading): Source {
  // BigQuery lets one pair of quotes hold the whole name.
  const parts = written.flatMap((part) => part.split('.'));
  const [first = '', second] = parts;
  const alias = naming.alias ?? parts.at(-1);
  const cte = second === undefined ? scope.cte(first) : undefined;
  const table = cte ? undefined : reading.context.findTable(parts);
  // In "FROM orders o, o.items", the second item is an array of the first.
  if (!table && second !== undefined && scope.source(first)) {
    const { value } = reading.leniently(() => reading.use(scope.lookUp(parts.map((name) => ({ name })))));
    reading.dependOn([value]);
    return itemsOf(value, alias);
  }
  const { columns, other, starred } = withNames(cte ?? relationOf(table), naming.names);
  return { columns, other, starred, alias };
}
