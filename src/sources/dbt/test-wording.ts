import { listOf, truncate } from '../../core/model/text.ts';
import type { Meta } from './artifacts.ts';

/** Gives the id of the dataset that a `ref(…)` or `source(…)` names. */
type Naming = (call: unknown) => string;
/** Gives undefined when the arguments are not those that the well-known test of that name takes. */
type Wording = (args: Meta, dataset: Naming) => string | undefined;

const MOST_VALUES = 12;
const LONGEST_ARGUMENT = 200;

/** An argument on one line. */
export function inLine(value: unknown): string {
  if (Array.isArray(value)) return listed(value, 'and');
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  return truncate(text.replace(/\s+/g, ' ').trim(), LONGEST_ARGUMENT);
}

function listed(values: unknown, conjunction: 'and' | 'or'): string {
  return listOf([values].flat().map(inLine), conjunction, MOST_VALUES);
}

/** A template that gives nothing when one of its values is missing. */
function words(parts: TemplateStringsArray, ...values: unknown[]): string | undefined {
  if (values.some((value) => value === undefined || value === null)) return undefined;
  return String.raw(
    { raw: parts },
    ...values.map((value) => (typeof value === 'string' ? value.trim() : inLine(value))),
  );
}

function anyOf(values: unknown): string | undefined {
  // A list that a macro makes is still a template in the manifest.
  return Array.isArray(values) ? listed(values, 'or') : words`${values}`;
}

function range({ min_value: min, max_value: max, inclusive, strictly }: Meta): string | undefined {
  const isStrict = inclusive === false || strictly === true;
  const bounds = isStrict
    ? [words`above ${min}`, words`below ${max}`]
    : [words`at least ${min}`, words`at most ${max}`];
  return (!isStrict && words`between ${min} and ${max}`) || bounds.filter(Boolean).join(' and ') || undefined;
}

const matches: Wording = ({ to, field }, dataset) => words`matches ${to && dataset(to)}.${field}`;
const hasRowsOf: Wording = ({ compare_model: other }, dataset) => words`as many rows as ${other && dataset(other)}`;
const figure =
  (name: string): Wording =>
  (args) =>
    words`${name} ${range(args)}`;

/** The tests of dbt, dbt_utils, dbt_expectations and dbt_constraints, by name. */
const WORDINGS: ReadonlyMap<string, Wording> = new Map(
  Object.entries<Wording>({
    not_null: () => 'never null',
    unique: () => 'unique',
    accepted_values: ({ values }) => words`one of ${anyOf(values)}`,
    relationships: matches,

    accepted_range: range,
    at_least_one: () => 'has at least one value',
    cardinality_equality: ({ to, field }, dataset) => words`has each value as often as ${to && dataset(to)}.${field}`,
    equal_rowcount: hasRowsOf,
    equality: ({ compare_model: other }, dataset) => words`the same rows as ${other && dataset(other)}`,
    expression_is_true: ({ column_name, expression }) =>
      column_name ? words`always ${expression}` : words`every row has ${expression}`,
    fewer_rows_than: ({ compare_model: other }, dataset) => words`fewer rows than ${other && dataset(other)}`,
    mutually_exclusive_ranges: ({ lower_bound_column: from, upper_bound_column: to }) =>
      words`the ranges from ${from} to ${to} never overlap`,
    not_accepted_values: ({ values }) => words`never ${anyOf(values)}`,
    not_constant: () => 'not the same in every row',
    not_empty_string: () => 'never empty',
    not_null_proportion: ({ at_least: share }) =>
      typeof share === 'number' ? `not null in at least ${Number((share * 100).toFixed(4))}% of rows` : undefined,
    recency: ({ field, interval, datepart }) =>
      words`has a ${field} within the last ${interval} ${datepart}`?.concat(interval === 1 ? '' : 's'),
    relationships_where: matches,
    sequential_values: () => 'a sequence with no gaps',
    unique_combination_of_columns: ({ combination_of_columns: columns }) => words`one row for each ${columns}`,

    expect_column_max_to_be_between: figure('maximum'),
    expect_column_mean_to_be_between: figure('mean'),
    expect_column_median_to_be_between: figure('median'),
    expect_column_min_to_be_between: figure('minimum'),
    expect_column_sum_to_be_between: figure('sum'),
    expect_column_to_exist: () => 'exists',
    expect_column_value_lengths_to_be_between: figure('length'),
    expect_column_value_lengths_to_equal: ({ value }) => words`${value} characters long`,
    expect_column_values_to_be_between: range,
    expect_column_values_to_be_in_set: ({ value_set }) => words`one of ${anyOf(value_set)}`,
    expect_column_values_to_be_null: () => 'always null',
    expect_column_values_to_be_of_type: ({ column_type }) => words`of the type ${column_type}`,
    expect_column_values_to_be_unique: () => 'unique',
    expect_column_values_to_match_regex: ({ regex }) => words`matches the pattern ${regex}`,
    expect_column_values_to_not_be_in_set: ({ value_set }) => words`never ${anyOf(value_set)}`,
    expect_column_values_to_not_be_null: () => 'never null',
    expect_compound_columns_to_be_unique: ({ column_list }) => words`one row for each ${column_list}`,
    expect_table_row_count_to_be_between: figure('row count'),
    expect_table_row_count_to_equal: ({ value }) => words`row count of ${value}`,
    expect_table_row_count_to_equal_other_table: hasRowsOf,

    foreign_key: ({ pk_table_name: to, pk_column_name, pk_column_names }, dataset) =>
      matches({ to, field: pk_column_name ?? pk_column_names }, dataset),
    primary_key: ({ column_names }) => words`one row for each ${column_names}, never null` ?? 'unique and never null',
    unique_key: ({ column_names }) => words`one row for each ${column_names}` ?? 'unique',
  }),
);

/** What a well-known generic test requires. */
export function knownTestInWords(test: string, args: Meta, dataset: Naming): string | undefined {
  const wording = WORDINGS.get(test)?.(args, dataset);
  return wording && inLineWhole(wording);
}

function inLineWhole(text: string): string {
  return truncate(text.replace(/\s+/g, ' '), 2 * LONGEST_ARGUMENT);
}

/** Any test's name as words, with its arguments: "values below threshold (threshold: 10)". */
export function nameInWords(test: string, args: Meta = {}): string {
  const given = Object.entries(args).map(([key, value]) => `${key}: ${inLine(value)}`);
  const name = test.replace(/^(test|assert)_+/, '').replace(/_+/g, ' ');
  return given.length > 0 ? `${name} (${given.join('; ')})` : name;
}
