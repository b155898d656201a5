import { dialectOf } from './dialect.ts';
import { evaluate } from './expressions.ts';
import { readFrom, sourceOf } from './from-clause.ts';
import { type Expression, type Node, SqlError } from './parse.ts';
import { type Context, Reading } from './reading.ts';
import {
  columnsNamed,
  eitherOf,
  keyOfOrigin,
  linesUp,
  type Relation,
  relationOf,
  starredAmong,
  UNKNOWN_TABLE,
  UNTRACED,
  unionByName,
  unionByPlace,
  untracedRelation,
  type Value,
  valuesOf,
  withNames,
} from './relation.ts';
import { SqlScope } from './scope.ts';
import { readModifiers, readSelect } from './select.ts';
import { callIn, isQuery, nameOf, namesOf, UNTRACED_CALL, unwrapped } from './syntax.ts';
import { isUnderstood } from './vocabulary.ts';

export interface StatementResult {
  /** The columns that the statement selects, if it selects any. */
  readonly relation: Relation | undefined;
  readonly reading: Reading;
}

// Each pass over a recursive CTE carries its columns one step further into one another.
const MOST_PASSES = 12;

/** Follows every name in a statement to its table. */
export function readStatement(statement: Expression, platform: string | undefined, context: Context): StatementResult {
  const reading = new Reading(context, readQuery);
  try {
    return { relation: resultOf(unwrapped(statement), new SqlScope(dialectOf(platform)), reading), reading };
  } catch (error) {
    // The parser knows far more SQL than is followed here, and one odd tree must cost no more than its own statement.
    if (error instanceof TypeError || error instanceof RangeError)
      throw new SqlError('it cannot be followed', { cause: error });
    throw error;
  }
}

function resultOf(statement: Expression, scope: SqlScope, reading: Reading): Relation | undefined {
  if (isQuery(statement) || callIn(statement)?.name === UNTRACED_CALL) return reading.query(statement, scope);
  if ('create_view' in statement) {
    const { query, columns } = statement.create_view;
    return withNames(reading.query(query, scope), namesOf(columns.map(({ name }) => name)));
  }
  if ('create_table' in statement && statement.create_table.as_select) {
    const { as_select, columns } = statement.create_table;
    return withNames(reading.query(as_select, scope), namesOf(columns.map(({ name }) => name)));
  }
  // A statement that writes selects nothing, and may still read other tables.
  if ('insert' in statement && statement.insert.query)
    reading.query(statement.insert.query, withCtes(statement.insert.with, scope, reading));
  else if ('merge' in statement) readFrom({ items: [statement.merge.using] }, new SqlScope(scope), reading);
  else if ('update' in statement) {
    const { from_clause, from_joins, with: ctes } = statement.update;
    const inner = new SqlScope(withCtes(ctes, scope, reading));
    readFrom({ items: from_clause?.expressions, joins: from_joins }, inner, reading);
  }
  return undefined;
}

function readQuery(wrapped: Expression, outer: SqlScope, reading: Reading): Relation {
  const query = unwrapped(wrapped);
  if ('select' in query) return readSelect(query.select, withCtes(query.select.with, outer, reading), reading);
  if ('subquery' in query) {
    const { subquery } = query;
    return modified(reading.query(subquery.this, outer), subquery, isUnderstood('subquery', subquery), outer, reading);
  }
  if ('union' in query) return readSetOperation(query.union, true, outer, reading);
  if ('intersect' in query) return readSetOperation(query.intersect, false, outer, reading);
  if ('except' in query) return readSetOperation(query.except, false, outer, reading);
  if ('values' in query) return readValues(query.values, outer, reading);
  if ('pivot' in query) return sourceOf(query, { alias: undefined, names: [] }, false, new SqlScope(outer), reading);
  reading.notUnderstood();
  return UNKNOWN_TABLE;
}

function modified(
  relation: Relation,
  node: Node<'subquery'> | Node<'union'>,
  isKnown: boolean,
  outer: SqlScope,
  reading: Reading,
): Relation {
  // Its ORDER BY may name a column of the query inside.
  if (node.order_by || node.limit || node.offset || node.sort_by || node.cluster_by || node.distribute_by)
    reading.leniently(() =>
      readModifiers(node, relation, SqlScope.over({ ...relation, alias: undefined }, outer), reading),
    );
  if (isKnown) return relation;
  reading.notUnderstood();
  return untracedRelation(relation);
}

function readValues({ expressions: rows }: Node<'values'>, scope: SqlScope, reading: Reading): Relation {
  const columns = (rows[0]?.expressions ?? []).map((first, place) => ({
    name: 'alias' in first ? nameOf(first) : scope.dialect.valuesColumn?.(place),
    value: eitherOf(
      rows.map(({ expressions: { [place]: cell } }) => (cell ? evaluate(cell, scope, reading) : UNTRACED)),
    ),
  }));
  return { columns };
}

