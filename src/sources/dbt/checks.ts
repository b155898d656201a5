import type { DatasetSpec } from '../../core/format/assets.ts';
import type { CheckSpec } from '../../core/format/checks.ts';
import { parseReference, withField } from '../../core/model/reference.ts';
import { compareText, count, listOf, shortHash } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { DbtTest, Manifest, Meta } from './artifacts.ts';
import type { Identity } from './identity.ts';
import { fieldNamed } from './keys.ts';
import { tidy, unquoted } from './meta.ts';
import type { DbtProject } from './read-project.ts';
import { parentsOf, referredTo } from './references.ts';
import { inLine, knownTestInWords, nameInWords } from './test-wording.ts';

type Identities = ReadonlyMap<string, Identity>;
type Datasets = ReadonlyMap<string, DatasetSpec>;

/** A dbt test as the check of a dataset. */
export interface ListedTest {
  readonly uniqueId: string;
  readonly dataset: string;
  readonly check: CheckSpec;
  /** Changes when the test's definition does. */
  readonly digest: string;
}

/** The arguments that narrow a test to some rows. */
const CONDITIONS = ['row_condition', 'from_condition', 'condition', 'where'];
/** The arguments that name columns or tables, and so hold no values. */
const NAMING = /^(to|field|compare_model|combination_of_columns|column_(list|names)|[pf]k_\w+)$/;

export function testsOf({ nodes, unit_tests }: Manifest): DbtTest[] {
  return [
    ...Object.values(nodes).filter(({ resource_type }) => resource_type === 'test'),
    ...Object.values(unit_tests ?? {}),
  ].sort((a, b) => compareText(a.unique_id, b.unique_id));
}

/** dbt disables a test that refers to a missing model, and leaves it among the nodes. */
export function isDisabled({ config }: DbtTest): boolean {
  return config?.enabled === false;
}

/** Lists each data test and unit test in the `checks` of the one dataset that it tests. */
export function addChecks(
  project: DbtProject,
  identities: Identities,
  datasets: Datasets,
  others: Catalog,
  notes: string[],
): ListedTest[] {
  const personal = personalFields(datasets, others);
  // A field's `enum` repeats the values of its `accepted_values` test.
  for (const [id, names] of personal)
    for (const field of datasets.get(id)?.fields ?? []) if (names.includes(field.name)) field.enum = undefined;
  const listed: ListedTest[] = [];
  const unplaced: string[] = [];
  for (const node of testsOf(project.manifest).filter((test) => !isDisabled(test))) {
    const id = testedBy(node, identities)?.id ?? '';
    const dataset = datasets.get(id);
    if (!dataset) {
      unplaced.push(node.unique_id);
      continue;
    }
    const digest = digestOf(node, project);
    const check = checkOf(node, dataset, identities, personal.get(id) ?? []);
    dataset.checks ??= [];
    // dbt lets two tests have one name when their arguments differ.
    while (dataset.checks.some(({ name }) => name === check.name)) check.name += `_${digest}`;
    dataset.checks.push(check);
    listed.push({ uniqueId: node.unique_id, dataset: id, check, digest });
  }
  if (unplaced.length > 0)
    notes.push(
      `Left out ${count(unplaced.length, 'test')} of no dataset in the manifest: ${listOf(unplaced, 'and', 3)}.`,
    );
  return listed;
}

function testedBy(node: DbtTest, identities: Identities): Identity | undefined {
  if (node.attached_node) return identities.get(node.attached_node);
  const parents = parentsOf(node, identities);
  const model = node.test_metadata?.kwargs?.model;
  if (typeof model === 'string') return referredTo(model, parents) ?? (parents.length === 1 ? parents[0] : undefined);
  if (node.resource_type === 'unit_test') return parents[0];
  // A singular test may read several datasets. It is about the one that its name mentions, or else the first.
  const named = parents.filter((parent) => `_${node.name}_`.includes(`_${parent.node.name}_`));
  return named.sort((a, b) => b.node.name.length - a.node.name.length)[0] ?? parents[0];
}

