import type { FieldSpec, FieldType } from '../../core/format/field.ts';
import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import { typeOfNative } from '../../core/model/field-types.ts';
import type { DbtColumn, DbtNode } from './artifacts.ts';
import { isPersonal, metaOf, tagNamesOf, tidy, toCustomProperties, unquoted } from './meta.ts';
import type { ActualColumn } from './which-columns.ts';

interface Column {
  readonly name: string;
  readonly declared?: DbtColumn;
  readonly actual?: ActualColumn;
}

export interface Fields {
  readonly fields: FieldSpec[];
  /** Columns that the schema file describes and the node does not have. */
  readonly stale: string[];
  /** The fields whose description is the warehouse's comment. */
  readonly commented: string[];
}

/** A field for each of a node's columns, with what its schema file says of it. */
export function fieldsOf(
  node: DbtNode,
  actuals: readonly ActualColumn[],
  platform: string,
  tagIds: (names: string[]) => string[] | undefined,
): Fields {
  const { columns, stale } = mergeColumns(node, actuals, platform);
  const commented: string[] = [];
  const byName = new Map(columns.map((column) => [column.name.toLowerCase(), column]));
  const fields = new Map<string, FieldSpec>();
  for (const column of columns) {
    const { declared = {}, actual } = column;
    const name = formatFieldPath(stepsOf(column.name, byName, platform));
    const [meta, tagNames] = [metaOf(declared), tagNamesOf(declared)];
    const constraints = constraintsOn(column, node);
    if (!tidy(declared.description) && tidy(actual?.comment)) commented.push(name);
    const policyTags = [declared.policy_tags ?? declared.config?.policy_tags ?? []].flat().join(', ') || undefined;
    fields.set(name, {
      name,
      type: typeOf(column),
      nativeType: nativeTypeOf(column),
      description: tidy(declared.description) ?? tidy(actual?.comment),
      personal: isPersonal(meta, tagNames) || undefined,
      nullable: constraints.includes('not_null') ? false : undefined,
      primaryKey: constraints.includes('primary_key') || undefined,
      tags: tagIds(tagNames),
      customProperties: toCustomProperties({ policy_tags: policyTags, ...meta }),
      ...fields.get(name),
    });
  }
  return { fields: [...fields.values()], stale, commented };
}

function mergeColumns(
  node: DbtNode,
  actuals: readonly ActualColumn[],
  platform: string,
): { columns: Column[]; stale: string[] } {
  const exactNames = new Set(actuals.map(({ name }) => name));
  const byFoldedName = new Map(actuals.toReversed().map(({ name }) => [name.toLowerCase(), name]));

  const declaredFor = new Map<string, Column>();
  const declaredOnly = new Map<string, Column>();
  for (const [key, declared] of Object.entries(node.columns ?? {})) {
    const written = declared.name ?? key;
    const name = exactNames.has(written) ? written : unquoted(written);
    // Two columns may differ only in case, so an exact match wins over a loose one.
    const match = exactNames.has(name) ? name : byFoldedName.get(name.toLowerCase());
    if (match === undefined) declaredOnly.set(name.toLowerCase(), { name, declared });
    else if (match === name || !declaredFor.has(match)) declaredFor.set(match, { name, declared });
  }

  // Snowflake reports unquoted names in capitals. Lower case is how they are declared, so a column keeps its name,
  // and what people wrote about it, on the day that someone declares it.
  const spell = (name: string): string =>
    platform === 'snowflake' && name === name.toUpperCase() && !exactNames.has(name.toLowerCase())
      ? name.toLowerCase()
      : name;
  const columns: Column[] = actuals.map((actual) => ({
    name: spell(actual.name),
    ...declaredFor.get(actual.name),
    actual,
  }));
  const stale: string[] = [];
  for (const column of declaredOnly.values()) {
    // Only BigQuery reports what is inside a column, so elsewhere the schema file is believed.
    const outer = `${column.name.split('.')[0]?.toLowerCase()}`;
    const isInner = byFoldedName.has(outer) && ![...byFoldedName.keys()].some((name) => name.startsWith(`${outer}.`));
    if (isInner) columns.push(column);
    else stale.push(column.name);
  }
  return { columns, stale };
}

function constraintsOn({ name, declared }: Column, node: DbtNode): unknown[] {
  const onModel = node.constraints?.filter(({ columns }) =>
    columns?.some((other) => other.toLowerCase() === name.toLowerCase()),
  );
  return [...(declared?.constraints ?? []), ...(onModel ?? [])].map(({ type }) => type);
}

function nativeTypeOf({ actual, declared }: Column): string | undefined {
  return tidy(actual?.type) ?? tidy(declared?.data_type);
}

function typeOf(column: Column): FieldType | undefined {
  return typeOfNative(nativeTypeOf(column) ?? '');
}

/** A dot nests where the table has the outer column, and always in BigQuery, whose names cannot hold one. */
function stepsOf(name: string, byName: ReadonlyMap<string, Column>, platform: string): Step[] {
  const dot = name.lastIndexOf('.');
  if (dot < 0) return [{ key: name }];
  const outerName = name.slice(0, dot);
  const outer = byName.get(outerName.toLowerCase());
  const isNested =
    outer !== undefined || platform === 'bigquery' || byName.has(name.slice(0, name.indexOf('.')).toLowerCase());
  if (!isNested) return [{ key: name }];
  const items: Step[] = outer && typeOf(outer) === 'array' ? ['items'] : [];
  return [...stepsOf(outer?.name ?? outerName, byName, platform), ...items, { key: name.slice(dot + 1) }];
}