/** The second branch of INTERSECT and EXCEPT only filters. */
function readSetOperation(node: Node<'union'>, isUnion: boolean, outer: SqlScope, reading: Reading): Relation {
  const scope = withCtes(node.with, outer, reading);
  const [left, right] = [reading.query(node.left, scope), reading.query(node.right, scope)];
  const isByName = node.by_name || node.corresponding;
  const both = isByName ? matchedByName(node, left, right) : unionByPlace(left, right);
  // Branches of different widths make the query fail, whichever columns are used.
  if (!isByName && !left.other && !right.other && !linesUp(left, right)) reading.notUnderstood();
  if (!isUnion || !node.all) reading.dependOn(valuesOf(both));
  const own = isByName
    ? {
        ...both,
        columns: unionByName(
          [left],
          both.columns.map(({ name }) => name),
        ),
      }
    : left;
  return modified(isUnion ? both : own, node, isUnderstood('setOperation', node), scope, reading);
}

/** BY NAME keeps the columns of either branch, and CORRESPONDING those of both, unless they say otherwise. */
function matchedByName(node: Node<'union'>, left: Relation, right: Relation): Relation {
  const listed = node.on_columns?.map((column) => nameOf(column));
  if (listed?.length) return { columns: unionByName([left, right], listed) };
  const lacks = ({ columns }: Relation, name: string | undefined): boolean =>
    columnsNamed(columns, name ?? '').length === 0;
  const mode = node.side ?? node.kind ?? (node.corresponding ? 'INNER' : 'FULL');
  const kept = left.columns.filter(({ name }) => mode !== 'INNER' || !lacks(right, name));
  const added = mode === 'INNER' || mode === 'LEFT' ? [] : right.columns.filter(({ name }) => lacks(left, name));
  return {
    columns: unionByName(
      [left, right],
      [...kept, ...added].map(({ name }) => name),
    ),
    other: left.other || (right.other && mode !== 'LEFT') ? UNKNOWN_TABLE.other : undefined,
    starred: starredAmong([left, right]),
  };
}

function withCtes(clause: Node<'with'> | null, outer: SqlScope, reading: Reading): SqlScope {
  if (!clause) return outer;
  const scope = new SqlScope(outer);
  // After RECURSIVE, PostgreSQL lets a CTE use a later one.
  if (clause.recursive)
    for (const { alias } of clause.ctes) scope.ctes.set(alias.name.toLowerCase(), () => UNKNOWN_TABLE);
  for (const cte of clause.ctes) {
    const name = cte.alias.name.toLowerCase();
    const inlined = reading.context.findInlined?.([cte.alias.name]);
    if (inlined) scope.ctes.set(name, () => relationOf(inlined));
    else if (scope.dialect.prefersAliases && !cte.alias_first)
      scope.sharedAliases = [...scope.sharedAliases, [cte.alias.name, cte.this]];
    else {
      scope.ctes.delete(name);
      const mayRecur = clause.recursive || scope.dialect.isAlwaysRecursive === true;
      const [relation, conditions] = reading.apart(() => {
        const result = readCte(cte, mayRecur, scope, reading);
        if (isUnderstood('cte', cte) && isUnderstood('with', clause)) return result;
        reading.notUnderstood();
        return untracedRelation(result);
      });
      // Its conditions count only if something uses it.
      scope.ctes.set(name, () => {
        reading.dependOn([conditions]);
        return relation;
      });
    }
  }
  return scope;
}

/** A CTE that uses itself starts as its first branch, and is read again until its columns stop changing. */
function readCte(cte: Node<'cte'>, mayRecur: boolean, outer: SqlScope, reading: Reading): Relation {
  const read = (query: Expression, scope: SqlScope): Relation =>
    withNames(reading.query(query, scope), namesOf(cte.columns));
  const body = unwrapped(cte.this);
  if (!mayRecur || !('union' in body)) return read(body, outer);

  const scope = new SqlScope(outer);
  let soFar: Relation | undefined;
  scope.ctes.set(cte.alias.name.toLowerCase(), () => {
    soFar ??= read(firstBranchOf(body), outer);
    return soFar;
  });
  for (let pass = 1; ; pass++) {
    const relation = read(body, scope);
    if (!soFar || signatureOf(soFar) === signatureOf(relation)) return relation;
    if (pass === MOST_PASSES) {
      reading.notUnderstood();
      return untracedRelation(relation);
    }
    soFar = relation;
  }
}

function firstBranchOf(query: Expression): Expression {
  if (!('union' in query)) return query;
  const first = firstBranchOf(unwrapped(query.union.left));
  return query.union.with && 'select' in first ? { select: { ...first.select, with: query.union.with } } : first;
}

function signatureOf(relation: Relation): string {
  const describe = ({ origins, isComputed, isUntraced = false, row }: Value): unknown[] => [
    origins.map(keyOfOrigin).sort(),
    isComputed,
    isUntraced,
    row?.columns.map(({ value }) => describe(value)),
  ];
  return JSON.stringify(valuesOf(relation).map(describe));
}
