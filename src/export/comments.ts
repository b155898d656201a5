import { InputError } from '../core/model/errors.ts';
import { parseFieldPath } from '../core/model/field-path.ts';
import { listOf, quote, truncate } from '../core/model/text.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import type { Dataset, SharedSpec } from '../core/resolve/entity.ts';
import { isDerived } from '../core/resolve/layers.ts';
import { datasetsNamed } from './select.ts';
import type { Dialect } from './sql/dialect.ts';
import { duckdb } from './sql/duckdb.ts';
import { existingTable, quoted } from './sql/names.ts';
import { postgres } from './sql/postgres.ts';
import { snowflake } from './sql/snowflake.ts';
import type { Note } from './target.ts';

type RelationKind = 'TABLE' | 'VIEW' | 'MATERIALIZED VIEW' | 'FOREIGN TABLE' | 'DYNAMIC TABLE';

/** A table or view with its descriptions. Names and descriptions are plain text, not yet quoted as SQL. */
interface DescribedRelation {
  readonly kind: RelationKind;
  readonly name: string;
  readonly description: string;
  readonly columns: readonly { readonly name: string; readonly description: string }[];
}

type CommentWriter = (relation: DescribedRelation, note: Note) => string[];

const BIGQUERY_LIMITS = { table: 16_384, column: 1_024 };

const RELATION_KINDS: ReadonlyMap<string, RelationKind> = new Map([
  ['view', 'VIEW'],
  ['materialized view', 'MATERIALIZED VIEW'],
  ['foreign table', 'FOREIGN TABLE'],
  ['dynamic table', 'DYNAMIC TABLE'],
  ['table', 'TABLE'],
]);

/**
 * The SQL that stores descriptions as comments in the warehouse. It covers the datasets that `references` name, or
 * every table on the dialect's platform when there are no references.
 */
export function commentStatements(
  catalog: Catalog,
  dialect: CommentDialect,
  references: readonly string[],
  note: Note,
): string {
  const named = datasetsNamed(catalog, references);
  const tableless = named.find((dataset) => !hasTable(dataset, catalog));
  if (tableless)
    throw new InputError(`${quote(tableless.id)} is not a table or view of its own, so it takes no comments.`);
  const datasets = named.length > 0 ? named : onPlatform(catalog, dialect);
  // A dbt source may point at a model's table. Sources go last, so that the model's descriptions are used.
  const ordered = datasets.toSorted((a, b) => Number(a.subtype === 'source') - Number(b.subtype === 'source'));
  const relations = Map.groupBy(
    ordered.map((dataset) => describedRelationOf(dataset, catalog)),
    ({ name }) => name,
  );
  const blocks = Array.from(relations.values(), ([relation]) =>
    COMMENT_WRITERS[dialect](relation as DescribedRelation, note),
  );
  if (blocks.every((block) => block.length === 0)) note('None of these datasets has a description.');
  return blocks
    .filter((block) => block.length > 0)
    .map((block) => block.map((statement) => `${statement};`).join('\n'))
    .join('\n\n');
}

function onPlatform(catalog: Catalog, dialect: CommentDialect): Dataset[] {
  const tables = catalog.all('dataset').filter((dataset) => hasTable(dataset, catalog));
  const own = tables.filter(
    ({ platform }) => (platform?.toLowerCase() ?? dialect).replace('postgresql', 'postgres') === dialect,
  );
  if (own.length > 0) return own;
  const platforms = [...new Set(tables.flatMap(({ platform }) => platform ?? []))];
  const others =
    platforms.length > 0 ? `Its tables are on ${listOf(platforms)}. Choose that --dialect, or name` : 'Name';
  throw new InputError(`The catalog has no table on ${dialect}. ${others} the datasets.`);
}

// Generated views get their comments when they are made.
function hasTable(dataset: Dataset, catalog: Catalog): boolean {
  const isRaw =
    dataset.raw !== undefined ||
    (dataset.qualifiedName === undefined && (dataset.records !== undefined || dataset.subtype === 'event'));
  return !isRaw && dataset.customProperties.materialized !== 'ephemeral' && !isDerived(catalog.layersOf(dataset));
}

function describedRelationOf(dataset: Dataset, catalog: Catalog): DescribedRelation {
  // dbt's subtype is only "model" or "source". A warehouse import in a lower layer may say "view" or "table".
  const subtypes = catalog.layersOf(dataset).files.map(({ document }) => (document.data as SharedSpec).subtype);
  const words = [...subtypes.toReversed(), dataset.customProperties.materialized];
  // A column that dbt declares and the warehouse lacks has no type, and a comment on it would fail.
  const knowsTypes = dataset.origin?.tool === 'dbt' && dataset.fields.some(({ nativeType }) => nativeType);
  return {
    kind:
      words.flatMap((word) => RELATION_KINDS.get(word?.toLowerCase().replaceAll('_', ' ') ?? '') ?? [])[0] ?? 'TABLE',
    name: dataset.qualifiedName ?? dataset.id,
    description: dataset.description,
    columns: dataset.fields.flatMap(({ name, description, nativeType }) => {
      const [step, deeper] = parseFieldPath(name) ?? [];
      const isColumn = typeof step === 'object' && deeper === undefined && (nativeType !== undefined || !knowsTypes);
      return isColumn && description !== '' ? { name: step.key, description } : [];
    }),
  };
}

function onRelation({ kind, description }: DescribedRelation, name: string, dialect: Dialect): string[] {
  return description === '' ? [] : [`COMMENT ON ${kind} ${name} IS ${dialect.literal(description)}`];
}

/** Writes standard COMMENT ON statements, for databases whose column names the catalog stores in their exact case. */
function commentOn(dialect: Dialect): CommentWriter {
  return (relation) => {
    const name = existingTable(relation.name, dialect).join('.');
    const onColumns = relation.columns.map(
      (column) => `COMMENT ON COLUMN ${name}.${quoted(column.name)} IS ${dialect.literal(column.description)}`,
    );
    return [...onRelation(relation, name, dialect), ...onColumns];
  };
}

// Snowflake's COMMENT ON COLUMN works only on tables, while ALTER COLUMN works on views too.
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

// BigQuery limits how often a table can be altered, so one statement sets all of its columns.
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
