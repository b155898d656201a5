import { formatFieldPath, joinFieldPaths, type Step } from '../../core/model/field-path.ts';
import { type SqlTable, UnlistedTable } from './tables.ts';

/** A place in a table. The path may go deeper than the table's fields do. */
export interface ColumnOrigin {
  readonly table: SqlTable;
  readonly path: string;
}

/** What an expression is made from. A union of copies is a copy with several origins. */
export interface Value {
  readonly origins: readonly ColumnOrigin[];
  readonly isComputed: boolean;
  /** Whether something in it was not understood, so that its origins are only the best that is known. */
  readonly isUntraced?: boolean;
  /** Its parts, when it is a whole row, a struct that the query builds, or an array of either. */
  readonly row?: Relation;
}

export interface SqlColumn {
  readonly name: string | undefined;
  readonly value: Value;
}

/** The columns of a table, a CTE or a query. */
export interface Relation {
  readonly columns: readonly SqlColumn[];
  /** Set when it may have further columns, and tells what one of those is made from. */
  readonly other?: (name: string) => Value;
  /** The tables whose columns it takes with `*`. A name that it lacks is one that they lack. */
  readonly starred?: readonly SqlTable[];
}

export const CONSTANT: Value = { origins: [], isComputed: true };
/** NULL pads the branch of a union that lacks a column, and leaves the other branches copies. */
export const NULL: Value = { origins: [], isComputed: false };
export const UNTRACED: Value = { origins: [], isComputed: true, isUntraced: true };
export const UNKNOWN_TABLE: Relation = { columns: [], other: () => UNTRACED };

export function keyOfOrigin({ table, path }: ColumnOrigin): string {
  return `${table.id}#${path}`;
}

function originsOf(values: readonly Value[]): readonly ColumnOrigin[] {
  const some = values.filter(({ origins }) => origins.length > 0);
  if (some.length < 2) return some[0]?.origins ?? [];
  const distinct = new Map<string, ColumnOrigin>();
  for (const { origins } of some) for (const origin of origins) distinct.set(keyOfOrigin(origin), origin);
  return [...distinct.values()];
}

export function untracedFrom(values: readonly Value[]): Value {
  return { origins: originsOf(values), isComputed: true, isUntraced: true };
}

export function computedFrom(values: readonly Value[]): Value {
  const value = { origins: originsOf(values), isComputed: true, isUntraced: values.some((one) => one.isUntraced) };
  // Nothing tells which part of a struct that went in becomes which part of what comes out.
  return values.some(({ row }) => row) ? { ...value, row: { columns: [], other: () => untracedFrom([value]) } } : value;
}

/** A value that is one of these, as a column of a union is. */
export function eitherOf(values: readonly Value[]): Value {
  const [first = NULL, ...rest] = values.filter((value) => value !== NULL);
  if (rest.length === 0) return first;
  const value = { ...computedFrom(values), isComputed: values.some(({ isComputed }) => isComputed) };
  const { row } = first;
  if (!row || !rest.every((one) => one.row && hasSameColumns(row, one.row))) return value;
  return { ...value, row: rest.reduce((all, one) => unionByPlace(all, one.row ?? all), row) };
}

function hasSameColumns(a: Relation, b: Relation): boolean {
  if (a.other || b.other || a.columns.length !== b.columns.length) return false;
  return a.columns.every(({ name }, place) => name === b.columns[place]?.name);
}

/** All the columns of a relation, with one more for those that are not known. */
export function valuesOf({ columns, other }: Relation): Value[] {
  return [...columns.map(({ value }) => value), ...(other ? [other('')] : [])];
}

export function structOf(row: Relation): Value {
  return { ...computedFrom(valuesOf(row)), row };
}

/** A column of a row, a key of a struct, or the items of an array. */
export function partOf(value: Value, step: Step): Value {
  if (value.row && typeof step === 'object') return valueIn(value.row, step.key) ?? untracedFrom([value]);
  if (value.isComputed || value.origins.length === 0) return value;
  const inner = formatFieldPath([step]);
  return { ...value, origins: value.origins.map(({ table, path }) => ({ table, path: joinFieldPaths(path, inner) })) };
}

