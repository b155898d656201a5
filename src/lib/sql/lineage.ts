import type { FieldSpec } from '../../core/format/field.ts';
import { formatFieldPath, parseFieldPath } from '../../core/model/field-path.ts';
import { withField } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import { isTSql, parseSql, SqlError } from './parse.ts';
import { readStatement } from './queries.ts';
import { partOf, type Relation, type Value, valueIn } from './relation.ts';
import type { Context } from './scope.ts';

/** Stands for a call of a macro that was not run. It may give anything, and its arguments need not be columns. */
export const UNTRACED_CALL = '__untraced__';

/** The keys of a field that tell where it comes from. A constant has none of them. */
export type FieldLineage = Pick<FieldSpec, 'upstream' | 'computed' | 'untraced'>;

export interface Traced {
  /** The field paths of the columns that the query is known to give, in order. */
  readonly columns: readonly string[];
  /** Whether it gives no others, as it may when it selects `*` from a table that is not fully known. */
  readonly isComplete: boolean;
  /** The `dataset#field`s that the whole result depends on: those that choose its rows, or are named and not passed on. */
  readonly dependsOn: string[];
  /** Whether something that chooses its rows was not understood, so that `dependsOn` may lack some fields. */
  readonly hasUntracedConditions: boolean;
  /** The `dataset#column`s that it names and their tables lack. A name that may be of several tables is given bare. */
  readonly missing: string[];
  /** Takes a column's path in any letter case, or that of a field inside one. */
  lineageOf(path: string): FieldLineage;
}

/**
 * Traces the columns of a query, or of a CREATE VIEW or CREATE TABLE AS, to the fields of the tables that it reads.
 * Throws a `SqlError` when the SQL cannot be read.
 */
export function traceColumns(
  sql: string,
  platform: string | undefined,
  tables: Pick<Context, 'findTable' | 'findInlined'>,
): Traced {
  const relation = parseSql(sql, platform)
    .map((statement) => readStatement(statement, { ...tables, namesFirst: isTSql(platform) }))
    .findLast((result) => result !== undefined);
  if (!relation) throw new SqlError('it is not a query');
  return {
    columns: relation.columns.flatMap(({ name }) => (name === undefined ? [] : formatFieldPath([{ key: name }]))),
    isComplete: relation.other === undefined && relation.columns.every(({ name }) => name !== undefined),
    dependsOn: [],
    hasUntracedConditions: false,
    missing: [],
    lineageOf: (path) => lineageOf(valueAt(relation, path)),
  };
}

/** The lineage of a field with these upstream `dataset#field`s. A union of copies says that it is not computed. */
export function lineageFrom(references: Iterable<string>, isComputed: boolean, isUntraced = false): FieldLineage {
  const upstream = [...new Set(references)].sort(compareText);
  const untraced = isUntraced ? { untraced: true } : {};
  if (upstream.length === 0) return untraced;
  return { upstream, computed: isComputed || upstream.length > 1 ? isComputed : undefined, ...untraced };
}

function valueAt(relation: Relation, path: string): Value | undefined {
  const [first, ...steps] = parseFieldPath(path) ?? [];
  const column = typeof first === 'object' ? valueIn(relation, first.key) : undefined;
  // Which part of a computed struct comes from where is not known.
  return !column || (column.isComputed && steps.length > 0) ? undefined : steps.reduce(partOf, column);
}

function lineageOf(value: Value | undefined): FieldLineage {
  if (!value) return {};
  const references = value.origins.flatMap(({ table, path }) => {
    const field = table.nearestField(path);
    return field === undefined ? [] : withField(table.id, field);
  });
  // A key taken out of a JSON column does not mean what the column does.
  return lineageFrom(references, value.isComputed || value.origins.some(({ table, path }) => !table.field(path)));
}
