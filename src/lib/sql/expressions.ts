import type { Expression, Name, Node } from './parse.ts';
import type { Reading } from './reading.ts';
import {
  CONSTANT,
  type ColumnOrigin,
  columnsNamed,
  computedFrom,
  eitherOf,
  isSameName,
  keyOfOrigin,
  NULL,
  partOf,
  partsOf,
  type Relation,
  type SqlColumn,
  structOf,
  UNKNOWN_TABLE,
  UNTRACED,
  untracedFrom,
  untracedRelation,
  type Value,
  valuesOf,
  withNames,
} from './relation.ts';
import { type Binding, type ScopeColumn, SqlScope } from './scope.ts';
import {
  bareName,
  type Call,
  callIn,
  castIn,
  dottedName,
  holdsName,
  isQuery,
  keysIn,
  keysOfPath,
  kindOf,
  nameOf,
  namesOf,
  textIn,
  UNTRACED_CALL,
  unwrapped,
} from './syntax.ts';
import {
  COMPUTATIONS,
  CONSTANTS,
  DATE_UNITS,
  EXTRACTIONS,
  GENERATORS,
  isUnderstood,
  OBJECT_CALLS,
  SCALAR_IN_SELECT,
  SPREADING_CALLS,
  STRUCT_CALLS,
  TYPE_NAMES,
  WRAPPERS,
} from './vocabulary.ts';

// The day of a time, or whether a number is zero, does not mean what the original did.
const LOSSY_TYPES = /^(date|time|bool|boolean)$/i;

/** What an expression is made from. */
export function evaluate(expression: Expression, scope: SqlScope, reading: Reading): Value {
  return bind(expression, scope, reading).value;
}

/** The values of all the expressions inside any part of a syntax tree. */
export function valuesWithin(node: unknown, scope: SqlScope, reading: Reading, found: Value[] = []): Value[] {
  if (typeof node !== 'object' || node === null || 'data_type' in node) return found;
  const kind = Array.isArray(node) ? undefined : kindOf(node);
  if (kind !== undefined && !WRAPPERS.has(kind)) found.push(evaluate(node as Expression, scope, reading));
  // A bare identifier may be a column that the parser did not take for one.
  else if ('quoted' in node && !('args' in node)) found.push(UNTRACED);
  else for (const child of Object.values(node)) valuesWithin(child, scope, reading, found);
  return found;
}

/** Reads a condition, and reports the equalities that every row must meet. */
export function readCondition(condition: Expression | null | undefined, scope: SqlScope, reading: Reading): void {
  const inner = condition && unwrapped(condition);
  if (!inner) return;
  if ('and' in inner) for (const side of [inner.and.left, inner.and.right]) readCondition(side, scope, reading);
  else if ('eq' in inner)
    readEquality(bind(inner.eq.left, scope, reading), bind(inner.eq.right, scope, reading), reading);
  else reading.dependOn([evaluate(inner, scope, reading)]);
}

export function readEquality(left: Binding, right: Binding, reading: Reading): void {
  reading.dependOn([left.value, right.value]);
  reading.context.onEquality?.(left, right);
}

/** The best that is known of syntax that is not understood: the columns that can be seen in it. */
export function notUnderstood(node: object, scope: SqlScope, reading: Reading): Value {
  reading.notUnderstood();
  return untracedFrom(reading.leniently(() => valuesWithin(Object.values(node), scope, reading)));
}

function bind(expression: Expression, scope: SqlScope, reading: Reading): Binding {
  const inner = unwrapped(expression);
  if ('column' in inner && !isUnderstood('column', inner.column))
    return { value: notUnderstood(inner, scope, reading) };
  const parts = dottedName(inner);
  if (parts) return reading.use(scope.lookUp(parts));
  if ('alias' in inner) {
    const binding = bind(inner.alias.this, scope, reading);
    const { name } = inner.alias.alias;
    if (scope.dialect.prefersAliases && !scope.aliases.has(name)) scope.aliases.set(name, () => binding.value);
    return binding;
  }
  const cast = castIn(inner);
  return cast ? bindCast(cast, scope, reading) : { value: evaluateOther(inner, scope, reading) };
}

