interface TableName {
  readonly database: string | undefined;
  readonly schema: string | undefined;
  readonly name: string;
}

export interface Column {
  readonly name: string;
  readonly type: string | undefined;
  /** For a type that the database's users defined, the built-in one behind it. */
  readonly baseType?: string;
  readonly comment: string | undefined;
  readonly nullable: boolean | undefined;
  readonly primaryKey: boolean;
  readonly references?: { readonly table: TableName; readonly column: string };
}

export interface WarehouseTable extends TableName {
  /** `table`, `view`, `materialized view` or `foreign table`, when the source says. */
  readonly subtype: string | undefined;
  readonly comment: string | undefined;
  /** For a view, its query and what it reads. */
  readonly sql?: string;
  readonly reads?: readonly TableName[];
  readonly columns: readonly Column[];
}

/** What a warehouse says about itself. */
export interface Warehouse {
  /** Undefined when an export does not show it. */
  readonly platform: string | undefined;
  readonly tables: readonly WarehouseTable[];
  /** Whether a schema that is missing here has been dropped. An export may hold only some. */
  readonly isWhole: boolean;
  readonly notes: readonly string[];
}

export function fullName({ database, schema, name }: TableName): string {
  return [database, schema, name].filter(Boolean).join('.');
}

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

export function tablesOf(rows: readonly ColumnRow[]): WarehouseTable[] {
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
