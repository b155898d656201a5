import { LIMITS } from '../../core/model/limits.ts';
import { bindName, evaluate, isQuery, nameOf, readCondition, textIn, valuesWithin } from './expressions.ts';
import { type Expression, type Node, SqlError } from './parse.ts';
import {
  columnNamed,
  computedFrom,
  isSameName,
  OPAQUE,
  partOf,
  type Relation,
  relationOf,
  UNKNOWN_TABLE,
  unionOf,
  type Value,
  valueIn,
  withNames,
} from './relation.ts';
import { type Context, type Reading, type Source, SqlScope } from './scope.ts';

/** Follows every name in a statement to its table. Gives the columns that the statement selects, if it selects any. */
export function readStatement(statement: Expression, context: Context): Relation | undefined {
  const reading: Reading = { ...context, query: (query, outer) => readQuery(query, outer, reading) ?? UNKNOWN_TABLE };
  try {
    return readQuery(statement, new SqlScope(), reading);
  } catch (error) {
    // The parser knows far more SQL than is followed here, and one odd tree must cost no more than its own statement.
    if (error instanceof TypeError || error instanceof RangeError)
      throw new SqlError('it cannot be followed', { cause: error });
    throw error;
  }
}

function readQuery(query: Expression, outer: SqlScope, reading: Reading): Relation | undefined {
  if ('select' in query) return readSelect(query.select, withCtes(query.select.with, outer, reading), reading);
  if ('subquery' in query) return readQuery(query.subquery.this, outer, reading);
  if ('paren' in query) return readQuery(query.paren.this, outer, reading);
  if ('annotated' in query) return readQuery(query.annotated.this, outer, reading);
  if ('union' in query) return unionOf(...readBranches(query.union, outer, reading), query.union.by_name);
  // The second branch of these only filters.
  if ('intersect' in query) return readBranches(query.intersect, outer, reading)[0];
  if ('except' in query) return readBranches(query.except, outer, reading)[0];
  if ('create_view' in query) {
    const names = query.create_view.columns.map(({ name }) => name.name);
    return withNames(reading.query(query.create_view.query, outer), names);
  }
  if ('create_table' in query && query.create_table.as_select)
    return reading.query(query.create_table.as_select, outer);
  readWrite(query, outer, reading);
  return undefined;
}

/** A statement that writes selects nothing, and may still read other tables. */
function readWrite(statement: Expression, outer: SqlScope, reading: Reading): void {
  if ('insert' in statement && statement.insert.query)
    reading.query(statement.insert.query, withCtes(statement.insert.with, outer, reading));
  else if ('merge' in statement) readFrom([{ this: statement.merge.using }], new SqlScope(outer), reading);
  else if ('update' in statement) {
    const { from_clause, from_joins, with: ctes } = statement.update;
    readFrom([...asJoins(from_clause?.expressions), ...from_joins], withCtes(ctes, outer, reading), reading);
  }
}

function readBranches(node: Node<'union'>, outer: SqlScope, reading: Reading): [Relation, Relation] {
  const scope = withCtes(node.with, outer, reading);
  return [reading.query(node.left, scope), reading.query(node.right, scope)];
}

function withCtes(clause: Node<'with'> | null, outer: SqlScope, reading: Reading): SqlScope {
  const scope = new SqlScope(outer);
  for (const { alias, this: body, columns } of clause?.ctes ?? []) {
    const define = (query: Expression): void => {
      scope.ctes.set(alias.name.toLowerCase(), withNames(reading.query(query, scope), namesOf(columns)));
    };
    const inlined = reading.findInlined?.([alias.name]);
    if (inlined) scope.ctes.set(alias.name.toLowerCase(), relationOf(inlined));
    else {
      if (clause?.recursive && 'union' in body && !body.union.with) define(body.union.left);
      define(body);
    }
  }
  return scope;
}

function asJoins(items: readonly Expression[] = []): { this: Expression }[] {
  return items.map((item) => ({ this: item }));
}

function readSelect(select: Node<'select'>, scope: SqlScope, reading: Reading): Relation {
  const { expressions, from, joins, lateral_views, where_clause, with: _ctes, ...otherClauses } = select;
  const views = lateral_views.map((lateral_view) => ({ lateral_view }));
  readFrom([...asJoins(from?.expressions), ...joins, ...asJoins(views)], scope, reading);

  let other: Relation['other'];
  for (const expression of expressions) {
    const part = outputsOf(expression, scope, reading);
    if (scope.outputs.length + part.columns.length > LIMITS.fieldsPerDataset)
      throw new SqlError('it has too many columns');
    scope.outputs.push(...part.columns);
    other = other && part.other ? UNKNOWN_TABLE.other : (other ?? part.other);
  }
  readCondition(where_clause?.this, scope, reading);
  valuesWithin(otherClauses, scope, reading);
  return { columns: scope.outputs, other };
}

function outputsOf(expression: Expression, scope: SqlScope, reading: Reading): Relation {
  if ('star' in expression) return expand(expression.star, scope, reading);
  if ('dot' in expression && expression.dot.field.name === '*')
    return partsOf(evaluate(expression.dot.this, scope, reading));
  const [name, source] =
    reading.namesFirst && 'eq' in expression
      ? [nameOf(expression.eq.left), expression.eq.right]
      : [nameOf(expression), expression];
  return { columns: [{ name, value: evaluate(source, scope, reading) }] };
}

function expand({ table, except, replace, rename }: Node<'star'>, scope: SqlScope, reading: Reading): Relation {
  const { columns, other } = starOf(table?.name.split('.'), scope);
  const kept = columns.filter(({ name }) => !except?.some((left) => isSameName(name, left.name)));
  return {
    columns: kept.map(({ name, value }) => {
      const replacement = replace?.find(({ alias }) => isSameName(name, alias.name));
      return {
        name: rename?.find(([old]) => isSameName(name, old.name))?.[1].name ?? name,
        value: replacement ? evaluate(replacement.this, scope, reading) : value,
      };
    }),
    other,
  };
}

/** `*`, `table.*` or `struct.*`. */
function starOf(qualifier: readonly string[] | undefined, scope: SqlScope): Relation {
  if (!qualifier) {
    const [only, another] = scope.sources.flatMap(({ other }) => other ?? []);
    return { columns: scope.columns, other: another ? UNKNOWN_TABLE.other : only };
  }
  return scope.source(qualifier.at(-1) ?? '') ?? partsOf(scope.lookUp(qualifier).value);
}

function partsOf(value: Value): Relation {
  return value.row ?? { columns: [], other: (key) => partOf(value, { key }) };
}

type Named = { readonly name: string };
type Join = Pick<Node<'join'>, 'this'> & Partial<Pick<Node<'join'>, 'on' | 'using' | 'kind'>>;

/** Adds the items of a FROM clause to the scope, in order, as each may use those before it. */
function readFrom(joins: readonly Join[], scope: SqlScope, reading: Reading): void {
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

function namesOf(identifiers: readonly Named[] | null | undefined): string[] {
  return identifiers?.map(({ name }) => name) ?? [];
}

function sourceOf(item: Expression, scope: SqlScope, reading: Reading): Source {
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

function tableSource(table: Node<'table'>, scope: SqlScope, reading: Reading): Source {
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
  scope: SqlScope,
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
function pivoted(node: Node<'pivot'> | Node<'unpivot'>, outer: SqlScope, reading: Reading): Source {
  const scope = new SqlScope(outer);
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
