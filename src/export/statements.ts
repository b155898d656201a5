import { truncate } from '../core/model/text.ts';
import type { Dialect } from './sql/dialect.ts';
import { duckdb } from './sql/duckdb.ts';
import { existingTable, quoted } from './sql/names.ts';
import { postgres } from './sql/postgres.ts';
import { snowflake } from './sql/snowflake.ts';
import type { Note } from './target.ts';

export type RelationKind = 'TABLE' | 'VIEW' | 'MATERIALIZED VIEW' | 'FOREIGN TABLE' | 'DYNAMIC TABLE';

/** A table or view with what to say about it, all as plain text. */
export interface Commented {
  readonly kind: RelationKind;
  readonly name: string;
  readonly description: string;
  readonly columns: readonly { readonly name: string; readonly description: string }[];
}

type CommentWriter = (relation: Commented, note: Note) => string[];

const BIGQUERY_LIMITS = { table: 16_384, column: 1_024 };

function onRelation({ kind, description }: Commented, name: string, dialect: Dialect): string[] {
  return description === '' ? [] : [`COMMENT ON ${kind} ${name} IS ${dialect.literal(description)}`];
}

/** For the databases whose column names the catalog has exactly. */
function commentOn(dialect: Dialect): CommentWriter {
  return (relation) => {
    const name = existingTable(relation.name, dialect).join('.');
    const onColumns = relation.columns.map(
      (column) => `COMMENT ON COLUMN ${name}.${quoted(column.name)} IS ${dialect.literal(column.description)}`,
    );
    return [...onRelation(relation, name, dialect), ...onColumns];
  };
}

// COMMENT ON COLUMN is for tables, and this form suits views too.
const snowflakeComments: CommentWriter = (relation) => {
  const name = existingTable(relation.name, snowflake).join('.');
  const kind = relation.kind.endsWith('VIEW') ? 'VIEW' : 'TABLE';
  const onColumns = relation.columns.map((column) => {
    // The catalog has Snowflake's unquoted names in lower case.
    const stored = column.name === column.name.toLowerCase() ? snowflake.fold(column.name) : column.name;
    return `ALTER ${kind} ${name} ALTER COLUMN ${quoted(stored)} COMMENT ${snowflake.literal(column.description)}`;
  });
  return [...onRelation(relation, name, snowflake), ...onColumns];
};

// BigQuery allows a table few changes in a row, so all its columns are set by one statement.
const bigqueryComments: CommentWriter = ({ kind, name, description, columns }, note) => {
  const backticked = (text: string): string => `\`${JSON.stringify(text).slice(1, -1).replaceAll('`', '\\`')}\``;
  const options = (of: string, text: string, limit: number): string => {
    if (text.length > limit) note(`The description of ${of} was cut to BigQuery's ${limit} characters.`);
    return `SET OPTIONS (description = ${JSON.stringify(truncate(text, limit).toWellFormed())})`;
  };
  const alter = `ALTER ${kind} ${backticked(name)}`;
  const changes = columns.map(
    (column) =>
      `\n  ALTER COLUMN IF EXISTS ${backticked(column.name)} ${options(`${name}.${column.name}`, column.description, BIGQUERY_LIMITS.column)}`,
  );
  return [
    ...(description === '' ? [] : [`${alter} ${options(name, description, BIGQUERY_LIMITS.table)}`]),
    ...(changes.length === 0 || kind === 'MATERIALIZED VIEW' ? [] : [alter + changes.join(',')]),
  ];
};

export const COMMENT_WRITERS = {
  snowflake: snowflakeComments,
  postgres: commentOn(postgres),
  duckdb: commentOn(duckdb),
  bigquery: bigqueryComments,
} as const satisfies Record<string, CommentWriter>;

export type CommentDialect = keyof typeof COMMENT_WRITERS;