function checkOf(node: DbtTest, dataset: DatasetSpec, identities: Identities, personal: readonly string[]): CheckSpec {
  const stated = tidy(node.description);
  const own = stated && inLine(stated);
  if (node.resource_type === 'unit_test')
    return { name: node.name, description: own ?? nameInWords(node.name), type: 'unit' };
  const severity = node.config?.severity?.toLowerCase() === 'warn' ? 'warn' : undefined;
  const test = node.test_metadata?.name;
  if (!test) return { name: node.name, description: own ?? nameInWords(node.name), severity };

  const { model, column_name, ...rest } = node.test_metadata?.kwargs ?? {};
  const column = typeof column_name === 'string' ? column_name : (node.column_name ?? undefined);
  // What is given as the column can be any expression, such as "a || b".
  const field = fieldNamed(dataset.fields ?? [], column)?.name ?? /^\w+$/.exec(unquoted(column ?? ''))?.[0];
  const given = Object.entries(rest).filter(([, value]) => value !== null);
  const args = Object.fromEntries(given.filter(([key]) => !CONDITIONS.includes(key)));
  const conditions = [node.config?.where, ...CONDITIONS.map((key) => rest[key])].filter(Boolean);

  const isPersonal = (value: unknown): boolean => mentionsAny(JSON.stringify(value ?? ''), personal);
  const valued = Object.keys(args).filter((key) => !NAMING.test(key));
  const isWithheld = valued.length > 0 && isPersonal([column, Object.values(args)]);
  const nameOf = (call: unknown): string => referredTo(String(call), parentsOf(node, identities))?.id ?? inLine(call);
  const requirement = isWithheld
    ? `${nameInWords(test)} (not shown, as the column is personal)`
    : (knownTestInWords(test, { ...args, column_name: column }, nameOf) ?? own ?? nameInWords(test, args));
  const subject = column && !field ? `${isPersonal(column) ? 'an expression' : inLine(column)}: ` : '';
  const where = conditions.map((one) => (isPersonal(one) ? 'a condition on a personal column holds' : inLine(one)));
  // dbt spells a test's arguments out in its name.
  const isNameTelling = isWithheld || isPersonal([!field && column, CONDITIONS.map((key) => rest[key])]);
  return {
    name: isNameTelling ? [test, dataset.name, field].filter(Boolean).join('_') : node.name,
    field,
    description: subject + requirement + (where.length > 0 ? `, where ${where.join(' and ')}` : ''),
    test,
    severity,
  };
}

function mentionsAny(text: string, names: readonly string[]): boolean {
  const padded = (words: string): string =>
    ` ${words
      .toLowerCase()
      .replace(/(\\[nrt]|[^\p{L}\p{N}_])+/gu, ' ')
      .trim()} `;
  const whole = names.length > 0 ? padded(text) : '';
  return names.some((name) => whole.includes(padded(name)));
}

/**
 * The names of each dataset's personal fields: those that dbt or another file marks, and all that is made from them.
 * The catalog works this out too, but only from files that have been written.
 */
function personalFields(datasets: Datasets, others: Catalog): Map<string, string[]> {
  const personal = new Set<string>();
  for (const { id, fields } of others.all('dataset'))
    for (const field of fields) if (field.personal) personal.add(withField(id, field.name));
  const edges: { from: string; to: string }[] = [];
  for (const [id, { fields = [], upstream = [], untraced }] of datasets) {
    for (const field of fields) {
      const to = withField(id, field.name);
      if (field.personal) personal.add(to);
      const namesakes = untraced || field.untraced ? upstream.map((parent) => withField(parent, field.name)) : [];
      if (field.personal !== false)
        for (const from of [...(field.upstream ?? []), ...namesakes]) edges.push({ from, to });
    }
  }
  const madeFrom = Map.groupBy(edges, ({ from }) => from);
  for (const field of personal) for (const { to } of madeFrom.get(field) ?? []) personal.add(to);
  const byDataset = Map.groupBy(Array.from(personal, parseReference), ({ name }) => name);
  return new Map(Array.from(byDataset, ([id, fields]) => [id, fields.flatMap(({ field }) => field ?? [])]));
}

function digestOf(node: DbtTest, { manifest, name: project }: DbtProject): string {
  const { where, severity, warn_if = '!= 0', error_if = '!= 0', fail_calc = 'count(*)' } = node.config ?? {};
  const { model, ...args } = node.test_metadata?.kwargs ?? {};
  const test = node.test_metadata?.name;
  const code = test ? manifest.macros?.[`macro.${project}.test_${test}`]?.macro_sql : node.raw_code;
  const definition = [
    [test, args, code?.replace(/\s+/g, ' ').trim()],
    [where, (severity ?? 'error').toLowerCase(), warn_if, error_if, fail_calc],
    [node.given, node.expect, node.overrides],
  ];
  return shortHash(JSON.stringify(definition, withSortedKeys));
}

/** The order of a mapping's keys differs between dbt's versions, and means nothing. */
function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value as Meta).sort(([a], [b]) => compareText(a, b)));
}
