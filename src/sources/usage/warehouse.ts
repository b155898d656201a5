import { formatFieldPath } from '../../core/model/field-path.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import type { ColumnOrigin } from '../../lib/sql/relation.ts';
import { SqlTable, TableNames } from '../../lib/sql/tables.ts';
import type { LoggedQuery } from './read-log.ts';

/** The platforms that the catalog has tables on, the commonest first. */
export function platformsOf(catalog: Catalog): string[] {
  const datasets = catalog.all('dataset');
  const named = datasets.filter(({ qualifiedName }) => qualifiedName !== undefined);
  return [...new Set([...commonestFirst(named), ...commonestFirst(datasets)])];
}

function commonestFirst(datasets: readonly Dataset[]): string[] {
  const platforms = datasets.flatMap(({ platform }) => platform?.toLowerCase() ?? []);
  const groups = [...Map.groupBy(platforms, (platform) => platform)];
  return groups.sort(([, a], [, b]) => b.length - a.length).map(([platform]) => platform);
}

/** The datasets of one platform, as the tables that its queries name. */
export class PlatformTables {
  readonly #platform: string | undefined;
  readonly #catalog: Catalog;
  readonly #names: TableNames<Dataset>;
  readonly #tables = new Map<Dataset, SqlTable>();

  constructor(catalog: Catalog, platform: string | undefined) {
    this.#platform = platform;
    this.#catalog = catalog;
    const tables = catalog
      .all('dataset')
      .filter((dataset) => (dataset.platform?.toLowerCase() ?? platform) === platform)
      // dbt gives a qualified name to every model except ephemeral ones, which have no table.
      .filter(({ qualifiedName, origin }) => qualifiedName !== undefined || origin?.tool !== 'dbt')
      // A source may point at a model's table, and the model is the one that people look for.
      .sort((a, b) => Number(a.subtype === 'source') - Number(b.subtype === 'source'));
    this.#names = new TableNames(
      tables.flatMap((dataset) => {
        const names = dataset.qualifiedName ? [dataset.qualifiedName] : new Set([dataset.id, dataset.name]);
        return Array.from(names, (name) => [name, dataset] as const);
      }),
    );
  }

  /** The table that a name means in a query's database and schema, or `ambiguous` when it could be several. */
  find(
    parts: readonly string[],
    { database, schema }: Pick<LoggedQuery, 'database' | 'schema'>,
  ): SqlTable | 'ambiguous' | undefined {
    const full = [database ?? '', schema ?? ''].slice(0, Math.max(0, 3 - parts.length)).concat(parts);
    const matches = this.#names.matching(full.slice(full.findIndex(Boolean)));
    const tableNames = new Set(matches.map(({ qualifiedName, id }) => (qualifiedName ?? id).toLowerCase()));
    if (tableNames.size < 2) return matches[0] && this.#tableOf(matches[0]);
    const isOnSearchPath = this.#platform === 'postgres' && parts.length === 1 && schema === undefined;
    return (isOnSearchPath && this.find(['public', ...parts], { database, schema })) || 'ambiguous';
  }

  /** The catalog fields that a column reads. A column of a generated view maps to the raw fields that it shows. */
  fieldsAt({ table, path }: ColumnOrigin): string[] {
    const field = table.nearestField(path);
    if (field === undefined) return [];
    const column = this.#catalog.views.get(table.id)?.columns.find(({ name }) => pathOf(name) === field);
    return column?.sources.map(({ name }) => name) ?? [field];
  }

  #tableOf(dataset: Dataset): SqlTable {
    const known = this.#tables.get(dataset);
    if (known) return known;
    const columns = this.#catalog.views.get(dataset.id)?.columns.map(({ name }) => pathOf(name)) ?? [];
    const table = new SqlTable(dataset.id, [...columns, ...dataset.fields.map(({ name }) => name)], false);
    this.#tables.set(dataset, table);
    return table;
  }
}

function pathOf(column: string): string {
  return formatFieldPath([{ key: column }]);
}
