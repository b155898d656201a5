// What the tracer understands of the parser's syntax tree, beyond the nodes that have code of their own. A node or a
// key that is in neither place makes what it touches untraced, so a newer parser cannot cause a silent guess.

function words(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}

/** Nodes that read no column. */
export const CONSTANTS = words(
  'literal boolean data_type var placeholder pseudocolumn byte_string hex_string_expr unicode_string heredoc',
);

const OPERATORS = words(`
  add adjacent all and any array array_contained_by array_contains_all array_overlaps array_slice between bitwise_and
  bitwise_left_shift bitwise_not bitwise_or bitwise_right_shift bitwise_xor case collation concat cube d_pipe div eq
  extends_left extends_right glob grouping_sets gt gte i_like in interval interval_op is is_false is_json is_null
  is_true j_s_o_n_b_contains_all_top_keys j_s_o_n_b_contains_any_top_keys j_s_o_n_b_delete_at_path like lt lte match
  member_of mod mul neg neq not null_safe_eq null_safe_neq operator or ordered overlaps prior property_e_q rollup
  similar_to sub ts_match tuple variadic xor
`);

const FUNCTIONS = words(`
  abs acos add_months array_append array_compact array_concat array_contains array_distinct array_except array_filter
  array_flatten array_func array_intersect array_join array_length array_position array_prepend array_remove
  array_reverse array_size array_sort array_to_string array_transform array_union array_zip ascii asin at_time_zone
  atan atan2 bitwise_count byte_length cardinality cast_to_str_type cbrt ceil char_func chr coalesce concat_ws
  contains convert convert_timezone cos cosine_distance cume_dist current_date current_datetime current_schema
  current_time current_timestamp current_timestamp_l_t_z current_user date date_add date_bin date_diff date_format
  date_from_parts date_from_unix_date date_sub date_to_di date_trunc datetime datetime_add datetime_diff datetime_sub
  datetime_trunc day day_of_month day_of_week day_of_week_iso day_of_year decode decode_case degrees dense_rank
  di_to_date dot_product element_at ends_with epoch epoch_ms equal_null euclidean_distance exp extract
  farm_fingerprint first_value floor format_date from_unixtime generate generate_date_array greatest grouping
  grouping_id hex hour if_func if_null initcap int_div is_inf is_nan j_s_o_n_array j_s_o_n_b_contains j_s_o_n_b_exists
  j_s_o_n_b_extract j_s_o_n_b_extract_scalar j_s_o_n_exists j_s_o_n_extract j_s_o_n_extract_scalar j_s_o_n_key_value
  j_s_o_n_object j_s_o_n_value json_array json_array_length json_extract json_extract_path json_extract_scalar
  json_insert json_keys json_merge_patch json_object json_query json_remove json_set json_type json_value l_trim lag
  last_day last_value lead least left length levenshtein ln localtime localtimestamp log lower lower_hex lpad
  make_date make_interval make_timestamp manhattan_distance map_concat map_contains_key map_from_arrays
  map_from_entries map_func map_keys map_values match_against minute mod_func month months_between n_tile next_day
  next_value_for nth_value null_if nullif nvl nvl2 overlay parse_j_s_o_n parse_json percent_rank pi position power
  quarter r_trim radians rand random rank regexp_extract regexp_full_match regexp_i_like regexp_like regexp_replace
  repeat replace reverse right round row_number rpad s_h_a s_h_a1_digest safe_divide second sequence session_user sign
  sin soundex split split_part sqrt starts_with str_position string_to_array struct substring systimestamp tan time
  time_add time_diff time_str_to_date time_str_to_unix time_sub time_to_unix time_trunc timestamp timestamp_add
  timestamp_diff timestamp_from_parts timestamp_sub timestamp_trunc to_array to_char to_date to_json to_number
  to_timestamp transform_keys transform_values translate trim trunc_func ts_or_di_to_di ts_or_ds_to_datetime
  ts_or_ds_to_timestamp typeof unicode unix_date unix_micros unix_millis unix_seconds unix_timestamp unix_to_time_str
  upper utc_timestamp uuid week week_of_year width_bucket year year_of_week year_of_week_iso
`);

export const AGGREGATES = words(`
  aggregate_function anonymous_agg_func any_value approx_count_distinct approx_distinct approx_percentile
  approx_quantile approx_quantiles approx_top_k arg_max arg_min array_agg array_concat_agg array_unique_agg avg
  bitwise_and_agg bitwise_or_agg bitwise_xor_agg bool_xor_agg combined_agg_func combined_parameterized_agg corr count
  count_if covar_pop covar_samp filter first group_concat hash_agg j_s_o_n_array_agg j_s_o_n_b_object_agg
  j_s_o_n_object_agg json_array_agg json_object_agg last list_agg logical_and logical_or max median min mode
  object_agg parameterized_agg percentile percentile_cont percentile_disc quantile skewness stddev stddev_pop
  stddev_samp string_agg sum sum_if var_pop var_samp variance within_group
`);

/** Nodes that give one value for each row or group, which is computed from the expressions that they hold. */
export const COMPUTATIONS = OPERATORS.union(FUNCTIONS).union(AGGREGATES);

