import type { DatasetSpec } from '../../core/format/assets.ts';
import type { FieldSpec } from '../../core/format/field.ts';
import { formatFieldPath } from '../../core/model/field-path.ts';
import { typeOfNative } from '../../core/model/field-types.ts';
import { keyOf, withField } from '../../core/model/reference.ts';
import { count, listOf } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { assetUrn, DEFAULT_ENVIRONMENT } from '../../core/model/urn.ts';
import { redactLiterals } from '../../lib/privacy/redact.ts';
import { traceColumns } from '../../lib/sql/lineage.ts';
import { SqlError } from '../../lib/sql/parse.ts';
import { SqlTable, TableNames } from '../../lib/sql/tables.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { ImportedEntity, ImportedLayer } from '../run-import.ts';
import { containersOf, warehouseName } from '../table-containers.ts';
import { type Column, fullName, type WarehouseTable } from './table.ts';

export interface DatabaseScope {
  readonly platform: string;
  readonly instance: string | undefined;
  /** Whether the input covers the whole database. If not, what an earlier import found in other schemas is kept. */
  readonly isWhole: boolean;
}

/** The datasets and containers of one database. */
export function propose(
  tables: readonly WarehouseTable[],
  { platform, instance, isWhole }: DatabaseScope,
  ids: IdAllocator,
  notes: readonly string[],
): ImportedLayer {
  const spell = (name: string): string => warehouseName(name, platform);
  const containers = containersOf(tables, ids, platform, instance);
  const kept = isWhole ? [] : keptFromEarlier(ids, containers.entities, new Set(tables.map(containers.idFor)));
  for (const { kind, id } of kept) ids.reserve(kind, id);

  const twins = twinsAmong(tables, spell);
  const requests = tables.map((table) => {
    const isTwin = twins.has(table);
    const qualifiedName = isTwin ? quotedName(table) : spell(fullName(table));
    const urn = assetUrn('dataset', platform, [instance, qualifiedName].filter(Boolean).join('.'), DEFAULT_ENVIRONMENT);
    const names = [table.name, fullName({ ...table, database: undefined }), fullName(table)];
    return { table, qualifiedName, urn, candidates: names.map((name) => spell(name) + (isTwin ? '_quoted' : '')) };
  });
  const allocated = ids.allocate('dataset', requests);
  const read = Array.from(allocated, ([request, id]) => {
    const columns = columnsByPath(request.table, id, platform, ids);
    return { ...request, id, columns, paths: [...columns.keys()], container: containers.idFor(request.table) };
  });
  const known = new KnownTables([...kept.flatMap(knownTableOf), ...read]);

  function fieldOf([name, { type, baseType, comment, nullable, primaryKey, references }]: [string, Column]): FieldSpec {
    return {
      name,
      type: typeOfNative(baseType ?? type ?? ''),
      nativeType: type,
      description: comment,
      nullable: nullable === false ? false : undefined,
      primaryKey: primaryKey || undefined,
      references: references && known.referenceTo(spell(fullName(references.table)), references.column),
    };
  }

  const datasets = read.map(({ id, table, qualifiedName, urn, container, columns }) => {
    const spec: DatasetSpec = {
      name: twins.has(table) ? table.name : spell(table.name),
      platform,
      platformInstance: instance,
      subtype: table.subtype,
      qualifiedName,
      container,
      description: table.comment,
      origin: { tool: 'warehouse', id: urn },
      upstream: table.reads?.flatMap((name) => known.idOf(spell(fullName(name))) ?? []),
      fields: Array.from(columns, fieldOf),
      sql: table.sql && redactLiterals(table.sql),
    };
    return { kind: 'dataset', id, spec } as const;
  });
  const untraced = datasets.flatMap(({ id, spec }) => known.traceView(id, spec) ?? []);
  return {
    entities: [...datasets, ...containers.entities, ...kept],
    notes: [...notes, ...read.filter(({ table }) => twins.has(table)).map(twinNote), ...untraced],
    summary: summarise(tables, platform),
  };
}

