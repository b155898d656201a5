import { fullName, type Table, type TableName } from './table.ts';

/** The shape that each source's query is brought to: one row for each column, in their order. */
export interface ColumnRow {
  readonly database?: string | null;
  readonly schema?: string | null;
  readonly table: string;
  readonly subtype?: string | null;
  readonly tableComment?: string | null;
  readonly sql?: string | null;
  /** Each as `[schema, table]`. */
  readonly reads?: readonly (readonly [string, string])[] | null;
  /** Null for a table without columns. */
  readonly column: string | null;
  readonly type?: string | null;
  readonly baseType?: string | null;
  readonly comment?: string | null;
  readonly nullable?: boolean | null;
  readonly primaryKey?: boolean | null;
  readonly references?: readonly [schema: string, table: string, column: string] | null;
}

export function tablesOf(rows: readonly ColumnRow[]): Table[] {
  const nameOf = ({ database, schema, table }: ColumnRow): TableName => ({
    database: database || undefined,
    schema: schema || undefined,
    name: table,
  });
  return Array.from(Map.groupBy(rows, (row) => fullName(nameOf(row))).values(), (group) => {
    const [first] = group as [ColumnRow];
    const beside = (schema: string, table: string): TableName => nameOf({ ...first, schema, table });
    return {
      ...nameOf(first),
      subtype: first.subtype || undefined,
      comment: first.tableComment?.trim() || undefined,
      sql: first.sql?.trim() || undefined,
      reads: first.reads?.map(([schema, table]) => beside(schema, table)),
      columns: group.flatMap(({ column, type, baseType, comment, nullable, primaryKey, references }) =>
        column === null
          ? []
          : {
              name: column,
              type: type || undefined,
              baseType: baseType || undefined,
              comment: comment?.trim() || undefined,
              nullable: nullable ?? undefined,
              primaryKey: primaryKey === true,
              references: references
                ? { table: beside(references[0], references[1]), column: references[2] }
                : undefined,
            },
      ),
    };
  });
}
