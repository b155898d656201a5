import { Dialect } from '@polyglot-sql/sdk';

/** Where dialects give the same SQL different meanings. */
export interface SqlDialect {
  readonly parser: Dialect;
  /** The case in which a name without quotes is read. It decides between columns that differ only in case. */
  readonly foldsTo?: 'lower' | 'upper';
  /** Whether `SELECT name = value` names an output, and is no comparison. */
  readonly namesFirst?: boolean;
  /** Whether `CAST(a AS int)` with no alias is named `a`. */
  readonly castKeepsName?: boolean;
  /** Whether an alias hides a column of the same name, anywhere in its SELECT. */
  readonly prefersAliases?: boolean;
  /** Whether a CTE can refer to itself without RECURSIVE. */
  readonly isAlwaysRecursive?: boolean;
  /** Whether a subquery in FROM can use the columns of the items before it without LATERAL. */
  readonly isAlwaysLateral?: boolean;
  /** Whether the columns of USING stay where the left side has them, and do not move to the front. */
  readonly keepsUsingInPlace?: boolean;
  /** Whether UNPIVOT puts the column of values before the column of names. */
  readonly unpivotsValueFirst?: boolean;
  /** Whether `a.f()` calls a function on the column `a`, and not only one in the schema `a`. */
  readonly hasMethods?: boolean;
  /** Whether a bare `user` is the current user. */
  readonly hasUserKeyword?: boolean;
  /** The name of a column of VALUES, counted from 0. */
  readonly valuesColumn?: (place: number) => string;
}

type Traits = Omit<SqlDialect, 'parser'>;

const POSTGRES: Traits = {
  foldsTo: 'lower',
  castKeepsName: true,
  hasUserKeyword: true,
  valuesColumn: (place) => `column${place + 1}`,
};
const SPARK: Traits = { castKeepsName: true, valuesColumn: (place) => `col${place + 1}` };
const TSQL: Traits = {
  namesFirst: true,
  isAlwaysRecursive: true,
  unpivotsValueFirst: true,
  hasMethods: true,
  hasUserKeyword: true,
};

const TRAITS: Partial<Record<Dialect, Traits>> = {
  [Dialect.BigQuery]: { isAlwaysLateral: true, unpivotsValueFirst: true },
  [Dialect.ClickHouse]: { prefersAliases: true, keepsUsingInPlace: true },
  [Dialect.Databricks]: SPARK,
  [Dialect.DuckDB]: {
    isAlwaysLateral: true,
    keepsUsingInPlace: true,
    hasMethods: true,
    hasUserKeyword: true,
    valuesColumn: (place) => `col${place}`,
  },
  [Dialect.Fabric]: TSQL,
  [Dialect.Generic]: { isAlwaysLateral: true },
  [Dialect.Oracle]: { foldsTo: 'upper', isAlwaysRecursive: true, hasUserKeyword: true },
  [Dialect.PostgreSQL]: POSTGRES,
  [Dialect.Redshift]: POSTGRES,
  [Dialect.Snowflake]: { foldsTo: 'upper', isAlwaysRecursive: true, valuesColumn: (place) => `column${place + 1}` },
  [Dialect.Spark]: SPARK,
  [Dialect.SQLite]: { isAlwaysRecursive: true },
  [Dialect.TSQL]: TSQL,
};

const PARSERS: ReadonlyMap<string, Dialect> = new Map([
  ...Object.values(Dialect).map((dialect) => [dialect, dialect] as const),
  ['postgres', Dialect.PostgreSQL],
  ['alloydb', Dialect.PostgreSQL],
  ['greenplum', Dialect.PostgreSQL],
  ['mariadb', Dialect.MySQL],
  ['mssql', Dialect.TSQL],
  ['synapse', Dialect.TSQL],
  ['glue', Dialect.Spark],
]);

/** The dialect of a platform as DataHub names it. */
export function dialectOf(platform: string | undefined): SqlDialect {
  const parser = PARSERS.get(platform?.toLowerCase() ?? '') ?? Dialect.Generic;
  return { parser, ...TRAITS[parser] };
}
