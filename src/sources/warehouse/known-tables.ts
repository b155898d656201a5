import type { DatasetSpec } from '../../core/format/assets.ts';
import { formatFieldPath } from '../../core/model/field-path.ts';
import { withField } from '../../core/model/reference.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { traceColumns } from '../../lib/sql/lineage.ts';
import { SqlError } from '../../lib/sql/parse.ts';
import { SqlTable, TableNames } from '../../lib/sql/tables.ts';

export interface KnownTable {
  readonly id: string;
  readonly qualifiedName: string;
  readonly container: string | undefined;
  /** Those of its fields. */
  readonly paths: readonly string[];
}

/** The tables of one database that its keys and views can name. */
export class KnownTables {
  readonly #exact: ReadonlyMap<string, SqlTable>;
  readonly #loose: TableNames<KnownTable & { readonly table: SqlTable }>;

  constructor(known: readonly KnownTable[]) {
    const entries = known.map((one) => ({ ...one, table: new SqlTable(one.id, one.paths, true) }));
    this.#exact = new Map(entries.map(({ qualifiedName, table }) => [qualifiedName, table]));
    this.#loose = new TableNames(entries.map((entry) => [entry.qualifiedName, entry] as const));
  }

  idOf(qualifiedName: string): string | undefined {
    return this.#exact.get(qualifiedName)?.id;
  }

  /** The `dataset#field` of a column. */
  referenceTo(qualifiedName: string, column: string): string | undefined {
    const table = this.#exact.get(qualifiedName);
    const path = table?.field(formatFieldPath([{ key: column }]));
    return table && path && withField(table.id, path);
  }

  /** Gives a view its upstream, and its fields theirs. Returns a note if it cannot. */
  traceView(id: string, view: DatasetSpec): string | undefined {
    if (view.sql === undefined) return undefined;
    const upstream = new Set(view.upstream);
    const findTable = (parts: readonly string[]): SqlTable | undefined => {
      const loose = this.#loose.matching(parts).filter((other) => other.id !== id);
      // PostgreSQL can have both "Orders" and orders.
      const exact = loose.filter(({ qualifiedName }) => qualifiedName.endsWith(`.${parts.join('.')}`));
      const matches = exact.length > 0 && view.platform === 'postgres' ? exact : loose;
      const match = matches.find(({ container }) => container === view.container) ?? matches[0];
      if (match) upstream.add(match.id);
      return match?.table;
    };
    try {
      const traced = traceColumns(view.sql, view.platform, { findTable });
      for (const field of view.fields ?? []) Object.assign(field, traced.lineageOf(field.name));
      return undefined;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      return `The view ${view.qualifiedName} gives no column lineage, as ${error.message}.`;
    } finally {
      view.upstream = unlessEmpty([...upstream]);
    }
  }
}
