// Decides which columns a node has: the warehouse's word first, then that of its code, and the schema file's last.
import type { ColumnsSource, DatasetSpec } from '../../core/format/assets.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import { typeOfNative } from '../../core/model/field-types.ts';
import type { Traced } from '../../lib/sql/lineage.ts';
import type { DbtNode, WarehouseColumn } from './artifacts.ts';
import { unquoted } from './meta.ts';
import type { DbtProject } from './read-project.ts';
import { seedHeader } from './seeds.ts';

export interface ActualColumn extends WarehouseColumn {
  /** As the warehouse writes it, with dots between the parts of a nested one. */
  readonly name: string;
}

export interface ColumnList {
  readonly from: ColumnsSource;
  readonly columns: readonly ActualColumn[];
  /** The table's comment in the warehouse. */
  readonly comment?: string | null | undefined;
}

/** What is known of a node beyond the manifest. */
export interface Evidence {
  readonly traced: Traced | undefined;
  /** What the last import wrote. */
  readonly earlier: DatasetSpec | undefined;
  readonly isSameCode: boolean;
  readonly hasSameInputs: boolean;
}

export function whichColumns(node: DbtNode, project: DbtProject, evidence: Evidence): ColumnList {
  const { traced, earlier, isSameCode, hasSameInputs } = evidence;
  const isUnchanged = isSameCode && hasSameInputs;
  const known = earlier && earlierColumns(earlier, node);
  const inCode = namesInCode(node, project, traced);
  const agrees = ({ columns }: ColumnList): boolean => !!inCode && isSameSet(inCode, outermost(columns));

  const reported = warehouseColumns(node, project);
  // A catalog.json from an earlier run says nothing of code that has changed since.
  const isOutdated = project.isCatalogOlder && known && !(isUnchanged && ['warehouse', 'docs'].includes(known.from));
  if (reported && (!isOutdated || agrees(reported))) return reported;

  const declared = Object.entries(node.columns ?? {}).map(([key, { name }]) => unquoted(name ?? key));
  // A column that was stale documentation does not come into being because the warehouse is out of reach.
  const plausible = declared.filter((name) => !earlier?.origin?.staleColumns?.includes(name));
  if (known?.from === 'warehouse' && (isUnchanged || (isSameCode && agrees(known)))) {
    // A source has no code, so its schema file is the only way to learn of a new column.
    return node.resource_type === 'source' ? withMore(known, plausible) : known;
  }
  if (inCode) return { ...known, from: 'code', columns: withKnownTypes(inCode, known?.columns ?? [], node) };
  // A seed's file is not always beside the manifest.
  if (known?.from === 'code' && isUnchanged) return known;
  const partial = traced ? outermostOfPaths(traced.columns) : [];
  if (known && known.from !== 'docs') return withMore({ ...known, from: 'earlier' }, [...partial, ...plausible]);
  return withMore({ from: 'docs', columns: [] }, [...partial, ...declared]);
}

function warehouseColumns(node: DbtNode, project: DbtProject): ColumnList | undefined {
  const table = project.tables.get(node.unique_id);
  const columns = Object.entries(table?.columns ?? {})
    .map(([key, column]) => ({ ...column, name: column.name ?? key }))
    .sort((a, b) => (a.index ?? 0) - (b.index ?? 0));
  return columns.length > 0 ? { from: 'warehouse', columns, comment: table?.metadata?.comment } : undefined;
}

function earlierColumns({ fields = [], origin, description }: DatasetSpec, node: DbtNode): ColumnList {
  // Before `columnsFrom` was stored, only a type that the schema file lacks shows that the warehouse was asked.
  const isLegacy = origin?.columnsFrom === undefined;
  const isReported = fields.some(({ name, nativeType }) => nativeType && !node.columns?.[name]?.data_type);
  const columns = fields
    .filter(({ nativeType }) => !isLegacy || nativeType)
    .map((field) => ({
      name: keysOf(field.name).join('.'),
      type: field.nativeType,
      comment: isLegacy || origin.comments?.columns?.includes(field.name) ? field.description : undefined,
    }));
  const comment = isLegacy || origin.comments?.table ? description : undefined;
  return { from: origin?.columnsFrom ?? (isReported ? 'warehouse' : 'docs'), columns, comment };
}

