import { Dialect, type ParseSuccessResult, parse } from '@polyglot-sql/sdk';

export type Expression = ParseSuccessResult['ast'][number];

/** The contents of one kind of node, such as `Node<'select'>`. */
export type Node<Key extends string> = Extract<Expression, Record<Key, unknown>>[Key];

/** SQL that cannot be read. Its message is fixed text that never quotes the SQL, which may hold personal data. */
export class SqlError extends Error {}

const DIALECTS: ReadonlyMap<string, Dialect> = new Map([
  ...Object.values(Dialect).map((dialect) => [dialect, dialect] as const),
  ['postgres', Dialect.PostgreSQL],
  ['alloydb', Dialect.PostgreSQL],
  ['greenplum', Dialect.PostgreSQL],
  ['mariadb', Dialect.MySQL],
  ['mssql', Dialect.TSQL],
  ['synapse', Dialect.TSQL],
  ['glue', Dialect.Spark],
]);

function dialectOf(platform: string | undefined): Dialect {
  return DIALECTS.get(platform?.toLowerCase() ?? '') ?? Dialect.Generic;
}

export function isTSql(platform: string | undefined): boolean {
  return [Dialect.TSQL, Dialect.Fabric].includes(dialectOf(platform));
}

/** The statements of `sql`, in the dialect of a platform as DataHub names it. */
export function parseSql(sql: string, platform: string | undefined): Expression[] {
  const result = parse(sql, dialectOf(platform));
  if (result.success) return result.ast;
  if (result.error.includes('E_GUARD_')) throw new SqlError('it is too long or too deeply nested');
  throw new SqlError(`it cannot be parsed${result.errorLine ? ` at line ${result.errorLine}` : ''}`);
}
