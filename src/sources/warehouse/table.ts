export interface TableName {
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

export interface Table extends TableName {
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
  readonly tables: readonly Table[];
  /** Whether a schema that is missing here has been dropped. An export may hold only some. */
  readonly isWhole: boolean;
  readonly notes: readonly string[];
}

export function fullName({ database, schema, name }: TableName): string {
  return [database, schema, name].filter(Boolean).join('.');
}