/** All of a node's columns, where its code leaves no doubt. */
function namesInCode(node: DbtNode, project: DbtProject, traced: Traced | undefined): string[] | undefined {
  if (node.resource_type === 'seed') return seedHeader(node, project.folder);
  if (traced?.isComplete) {
    const names = outermostOfPaths(traced.columns).map((name) => asStored(name, node, project.platform));
    return [...names, ...snapshotColumns(node)];
  }
  // dbt refuses to build a model that differs from its contract.
  const promised = node.config?.contract?.enforced ? Object.keys(node.columns ?? {}).map(unquoted) : [];
  return promised.length > 0 ? promised : undefined;
}

/** The columns that dbt adds to a snapshot. */
export function snapshotColumns({ resource_type, config }: DbtNode): string[] {
  if (resource_type !== 'snapshot') return [];
  const usual = ['dbt_scd_id', 'dbt_updated_at', 'dbt_valid_from', 'dbt_valid_to'];
  const names = config?.hard_deletes === 'new_record' ? [...usual, 'dbt_is_deleted'] : usual;
  return names.map((name) => String(config?.snapshot_meta_column_names?.[name] ?? name));
}

const FOLDING_PLATFORMS = ['postgres', 'redshift', 'snowflake', 'trino', 'athena'];

/** These warehouses do not keep the letter case of a name that the SQL leaves unquoted. */
function asStored(name: string, { compiled_code, raw_code }: DbtNode, platform: string): string {
  const isFolded = FOLDING_PLATFORMS.includes(platform) && !(compiled_code || raw_code)?.includes(`"${name}"`);
  return isFolded ? name.toLowerCase() : name;
}

/** SQL does not tell types, so a column keeps the type, spelling and nested columns that it had. */
function withKnownTypes(names: readonly string[], known: readonly ActualColumn[], node: DbtNode): ActualColumn[] {
  const byOutermost = Map.groupBy(known, ({ name }) => name.split('.')[0]?.toLowerCase());
  const contract = node.config?.contract?.enforced ? Object.entries(node.columns ?? {}) : [];
  const promised = new Map(contract.map(([name, { data_type }]) => [name.toLowerCase(), data_type]));
  const columns = names.flatMap((name) => byOutermost.get(name.toLowerCase()) ?? { name });
  return [...new Map(columns.map((column) => [column.name, column])).values()].map((column: ActualColumn) => {
    const type = promised.get(column.name.toLowerCase());
    return type && typeOfNative(type) !== typeOfNative(column.type ?? '') ? { ...column, type } : column;
  });
}

function withMore(list: ColumnList, names: readonly string[]): ColumnList {
  const columns = [...list.columns];
  const listed = new Set(columns.map(({ name }) => name.toLowerCase()));
  for (const name of names) {
    if (!listed.has(name.toLowerCase())) columns.push({ name });
    listed.add(name.toLowerCase());
  }
  return { ...list, columns };
}

function keysOf(path: string): string[] {
  return (parseFieldPath(path) ?? []).flatMap((step) => (typeof step === 'object' ? step.key : []));
}

function outermostOfPaths(paths: readonly string[]): string[] {
  return paths.flatMap((path) => keysOf(path).slice(0, 1));
}

function outermost(columns: readonly ActualColumn[]): string[] {
  const names = new Set(columns.map(({ name }) => name));
  return [...names].filter((name) => !name.includes('.') || !names.has(name.slice(0, name.indexOf('.'))));
}

/** Whether two lists have the same names, in any order and letter case. */
export function isSameSet(a: readonly string[], b: readonly string[]): boolean {
  const [left, right] = [a, b].map((names) => new Set(names.map((name) => name.toLowerCase()))) as [
    Set<string>,
    Set<string>,
  ];
  return left.size === right.size && left.isSubsetOf(right);
}
