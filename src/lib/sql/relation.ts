import { formatFieldPath, joinFieldPaths, type Step } from '../../core/model/field-path.ts';
import type { SqlTable } from './tables.ts';

/** A place in a table. The path may go deeper than the table's fields do. */
export interface ColumnOrigin {
  readonly table: SqlTable;
  readonly path: string;
}

/** What an expression is made from. A union of copies is a copy with several origins. */
export interface Value {
  readonly origins: readonly ColumnOrigin[];
  readonly isComputed: boolean;
  /** Its columns, when it is a whole row. */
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
}

/** A constant, or something that no known table explains. */
export const OPAQUE: Value = { origins: [], isComputed: true };
/** NULL pads the branch of a union that lacks a column, and leaves the other branches copies. */
export const NULL: Value = { origins: [], isComputed: false };
export const UNKNOWN_TABLE: Relation = { columns: [], other: () => OPAQUE };

export function eitherOf(values: readonly Value[]): Value {
  const all = values.flatMap(({ origins }) => origins);
  const origins = all.length < 2 ? all : [...new Map(all.map((one) => [`${one.table.id}#${one.path}`, one])).values()];
  return { origins, isComputed: values.some(({ isComputed }) => isComputed) };
}

export function computedFrom(values: readonly Value[]): Value {
  return { ...eitherOf(values), isComputed: true };
}

/** A column of a row, a key of a struct, or the items of an array. */
export function partOf(value: Value, step: Step): Value {
  if (value.row && typeof step === 'object') return valueIn(value.row, step.key) ?? OPAQUE;
  if (value.isComputed) return value;
  const inner = formatFieldPath([step]);
  return { ...value, origins: value.origins.map(({ table, path }) => ({ table, path: joinFieldPaths(path, inner) })) };
}

export function relationOf(table: SqlTable): Relation {
  return {
    columns: table.columns.map(({ name, path }) => ({
      name,
      value: { origins: [{ table, path }], isComputed: false },
    })),
    other: table.isComplete ? undefined : UNKNOWN_TABLE.other,
  };
}

export function isSameName(a: string | undefined, b: string): boolean {
  return a?.length === b.length && a.toLowerCase() === b.toLowerCase();
}

export function columnNamed(columns: readonly SqlColumn[], name: string): SqlColumn | undefined {
  return columns.find((column) => column.name === name) ?? columns.find((column) => isSameName(column.name, name));
}

export function valueIn({ columns, other }: Relation, name: string): Value | undefined {
  return columnNamed(columns, name)?.value ?? other?.(name);
}

/** As in `t (a, b)`. Places mean nothing while some columns are unknown. */
export function withNames(relation: Relation, names: readonly string[]): Relation {
  if (names.length === 0) return relation;
  const named = names.map((name, index) => ({
    name,
    value: (relation.other ? undefined : relation.columns[index]?.value) ?? OPAQUE,
  }));
  return { ...relation, columns: [...named, ...relation.columns.slice(names.length)] };
}

/** Branches are lined up by place, or by name when they ask for it or their places are not known. */
export function unionOf(left: Relation, right: Relation, byName: boolean): Relation {
  const isOpen = left.other !== undefined || right.other !== undefined;
  if (!byName && !isOpen && left.columns.length === right.columns.length) {
    const columns = left.columns.map(({ name, value }, index) => ({
      name,
      value: eitherOf([value, right.columns[index]?.value ?? NULL]),
    }));
    return { columns };
  }
  const either = (name: string): Value => eitherOf([left, right].map((side) => valueIn(side, name) ?? NULL));
  const added = right.columns.filter(({ name }) => name !== undefined && !columnNamed(left.columns, name));
  return {
    columns: [...left.columns, ...added].map(({ name, value }) => ({ name, value: name ? either(name) : value })),
    other: isOpen ? UNKNOWN_TABLE.other : undefined,
  };
}