function bindCast(cast: Node<'cast'>, scope: SqlScope, reading: Reading): Binding {
  if (!isUnderstood('cast', cast)) return { value: notUnderstood(cast, scope, reading) };
  const binding = bind(cast.this, scope, reading);
  const { value } = binding;
  const { to } = cast;
  if (value === NULL) return binding;
  if (cast.format || cast.default || LOSSY_TYPES.test(to.data_type === 'custom' ? to.name : to.data_type))
    return { value: computedFrom([value, ...valuesWithin([cast.format, cast.default], scope, reading)]) };
  if (!value.row) return binding;
  // Some databases match the parts of a struct by place and some by name, so the result is certain only if both agree.
  const names = to.data_type === 'struct' ? namesOf(to.fields) : undefined;
  const agrees = value.row.columns.every(({ name }, place) => !name || !names || isSameName(names[place], name));
  const isKept = agrees && to.data_type !== 'array';
  return { value: isKept ? { ...value, row: withNames(value.row, names ?? []) } : computedFrom([value]) };
}

function evaluateOther(expression: Expression, scope: SqlScope, reading: Reading): Value {
  const kind = kindOf(expression) ?? '';
  if (kind === 'null') return NULL;
  if (CONSTANTS.has(kind)) return CONSTANT;
  const call = callIn(expression);
  if (call && (!('function' in expression) || isUnderstood('call', expression.function)))
    return evaluateCall(call, scope, reading);
  const [holder, keys] = keysIn(expression) ?? [];
  if (holder && keys) return partAt(evaluate(holder, scope, reading), keys);
  if (isQuery(expression)) return evaluateSubquery(expression, scope, reading);
  if ('exists' in expression) {
    reading.query(expression.exists.this, scope);
    return CONSTANT;
  }
  if ('window_function' in expression) {
    const { over, ...rest } = expression.window_function;
    return computedFrom([
      ...valuesWithin(Object.values(rest), scope, reading),
      ...valuesOfWindow(over, scope, reading),
    ]);
  }
  if ('star' in expression) return structOf(expand(expression.star, scope, reading));
  if ('braced_wildcard' in expression) return evaluate(expression.braced_wildcard, scope, reading);
  if ('count' in expression && expression.count.star && expression.count.distinct)
    return computedFrom([...valuesOf(scope.star()), ...valuesWithin(expression.count, scope, reading)]);
  if ('named_argument' in expression) return evaluate(expression.named_argument.value, scope, reading);
  // Snowflake's `$1` is the first column.
  if ('parameter' in expression)
    return expression.parameter.index && scope.dialect.foldsTo === 'upper' ? UNTRACED : CONSTANT;
  if ('lambda' in expression) return evaluateLambda(expression.lambda, scope, reading);
  if ('comprehension' in expression) {
    const { expression: variable, position, iterator, ...body } = expression.comprehension;
    const inner = withVariables(
      [variable, position].flatMap((one) => bareName(one ?? undefined) ?? []),
      scope,
    );
    return computedFrom([...valuesWithin(iterator, scope, reading), ...valuesWithin(body, inner, reading)]);
  }
  if ('method_call' in expression) return evaluateMethod(expression.method_call, scope, reading);
  if ('combined_parameterized_agg' in expression)
    return computedFrom(valuesWithin({ ...expression.combined_parameterized_agg, this: null }, scope, reading));
  // ClickHouse's `a IN t` reads a table.
  if ('in' in expression && expression.in.is_field) return notUnderstood(expression.in, scope, reading);
  const struct = evaluateStructure(expression, scope, reading);
  if (struct) return struct;
  const contents = Object.values(expression)[0] as object | null;
  if (!COMPUTATIONS.has(kind)) return notUnderstood(contents ?? {}, scope, reading);
  const values = valuesWithin(Object.values(contents ?? {}), scope, reading);
  if (!EXTRACTIONS.has(kind)) return computedFrom(values);
  const { path, expression: key } = contents as { path?: Expression; expression?: Expression };
  return extracted(values, path ?? key);
}