/**
 * The tables whose name is spelled as another's is, as Snowflake's ORDERS and "orders" are. The one that needs no
 * quotes is not among them, and keeps the plain name.
 */
function twinsAmong(tables: readonly WarehouseTable[], spell: (name: string) => string): Set<WarehouseTable> {
  return new Set(
    [...Map.groupBy(tables, (table) => spell(fullName(table))).values()].flatMap((same) => {
      const plain = same.find((table) => !needsQuotes(fullName(table))) ?? same[0];
      return same.filter((table) => table !== plain);
    }),
  );
}

function needsQuotes(name: string): boolean {
  return name !== name.toUpperCase();
}

function quotedName({ database, schema, name }: WarehouseTable): string {
  return [database, schema, name]
    .flatMap((part) => (!part ? [] : needsQuotes(part) ? `"${part.replaceAll('"', '""')}"` : part.toLowerCase()))
    .join('.');
}

function twinNote({ qualifiedName, id }: { qualifiedName: string; id: string }): string {
  return `${qualifiedName} differs from another table only in case, and is the dataset ${id}.`;
}

/**
 * A table's columns by field path. When dbt or a hand-written file has a column in another letter case, that spelling
 * is kept.
 */
function columnsByPath(
  { columns }: WarehouseTable,
  id: string,
  platform: string,
  ids: IdAllocator,
): Map<string, Column> {
  const written = new Map(ids.others.get('dataset', id)?.fields.map(({ name }) => [name.toLowerCase(), name]));
  const spellings = Map.groupBy(new Set(columns.map(({ name }) => name)), (name) => name.toLowerCase());
  function pathOf(name: string): string {
    if (spellings.get(name.toLowerCase())?.length !== 1) return formatFieldPath([{ key: name }]);
    const path = formatFieldPath([{ key: name === name.toUpperCase() ? warehouseName(name, platform) : name }]);
    return written.get(path.toLowerCase()) ?? path;
  }
  return new Map(columns.map((column) => [pathOf(column.name), column]));
}

function knownTableOf({ kind, id, spec }: ImportedEntity): KnownTable[] {
  if (kind !== 'dataset') return [];
  const { qualifiedName = '', container, fields = [] } = spec;
  return [{ id, qualifiedName, container, paths: fields.map(({ name }) => name) }];
}

function keptFromEarlier(
  ids: IdAllocator,
  containers: readonly ImportedEntity[],
  covered: ReadonlySet<string | undefined>,
): ImportedEntity[] {
  const proposed = new Set(containers.map(keyOf));
  return ids.earlier
    .filter(({ kind, id, document }) =>
      kind === 'dataset' ? !covered.has((document.data as DatasetSpec).container) : !proposed.has(keyOf({ kind, id })),
    )
    .map(({ kind, id, document }) => ({ kind, id, spec: document.data }) as ImportedEntity);
}

function summarise(tables: readonly WarehouseTable[], platform: string): string {
  const bySubtype = Map.groupBy(tables, ({ subtype = 'table' }) => subtype);
  const columns = tables.reduce((sum, table) => sum + table.columns.length, 0);
  const figures = [
    ...Array.from(bySubtype, ([subtype, some]) => count(some.length, subtype)),
    count(columns, 'column'),
  ];
  return `Read ${[platform, tables[0]?.database].filter(Boolean).join(' database ')}: ${listOf(figures)}.`;
}

interface KnownTable {
  readonly id: string;
  readonly qualifiedName: string;
  readonly container: string | undefined;
  /** The paths of its fields. */
  readonly paths: readonly string[];
}

/** The tables of one database that its keys and views can name. */
class KnownTables {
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

  /** Sets the lineage of a view and of its fields. Returns a note when the SQL cannot be traced. */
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
      view.dependsOn = unlessEmpty(traced.dependsOn);
      view.untraced = traced.hasUntracedConditions || undefined;
      return undefined;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      for (const field of view.fields ?? []) field.untraced = true;
      view.untraced = true;
      return `The view ${view.qualifiedName} gives no column lineage, as ${error.message}.`;
    } finally {
      view.upstream = unlessEmpty([...upstream]);
    }
  }
}