/** The parts of a node that look like nodes themselves, as they have a single key. */
export const WRAPPERS = words('this expressions Preceding Following Value Custom WeekWithModifier');

const MODIFIERS = 'order_by limit offset distribute_by sort_by cluster_by';

/** The keys of each node that are either followed, or known to change neither its columns nor its rows. */
const KEYS = {
  select: words(`
    ${MODIFIERS} with expressions exclude kind from joins lateral_views prewhere where_clause connect group_by having
    qualify windows distinct distinct_on top fetch limit_by sample
    settings format hint into locks option operation_modifiers qualify_after_window
  `),
  setOperation: words(`${MODIFIERS} with left right all distinct by_name corresponding strict side kind on_columns`),
  subquery: words(`${MODIFIERS} this alias column_aliases lateral modifiers_inside`),
  with: words('ctes recursive'),
  cte: words('this alias columns materialized alias_first'),
  join: words(`
    this on using kind match_condition deferred_condition
    use_inner_keyword use_outer_keyword join_hint nesting_group directed
  `),
  joinedTable: words('left joins lateral_views alias'),
  table: words(`
    name schema catalog alias column_aliases table_sample
    when only final_ hints system_time partitions version
  `),
  lateral: words('this alias alias_quoted column_aliases ordinality view outer cross_apply'),
  unnest: words('this expressions alias with_ordinality offset_alias'),
  pivot: words('this expressions fields using group unpivot into alias alias_columns include_nulls default_on_null'),
  unpivot: words(`
    this columns name_column value_column extra_value_columns value_column_parenthesized alias alias_columns include_nulls
  `),
  matchRecognize: words('this partition_by order_by measures rows after pattern define alias'),
  star: words('table except replace rename'),
  column: words('name table join_mark'),
  cast: words('this to format default double_colon_syntax'),
  call: words('name args distinct use_bracket_syntax no_parens quoted'),
};

/** Keys that only record how the SQL was written. */
const SPELLING = words(`
  span inferred_type alias_explicit_as alias_keyword comments leading_comments trailing_comments post_select_comments
`);

/** Whether a node uses only the keys that are listed for its kind. */
export function isUnderstood(kind: keyof typeof KEYS, node: object): boolean {
  for (const key in node) {
    if (KEYS[kind].has(key) || SPELLING.has(key)) continue;
    const value: unknown = node[key as keyof typeof node];
    if (Array.isArray(value) ? value.length > 0 : value) return false;
  }
  return true;
}

/** The functions that make several rows from their arguments, with the names that they give their columns. */
export const GENERATORS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    flatten: 'seq key path index value this',
    'split_to_table strtok_split_to_table': 'seq index value',
    'explode explode_outer': 'col key value',
    'posexplode posexplode_outer': 'pos col key value',
    'json_each json_each_text jsonb_each jsonb_each_text': 'key value',
    'json_array_elements json_array_elements_text jsonb_array_elements jsonb_array_elements_text string_split': 'value',
    openjson: 'key value type',
    numbers: 'number',
    range: 'range id',
    generate_series: 'generate_series value',
    'unnest arrayjoin generator generate_subscripts inline inline_outer json_tuple json_object_keys jsonb_object_keys':
      '',
    'json_to_record json_to_recordset jsonb_to_record jsonb_to_recordset jsonb_path_query': '',
    'regexp_matches regexp_split_to_table string_to_table': '',
  }).flatMap(([names, columns]) => names.split(' ').map((name) => [name, columns.match(/\w+/g) ?? []] as const)),
);

/** In a list of outputs these give one value, and no more rows: DuckDB's `range(3)` is a list. */
export const SCALAR_IN_SELECT = words('flatten range string_split');

/** Calls that stand for several columns, which ones is not worked out. */
export const SPREADING_CALLS = words('columns unpack untuple stack json_populate_record jsonb_populate_record');

/** Calls that build a struct or an object from keys and values in turn. */
export const OBJECT_CALLS = words(
  'named_struct object_construct object_construct_keep_null json_build_object jsonb_build_object json_object',
);

/** Calls that build a struct from values, each of which may have a name. */
export const STRUCT_CALLS = words('struct struct_pack row');

/** Nodes and calls that take a part out of their first argument. */
export const EXTRACTIONS = words(`
  struct_extract get get_path element_at json_extract json_extract_scalar json_extract_string json_extract_path
  json_extract_path_text json_query json_value j_s_o_n_extract j_s_o_n_value
`);

/** Words that the parser takes for columns when they are arguments, as in `DATEADD(day, 1, x)` and `CONVERT(x, char)`. */
export const DATE_UNITS = /^(year|quarter|month|week|day|dayofyear|hour|minute|(milli|micro|nano)?second)s?$/i;
export const TYPE_NAMES =
  /^((var)?char|(big|small)?int(eger)?|(un)?signed|binary|date(time)?|time(stamp)?|decimal|float)$/i;

/** Names that a database answers by itself, unless a table has such a column. */
export const PSEUDOCOLUMNS = words(`
  current_catalog current_database current_date current_datetime current_role current_schema current_time
  current_timestamp current_user localtime localtimestamp session_user system_user sysdate systimestamp nextval currval
  rownum rowid ctid tableoid xmin xmax _partitiontime _partitiondate _table_suffix _file_name _metadata
`);