/** The nodes that build a struct, or that pass one on whole. */
function evaluateStructure(expression: Expression, scope: SqlScope, reading: Reading): Value | undefined {
  if ('struct' in expression) {
    const { fields } = expression.struct;
    const columns = fields.map(([name, one]) => ({ name: name ?? undefined, value: evaluate(one, scope, reading) }));
    return structOf({ columns });
  }
  if ('map_func' in expression) {
    const { keys, values } = expression.map_func;
    return objectOf(
      keys.flatMap((key, place) => [key, values[place] ?? key]),
      scope,
      reading,
    );
  }
  if ('array_func' in expression) return arrayOf(expression.array_func.expressions, scope, reading);
  // Given a whole row, `ARRAY_AGG(t ORDER BY x)[OFFSET(0)]` and `ANY_VALUE(t)` are how BigQuery drops duplicates.
  const picking =
    ('subscript' in expression && expression.subscript) ||
    ('array_agg' in expression && expression.array_agg) ||
    ('any_value' in expression && expression.any_value);
  if (!picking) return undefined;
  const picked = evaluate(picking.this, scope, reading);
  const choosers = valuesWithin({ ...picking, this: null }, scope, reading);
  const value = computedFrom([picked, ...choosers]);
  const row = 'subscript' in expression ? picked.row : partsOf(picked);
  if (!row?.columns.length) return value;
  // Each part is a copy, so it is the rows that depend on how the struct is chosen.
  reading.dependOn('distinct' in picking && picking.distinct ? [value] : choosers);
  return { ...value, row };
}

function evaluateCall({ name, args }: Call, scope: SqlScope, reading: Reading): Value {
  if (name === UNTRACED_CALL) {
    reading.hasHiddenNames = true;
    const values = args.flatMap((argument) => {
      const parts = dottedName(argument);
      if (!parts) return reading.leniently(() => evaluate(argument, scope, reading));
      const binding = scope.find(parts);
      return binding ? reading.use(binding).value : [];
    });
    return untracedFrom(values);
  }
  if (name === 'identifier') {
    const parts = keysOfPath(textIn(args[0]))?.map((part) => ({ name: part.name }));
    return parts ? reading.use(scope.lookUp(parts)).value : notUnderstood(args, scope, reading);
  }
  if (SPREADING_CALLS.has(name)) {
    reading.hasHiddenNames = true;
    return untracedFrom(reading.leniently(() => valuesWithin(args, scope, reading)));
  }
  if (STRUCT_CALLS.has(name)) return structOf(partsNamedIn(args, name !== 'row', scope, reading));
  if (OBJECT_CALLS.has(name)) return objectOf(args, scope, reading);
  const [first] = args;
  if (name === 'count_big' && first && 'star' in first) return CONSTANT;
  if (name === 'array') return arrayOf(args, scope, reading);
  const values = valuesWithin(withoutKeywords(name, args), scope, reading);
  if (GENERATORS.has(name) && !SCALAR_IN_SELECT.has(name)) reading.dependOn(values);
  return EXTRACTIONS.has(name) ? extracted(values, args.length === 2 ? args[1] : undefined) : computedFrom(values);
}

function withoutKeywords(name: string, args: readonly Expression[]): readonly Expression[] {
  const isWord = (argument: Expression | undefined, words: RegExp): boolean => {
    const word = bareName(argument);
    return word !== undefined && !word.quoted && words.test(word.name);
  };
  if (name === 'convert' && args.length > 1) {
    const type = args.find((argument) => 'data_type' in argument) ?? args.find((one) => isWord(one, TYPE_NAMES));
    return args.filter((argument) => argument !== type);
  }
  // BigQuery has the unit last, where the parser knows it.
  const takesUnitFirst = args.length === 3 && /^(date|time|timestamp)_?(add|sub|diff|bucket)$/.test(name);
  return takesUnitFirst && !args.some((one) => 'var' in one) && isWord(args[0], DATE_UNITS) ? args.slice(1) : args;
}

