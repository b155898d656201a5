import { type ParseSuccessResult, parse } from '@polyglot-sql/sdk';
import { dialectOf } from './dialect.ts';

export type Expression = ParseSuccessResult['ast'][number];

/** The contents of one kind of node, such as `Node<'select'>`. */
export type Node<Key extends string> = Extract<Expression, Record<Key, unknown>>[Key];

/** A name as the SQL wrote it. */
export interface Name {
  readonly name: string;
  readonly quoted?: boolean;
}

/** SQL that cannot be read. Its message is fixed text that never quotes the SQL, which may hold personal data. */
export class SqlError extends Error {}

/** The statements of `sql`, in the dialect of a platform as DataHub names it. */
export function parseSql(sql: string, platform: string | undefined): Expression[] {
  const result = parse(sql, dialectOf(platform).parser);
  if (result.success) return result.ast;
  if (result.error.includes('E_GUARD_')) throw new SqlError('it is too long or too deeply nested');
  throw new SqlError(`it cannot be parsed${result.errorLine ? ` at line ${result.errorLine}` : ''}`);
}