/** The parts of a struct. A table may not list all those of its own. */
export function partsOf(value: Value): Relation {
  if (value.row) return value.row;
  const [origin] = value.isComputed ? [] : value.origins;
  const columns = (origin?.table.keysIn(origin.path) ?? []).map((key) => ({
    name: key,
    value: partOf(value, { key }),
  }));
  return { columns, other: () => untracedFrom([value]) };
}

const RELATIONS = new WeakMap<SqlTable, Relation>();

export function relationOf(table: SqlTable | undefined): Relation {
  if (!table) return UNKNOWN_TABLE;
  if (table instanceof UnlistedTable) {
    const other = (name: string): Value =>
      name === '' ? UNTRACED : { origins: [{ table, path: table.assume(name) }], isComputed: false };
    return { columns: [], other };
  }
  const relation = RELATIONS.get(table) ?? {
    columns: table.columns.map(({ name, path }) => ({
      name,
      value: { origins: [{ table, path }], isComputed: false },
    })),
    other: table.isComplete ? undefined : UNKNOWN_TABLE.other,
    starred: [table],
  };
  RELATIONS.set(table, relation);
  return relation;
}

/** What is left of a relation after a clause that is not understood, which may have changed or added any column. */
export function untracedRelation({ columns }: Relation): Relation {
  return { ...UNKNOWN_TABLE, columns: columns.map(({ name, value }) => ({ name, value: untracedFrom([value]) })) };
}

/** The `other` of relations that stand side by side. A name that several of them may have cannot be placed. */
export function otherAmong(relations: readonly Relation[]): Relation['other'] {
  const others = relations.flatMap(({ other }) => other ?? []);
  return others.length < 2 ? others[0] : UNKNOWN_TABLE.other;
}

export function starredAmong(relations: readonly Relation[]): SqlTable[] {
  return [...new Set(relations.flatMap(({ starred = [] }) => starred))];
}

export function isSameName(a: string | undefined, b: string): boolean {
  return a === b || (a?.length === b.length && a.toLowerCase() === b.toLowerCase());
}

/** The columns that a name may mean, in any letter case. Of several, those that are spelt exactly so win. */
export function columnsNamed<T extends SqlColumn>(columns: readonly T[], name: string): T[] {
  const exact = columns.filter((column) => column.name === name);
  if (exact.length > 0) return exact;
  const lowerCase = name.toLowerCase();
  return columns.filter((column) => column.name?.length === name.length && column.name.toLowerCase() === lowerCase);
}

/** The value of the columns that share a name. Databases differ on which of them they take. */
export function valueAmong(columns: readonly SqlColumn[]): Value | undefined {
  const first = columns[0]?.value;
  return columns.every(({ value }) => value === first) ? first : untracedFrom(columns.map(({ value }) => value));
}

export function valueIn({ columns, other }: Relation, name: string): Value | undefined {
  return valueAmong(columnsNamed(columns, name)) ?? other?.(name);
}

/** As in `t (a, b)`. Places mean nothing while some columns are unknown. */
export function withNames(relation: Relation, names: readonly string[]): Relation {
  if (names.length === 0) return relation;
  if (relation.other || names.length > relation.columns.length)
    return { ...UNKNOWN_TABLE, columns: names.map((name) => ({ name, value: UNTRACED })) };
  return { columns: relation.columns.map(({ name, value }, place) => ({ name: names[place] ?? name, value })) };
}

/** Whether the columns of two branches can be matched by place. */
export function linesUp(left: Relation, right: Relation): boolean {
  return !left.other && !right.other && left.columns.length === right.columns.length;
}

/** When the places are not known, the best guess is that the branches give their columns the same names. */
export function unionByPlace(left: Relation, right: Relation): Relation {
  const isLinedUp = linesUp(left, right);
  const columns = left.columns.map(({ name, value }, place) => ({
    name,
    value: isLinedUp
      ? eitherOf([value, right.columns[place]?.value ?? NULL])
      : untracedFrom([value, valueIn(right, name ?? '') ?? NULL]),
  }));
  const other = left.other && ((name: string) => untracedFrom([valueIn(right, name) ?? NULL]));
  return { columns, other, starred: left.starred };
}

/** The columns with these names, each from the branches that have it. */
export function unionByName(branches: readonly Relation[], names: readonly (string | undefined)[]): SqlColumn[] {
  return names.map((name) => ({
    name,
    value: name === undefined ? UNTRACED : eitherOf(branches.map((branch) => valueIn(branch, name) ?? NULL)),
  }));
}