function partAt(value: Value, keys: readonly Name[]): Value {
  return keys.reduce((holder, { name }) => partOf(holder, { key: name }), value);
}

/** What a function takes out of the first of these values. */
function extracted(values: readonly Value[], path: Expression | undefined): Value {
  const [holder] = values;
  if (!holder?.row) return computedFrom(values);
  const keys = keysOfPath(textIn(path));
  return keys ? { ...partAt(holder, keys), isComputed: true } : untracedFrom(values);
}

/** The parts of `STRUCT(a, b AS x, t.*)`. */
function partsNamedIn(args: readonly Expression[], isNamed: boolean, scope: SqlScope, reading: Reading): Relation {
  const parts = args.map((argument): Relation => {
    if ('star' in argument) return expand(argument.star, scope, reading);
    const name = 'named_argument' in argument ? argument.named_argument.name.name : nameOf(argument);
    return { columns: [{ name: isNamed ? name : undefined, value: evaluate(argument, scope, reading) }] };
  });
  return {
    columns: parts.flatMap(({ columns }) => columns),
    other: parts.find(({ other }) => other) && UNKNOWN_TABLE.other,
  };
}

function arrayOf(items: readonly Expression[], scope: SqlScope, reading: Reading): Value {
  return { ...eitherOf(valuesWithin(items, scope, reading)), isComputed: true };
}

/** An object of keys and values in turn. Its parts are known when the keys are written out. */
function objectOf(args: readonly Expression[], scope: SqlScope, reading: Reading): Value {
  const values = args.map((argument) => evaluate(argument, scope, reading));
  const [only] = values;
  if (only?.row && values.length === 1) return only;
  const columns = args.flatMap((key, place) =>
    place % 2 ? [] : { name: textIn(key), value: values[place + 1] ?? NULL },
  );
  const isKnown = args.length % 2 === 0 && columns.every(({ name }) => name !== undefined);
  return isKnown ? structOf({ columns }) : computedFrom(values);
}

function evaluateSubquery(query: Expression, scope: SqlScope, reading: Reading): Value {
  const select = selectIn(query);
  const inner = new SqlScope(scope);
  inner.keepsOrder = true;
  const [relation, conditions] = reading.apart(() => reading.query(query, inner));
  const value = select?.kind ? structOf(relation) : computedFrom(valuesOf(relation));
  // The subquery's rows decide only this value, so a column that it is made from anyway needs no further note.
  const fieldOf = ({ table, path }: ColumnOrigin): string =>
    keyOfOrigin({ table, path: table.nearestField(path) ?? path });
  const own = new Set(value.row ? [] : value.origins.map(fieldOf));
  reading.dependOn([{ ...conditions, origins: conditions.origins.filter((origin) => !own.has(fieldOf(origin))) }]);
  return value;
}

function selectIn(query: Expression): Node<'select'> | undefined {
  if ('subquery' in query) return selectIn(unwrapped(query.subquery.this));
  return 'select' in query ? query.select : undefined;
}

function valuesOfWindow(over: Node<'over'>, scope: SqlScope, reading: Reading): Value[] {
  const values: Value[] = [];
  const seen = new Set<Node<'over'>>();
  for (let window: Node<'over'> | undefined = over; window && !seen.has(window); ) {
    seen.add(window);
    const { window_name: base, ...clauses }: Node<'over'> = window;
    valuesWithin(clauses, scope, reading, values);
    if (!base) return values;
    window = scope.window(base.name);
  }
  return [...values, UNTRACED];
}

function withVariables(names: readonly Name[], outer: SqlScope): SqlScope {
  const scope = new SqlScope(outer);
  scope.columns = names.map(({ name }) => ({ name, value: CONSTANT }));
  return scope;
}

