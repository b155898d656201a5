import { redactLiterals } from '../../crawl/privacy/redact.ts';
import { formatFieldPath } from '../../model/field-path.ts';
import type { DatasetSpec } from '../../model/format/assets.ts';
import type { FieldSpec } from '../../model/format/field.ts';
import { typeOfNative } from '../../model/native-type.ts';
import { keyOf, withField } from '../../model/reference.ts';
import { count, listOf } from '../../model/text.ts';
import { assetUrn, DEFAULT_ENVIRONMENT } from '../../model/urn.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { Proposal, Proposed } from '../importer.ts';
import { containersOf, warehouseName } from '../table-containers.ts';
import { type Column, fullName, type Table, type TableName } from './table.ts';
import { traceViews } from './trace-views.ts';

export interface Scope {
  readonly platform: string;
  readonly instance: string | undefined;
  /** Otherwise what an earlier import found in other schemas is kept. */
  readonly isWhole: boolean;
}

/** The datasets and containers of one database. */
export function propose(
  tables: readonly Table[],
  { platform, instance, isWhole }: Scope,
  ids: IdAllocator,
  notes: readonly string[],
): Proposal {
  const spell = (name: string): string => warehouseName(name, platform);
  const containers = containersOf(tables, ids, platform, instance);
  const kept = isWhole ? [] : keptFromEarlier(ids, containers.entities, new Set(tables.map(containers.idFor)));
  for (const { kind, id } of kept) ids.reserve(kind, id);

  const requests = tables.map((table) => {
    const qualifiedName = spell(fullName(table));
    const urn = assetUrn('dataset', platform, [instance, qualifiedName].filter(Boolean).join('.'), DEFAULT_ENVIRONMENT);
    const candidates = [table.name, fullName({ ...table, database: undefined }), qualifiedName].map(spell);
    return { table, qualifiedName, urn, candidates };
  });
  // Two names that differ only in case can have one URN.
  const allocated = ids.allocate('dataset', [...new Map(requests.map((request) => [request.urn, request])).values()]);
  const byName = new Map(
    Array.from(allocated, ([{ table }, id]) => [
      fullName(table),
      { id, names: fieldNamesOf(table, id, platform, ids) },
    ]),
  );
  const found = (table: TableName): { id: string; names: Map<string, string> } | undefined =>
    byName.get(fullName(table));

  function fieldOf(
    { name, type, baseType, comment, nullable, primaryKey, references }: Column,
    table: Table,
  ): FieldSpec {
    const target = references && found(references.table);
    const column = references && target?.names.get(references.column);
    return {
      name: found(table)?.names.get(name) ?? name,
      type: typeOfNative(baseType ?? type ?? ''),
      nativeType: type,
      description: comment,
      nullable: nullable === false ? false : undefined,
      primaryKey: primaryKey || undefined,
      references: target && column && withField(target.id, column),
    };
  }

  const datasets = Array.from(allocated, ([{ table, qualifiedName, urn }, id]) => {
    const columns = new Map(table.columns.map((column) => [column.name, column]));
    const spec: DatasetSpec = {
      name: spell(table.name),
      platform,
      platformInstance: instance,
      subtype: table.subtype,
      qualifiedName,
      container: containers.idFor(table),
      description: table.comment,
      origin: { tool: 'warehouse', id: urn },
      upstream: table.reads?.flatMap((name) => found(name)?.id ?? []),
      fields: Array.from(columns.values(), (column) => fieldOf(column, table)),
      sql: table.sql && redactLiterals(table.sql),
    };
    return { kind: 'dataset', id, spec } as const;
  });
  const untraced = traceViews(new Map(datasets.map(({ id, spec }) => [id, spec])));
  return {
    entities: [...datasets, ...containers.entities, ...kept],
    notes: [...notes, ...untraced],
    summary: summarise(tables, platform),
  };
}

/** The field path of each column. Where dbt or a person has the column in another case, their spelling is kept. */
function fieldNamesOf({ columns }: Table, id: string, platform: string, ids: IdAllocator): Map<string, string> {
  const exact = new Set(columns.map(({ name }) => name));
  const known = new Map(ids.others.get('dataset', id)?.fields.map(({ name }) => [name.toLowerCase(), name]));
  const twins = Map.groupBy(exact, (name) => name.toLowerCase());
  return new Map(
    Array.from(exact, (name) => {
      const isAlone = twins.get(name.toLowerCase())?.length === 1;
      const path = formatFieldPath([
        { key: isAlone && name === name.toUpperCase() ? warehouseName(name, platform) : name },
      ]);
      return [name, (isAlone && known.get(path.toLowerCase())) || path];
    }),
  );
}

function keptFromEarlier(
  ids: IdAllocator,
  containers: readonly Proposed[],
  covered: ReadonlySet<string | undefined>,
): Proposed[] {
  const proposed = new Set(containers.map(keyOf));
  return ids.earlier
    .filter(({ kind, id, document }) =>
      kind === 'dataset' ? !covered.has((document.data as DatasetSpec).container) : !proposed.has(keyOf({ kind, id })),
    )
    .map(({ kind, id, document }) => ({ kind, id, spec: document.data }) as Proposed);
}

function summarise(tables: readonly Table[], platform: string): string {
  const bySubtype = Map.groupBy(tables, ({ subtype = 'table' }) => subtype);
  const columns = tables.reduce((sum, table) => sum + table.columns.length, 0);
  const figures = [
    ...Array.from(bySubtype, ([subtype, some]) => count(some.length, subtype)),
    count(columns, 'column'),
  ];
  return `Read ${[platform, tables[0]?.database].filter(Boolean).join(' database ')}: ${listOf(figures)}.`;
}
