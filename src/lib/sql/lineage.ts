import type { FieldSpec } from '../../core/format/field.ts';
import { enclosingFieldPaths, formatFieldPath, parseFieldPath } from '../../core/model/field-path.ts';
import { withField } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import { parseSql, SqlError } from './parse.ts';
import { readStatement } from './queries.ts';
import type { Context } from './reading.ts';
import { type ColumnOrigin, partOf, type Relation, UNTRACED, type Value, valueIn, valuesOf } from './relation.ts';

export { UNTRACED_CALL } from './syntax.ts';

/** The keys of a field that tell where it comes from. A constant has none of them. */
export type FieldLineage = Pick<FieldSpec, 'upstream' | 'computed' | 'untraced'>;

export interface Traced {
  /** The field paths of the columns that the query is known to give, in order and as it spells them. */
  readonly columns: readonly string[];
  /** Whether it is certain to give no others, as it may when it selects `*` from a table that is not fully known. */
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
  const { relation, reading } =
    parseSql(sql, platform)
      .map((statement) => readStatement(statement, platform, tables))
      .findLast((result) => result.relation) ?? {};
  if (!relation || !reading) throw new SqlError('it is not a query');

  const names = relation.columns.flatMap(({ name }) => name ?? []);
  const outputs = valuesOf(relation);
  const { conditions, named, missing, hasHiddenNames } = reading;
  // A database refuses two columns of one name, or renames one of them.
  const distinctNames = new Set(names.map((name) => name.toLowerCase())).size;
  return {
    columns: [...new Set(names)].map((name) => formatFieldPath([{ key: name }])),
    isComplete: !relation.other && distinctNames === relation.columns.length,
    dependsOn: sorted(referencesOf([...conditions.origins, ...notPassedOn(named, outputs)])),
    hasUntracedConditions: isUntraced(conditions) || (hasHiddenNames && !outputs.some((value) => value.isUntraced)),
    missing: sorted(missing),
    lineageOf: (path) => lineageOf(valueAt(relation, path)),
  };
}

/** The lineage of a field with these upstream `dataset#field`s. A union of copies says that it is not computed. */
export function lineageFrom(references: Iterable<string>, isComputed: boolean, isUntraced = false): FieldLineage {
  const upstream = sorted(references);
  const untraced = isUntraced ? { untraced: true } : {};
  if (upstream.length === 0) return untraced;
  return { upstream, computed: isComputed || upstream.length > 1 ? isComputed : undefined, ...untraced };
}

function sorted(references: Iterable<string>): string[] {
  return [...new Set(references)].sort(compareText);
}

function referencesOf(origins: readonly ColumnOrigin[]): string[] {
  return origins.flatMap(({ table, path }) => {
    const field = table.nearestField(path);
    return field === undefined ? [] : withField(table.id, field);
  });
}

/** A table may list the parts of a struct and not the struct itself, which then cannot be referred to. */
function isUntraced(value: Value): boolean {
  return value.isUntraced || value.origins.some(({ table, path }) => table.nearestField(path) === undefined);
}

/** A struct counts as passed on when a part of it is, and so does a part of a struct that is passed on whole. */
function notPassedOn(named: Iterable<ColumnOrigin>, outputs: readonly Value[]): ColumnOrigin[] {
  const holdersOf = ({ table, path }: ColumnOrigin): string[] =>
    referencesOf(enclosingFieldPaths(path).map((holder) => ({ table, path: holder })));
  const origins = new Set(outputs.flatMap((value) => value.origins));
  const candidates = [...named].filter((origin) => !origins.has(origin));
  if (candidates.length === 0) return [];
  const passed = new Set(referencesOf([...origins]));
  const holders = new Set([...origins].flatMap(holdersOf));
  return candidates.filter((origin) => {
    const [field = ''] = referencesOf([origin]);
    return !holders.has(field) && ![field, ...holdersOf(origin)].some((reference) => passed.has(reference));
  });
}

function valueAt(relation: Relation, path: string): Value {
  if (/^\w+$/.test(path)) return valueIn(relation, path) ?? UNTRACED;
  const [first, ...steps] = parseFieldPath(path) ?? [];
  const column = typeof first === 'object' ? valueIn(relation, first.key) : undefined;
  return column ? steps.reduce(partOf, column) : UNTRACED;
}

function lineageOf(value: Value): FieldLineage {
  // A key taken out of a JSON column does not mean what the column does.
  const isComputed = value.isComputed || value.origins.some(({ table, path }) => !table.field(path));
  return lineageFrom(referencesOf(value.origins), isComputed, isUntraced(value));
}
