import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { aggregatesOf } from '../../core/resolve/views/aggregates.ts';
import { DERIVED_BY, derivedId } from '../../core/resolve/views/derived.ts';
import { duckdb } from '../../export/sql/duckdb.ts';
import { identifier, relationName } from '../../export/sql/names.ts';
import { createStatements, script } from '../../export/sql/statements.ts';
import { DIALECTS } from '../../export/targets.ts';
import { sqlTableName } from './sql-names.ts';

/** How to read a dataset. */
export interface Query {
  /** One line that shows some rows. */
  readonly glance: string;
  /** For a generated view, a SELECT that names each column. */
  readonly select?: string;
  /** For a generated view, the statements that create it. */
  readonly ddl?: { readonly dialect: string; readonly sql: string };
}

const TABLE_PLATFORMS = new Set([
  'athena',
  'bigquery',
  'clickhouse',
  'databricks',
  'mysql',
  'redshift',
  'spark',
  'trino',
  ...DIALECTS.keys(),
]);

export function queryOf(shown: Dataset, catalog: Catalog): Query | undefined {
  const dataset = (shown.origin?.tool === DERIVED_BY && catalog.get('dataset', shown.origin.id)) || shown;
  const platform = dataset.platform?.toLowerCase() ?? '';
  const view = catalog.views.get(dataset.id);
  if (!dataset.raw) return TABLE_PLATFORMS.has(platform) ? tableQuery(dataset, platform) : undefined;
  if (!view?.columns.length) return undefined;

  const dialect = DIALECTS.get(platform) ?? duckdb;
  const aggregate = aggregatesOf(dataset, view).find(({ suffix }) => derivedId(dataset.id, suffix) === shown.id);
  const columns = (aggregate ?? view).columns.map(({ name }) => `  ${identifier(name, dialect)}`);
  const from = relationName(dataset, dialect, aggregate?.suffix).join('.');
  return {
    glance: glanceAt(from),
    select: `SELECT\n${columns.join(',\n')}\nFROM ${from}\nLIMIT 100;`,
    ddl: {
      dialect: DIALECTS.has(platform) ? platform : 'duckdb',
      sql: script(createStatements({ dataset, view }, dialect)),
    },
  };
}

function tableQuery({ qualifiedName }: Dataset, platform: string): Query | undefined {
  if (qualifiedName === undefined) return undefined;
  return { glance: glanceAt(sqlTableName(qualifiedName, platform)) };
}

function glanceAt(relation: string): string {
  return `SELECT * FROM ${relation} LIMIT 100;`;
}
