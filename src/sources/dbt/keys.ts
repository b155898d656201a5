import type { FieldSpec } from '../../core/format/field.ts';
import { formatFieldPath } from '../../core/model/field-path.ts';
import { withField } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import type { DbtConstraint, DbtNode } from './artifacts.ts';
import type { Identity } from './identity.ts';
import { unquoted } from './meta.ts';
import type { DbtProject } from './read-project.ts';
import { parentsOf, referredTo, tableNamesOf } from './references.ts';

type Identities = ReadonlyMap<string, Identity>;

/** A generic test, with the dataset and the columns that it is on. */
interface Test {
  readonly node: DbtNode;
  readonly name: string;
  readonly on: Identity | undefined;
  readonly columns: readonly string[];
}

/** Sets `primaryKey`, `references` and `enum` on the fields, which are keyed by their dataset's id, from tests and constraints. */
export function addKeys(
  { manifest }: DbtProject,
  identities: Identities,
  fieldsById: ReadonlyMap<string, FieldSpec[]>,
): void {
  const all = [...identities.values()];
  const names = tableNamesOf(identities);
  const fieldsOf = (identity: Identity | undefined): FieldSpec[] => fieldsById.get(identity?.id ?? '') ?? [];
  function link(from: Identity, column: string | undefined, to: Identity | undefined, toColumn: unknown): void {
    const [field, target] = [fieldNamed(fieldsOf(from), column), fieldNamed(fieldsOf(to), toColumn)];
    if (field && to && target && field !== target) field.references ??= withField(to.id, target.name);
  }

  const tests = Map.groupBy(testsAmong(Object.values(manifest.nodes), identities), ({ on }) => on);
  for (const identity of all) {
    for (const { to, to_columns, expression, columns } of foreignKeysOf(identity.node)) {
      // Before dbt 1.9, the target was written as SQL: "schema.table (column)".
      const [, table = to ?? '', list = ''] = (!to && /^(.+)\(([^()]*)\)\s*$/s.exec(expression ?? '')) || [];
      const target = referredTo(table, all) ?? names.matching([table.replace(/["`\s]/g, '')])[0];
      const targets = to_columns?.length ? to_columns : list.split(',');
      for (const [index, column] of (columns ?? []).entries()) link(identity, column, target, targets[index]);
    }
    for (const { node, name, columns } of tests.get(identity) ?? []) {
      const { to, field, values } = node.test_metadata?.kwargs ?? {};
      if (name === 'accepted_values' && !node.config?.where)
        setValues(fieldNamed(fieldsOf(identity), columns[0]), values);
      if (name.startsWith('relationships'))
        link(identity, columns[0], referredTo(String(to), parentsOf(node, identities)), field);
    }
    for (const field of testedKey(fieldsOf(identity), tests.get(identity) ?? [])) field.primaryKey = true;
  }
}

function setValues(field: FieldSpec | undefined, values: unknown): void {
  // A list that a macro makes is still a template in the manifest.
  const isPlain = (value: unknown): boolean => typeof value !== 'object' && !String(value).includes('{{');
  const listed = Array.isArray(values) ? values.filter((value) => value !== null) : [];
  if (field && !field.personal && listed.length > 0 && listed.every(isPlain))
    field.enum ??= [...new Set(listed.map(String))];
}

function testsAmong(nodes: readonly DbtNode[], identities: Identities): Test[] {
  return nodes
    .filter((node) => node.test_metadata)
    .sort((a, b) => compareText(a.unique_id, b.unique_id))
    .map((node) => {
      const { model, column_name, combination_of_columns } = node.test_metadata?.kwargs ?? {};
      const columns = [combination_of_columns ?? column_name].flat().filter((name) => typeof name === 'string');
      return {
        node,
        name: node.test_metadata?.name ?? '',
        on: referredTo(String(model), parentsOf(node, identities)) ?? identities.get(node.attached_node ?? ''),
        columns,
      };
    });
}

function foreignKeysOf({ columns, constraints }: DbtNode): DbtConstraint[] {
  const onColumns = Object.entries(columns ?? {}).flatMap(
    ([key, column]) =>
      column.constraints?.map((constraint) => ({ ...constraint, columns: [column.name ?? key] })) ?? [],
  );
  return [...onColumns, ...(constraints ?? [])].filter(({ type }) => type === 'foreign_key');
}

/** The key that tests imply where no constraint states one: a unique, not-null column, or else a unique combination. */
function testedKey(fields: readonly FieldSpec[], tests: readonly Test[]): FieldSpec[] {
  if (fields.some(({ primaryKey }) => primaryKey)) return [];
  // A test with a "where" says nothing of the other rows.
  const tested = (name: string): (FieldSpec | undefined)[][] =>
    tests
      .filter((test) => test.name === name && !test.node.config?.where)
      .map(({ columns }) => columns.map((column) => fieldNamed(fields, column)));
  const [unique, notNull] = [tested('unique').flat(), tested('not_null').flat()];
  const single = fields.find(
    (field) => unique.includes(field) && (field.nullable === false || notNull.includes(field)),
  );
  if (single) return [single];
  return tested('unique_combination_of_columns').find((key) => key.every((field) => field !== undefined)) ?? [];
}

export function fieldNamed(fields: readonly FieldSpec[], written: unknown): FieldSpec | undefined {
  if (typeof written !== 'string') return undefined;
  const path = formatFieldPath([{ key: unquoted(written.trim()) }]);
  return (
    fields.find(({ name }) => name === path) ?? fields.find(({ name }) => name.toLowerCase() === path.toLowerCase())
  );
}