function evaluateLambda({ parameters, body }: Node<'lambda'>, scope: SqlScope, reading: Reading): Value {
  const value = evaluate(body, withVariables(parameters, scope), reading);
  // As an argument, the JSON operator in `payload -> 'key'` looks the same as a lambda that reads nothing.
  const isOperator = parameters.length === 1 && !holdsName(body, parameters[0]?.name ?? '');
  const column = isOperator ? scope.find(parameters) : undefined;
  return column ? computedFrom([reading.use(column).value, value]) : value;
}

/** `a.f(b)` is a function of the schema `a`, or where columns have methods, `f(a, b)`. */
function evaluateMethod(
  { this: receiver, method, args }: Node<'method_call'>,
  scope: SqlScope,
  reading: Reading,
): Value {
  const parts = dottedName(receiver);
  const isSchema = parts && !(scope.dialect.hasMethods && scope.find(parts));
  const name = method.name.toLowerCase();
  const value = evaluateCall({ name, args: isSchema ? args : [receiver, ...args] }, scope, reading);
  // With no arguments, the receiver is likelier to be a column that is not known.
  const isInDoubt = isSchema && scope.dialect.hasMethods && (args.length === 0 || scope.star().other);
  return isInDoubt ? untracedFrom([value]) : value;
}

/** The columns of `*`, `table.*` or `struct.*`, after EXCEPT, REPLACE and RENAME. */
export function expand(star: Node<'star'>, scope: SqlScope, reading: Reading): Relation {
  const all = starOf(star.table, scope, reading);
  if (!isUnderstood('star', star)) return untracedRelation(all);
  const { except, replace, rename } = star;
  if (!except && !replace && !rename) return all;

  const changed = new Map<SqlColumn, SqlColumn | undefined>();
  const added: SqlColumn[] = [];
  let isCertain = true;
  function change(target: Name, edit: (column: SqlColumn) => SqlColumn | undefined): void {
    const columns = columnsMeant(target, all.columns, scope);
    for (const column of columns) changed.set(column, edit(changed.get(column) ?? column));
    for (const column of columns) reading.mention(column);
    if (columns.length > 0) return;
    // It may be a part of a struct, as in Databricks' `EXCEPT (s.x)`, or ClickHouse's pattern.
    if (/\W/.test(target.name) || scope.dialect.prefersAliases) isCertain = false;
    else
      added.push(
        ...[edit({ name: target.name, value: reading.mention(scope.columnOf(all, target)).value }) ?? []].flat(),
      );
  }
  for (const name of except ?? []) change(name, () => undefined);
  for (const { alias, this: source } of replace ?? [])
    change(alias, ({ name }) => ({ name, value: evaluate(source, scope, reading) }));
  for (const [old, { name }] of rename ?? []) change(old, ({ value }) => ({ name, value }));
  const kept = all.columns.flatMap((column) => (changed.has(column) ? (changed.get(column) ?? []) : column));
  const relation = { ...all, columns: [...kept, ...added] };
  return isCertain ? relation : untracedRelation(relation);
}

/** The parser gives the `p.id` of `EXCLUDE (p.id)` as one name. */
function columnsMeant({ name }: Name, columns: readonly ScopeColumn[], scope: SqlScope): ScopeColumn[] {
  const named = columnsNamed(columns, name);
  const [column = '', table] = name.split('.').reverse();
  const source = named.length === 0 && table !== undefined ? scope.source(table) : undefined;
  return source
    ? columnsNamed(
        columns.filter((one) => (one.source ?? source) === source),
        column,
      )
    : named;
}

function starOf(qualifier: Name | null, scope: SqlScope, reading: Reading): Relation {
  if (!qualifier) return scope.star();
  const parts = qualifier.name.split('.').map((name) => ({ name }));
  const struct = parts.length > 1 ? scope.find(parts) : undefined;
  const source = struct ? undefined : (scope.source(qualifier.name) ?? scope.source(parts.at(-1)?.name ?? ''));
  if (source) return { columns: source.columns, other: source.other, starred: source.starred };
  return partsOf(reading.use(struct ?? scope.lookUp(parts)).value);
}
