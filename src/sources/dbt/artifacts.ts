// The parts of dbt's manifest.json (v7 to v12), catalog.json, run_results.json and sources.json that the importer reads.
// dbt writes null for most absent values, and which keys exist depends on the version.

type Maybe<T> = T | null | undefined;
export type Meta = Readonly<Record<string, unknown>>;

export interface DbtConfig {
  readonly meta?: Maybe<Meta>;
  readonly tags?: Maybe<string | readonly string[]>;
  readonly group?: Maybe<string>;
  readonly materialized?: Maybe<string>;
  readonly where?: unknown;
  readonly database?: Maybe<string>;
  readonly schema?: Maybe<string>;
  readonly access?: Maybe<string>;
  readonly contract?: Maybe<{ readonly enforced?: Maybe<boolean> }>;
  readonly policy_tags?: unknown;
  readonly enabled?: unknown;
  /** These are a test's. */
  readonly severity?: Maybe<string>;
  readonly warn_if?: unknown;
  readonly error_if?: unknown;
  readonly fail_calc?: unknown;
  /** A seed's. */
  readonly delimiter?: Maybe<string>;
  /** These are a snapshot's, and the first an incremental model's too. */
  readonly unique_key?: unknown;
  readonly updated_at?: unknown;
  readonly hard_deletes?: unknown;
  readonly snapshot_meta_column_names?: Maybe<Meta>;
}

export interface DbtConstraint {
  readonly type?: Maybe<string>;
  readonly columns?: Maybe<readonly string[]>;
  readonly expression?: Maybe<string>;
  readonly to?: Maybe<string>;
  readonly to_columns?: Maybe<readonly string[]>;
}

export interface DbtColumn {
  readonly name?: Maybe<string>;
  readonly description?: Maybe<string>;
  readonly data_type?: Maybe<string>;
  readonly constraints?: Maybe<readonly DbtConstraint[]>;
  readonly meta?: Maybe<Meta>;
  readonly tags?: Maybe<string | readonly string[]>;
  readonly policy_tags?: unknown;
  readonly config?: Maybe<DbtConfig>;
}

export interface DbtNode extends DbtColumn {
  readonly unique_id: string;
  readonly resource_type: string;
  readonly name: string;
  readonly package_name?: Maybe<string>;
  readonly original_file_path?: Maybe<string>;
  readonly patch_path?: Maybe<string>;
  readonly checksum?: Maybe<{ readonly checksum?: Maybe<string> }>;
  readonly relation_name?: Maybe<string>;
  readonly database?: Maybe<string>;
  readonly schema?: Maybe<string>;
  readonly alias?: Maybe<string>;
  readonly identifier?: Maybe<string>;
  readonly source_name?: Maybe<string>;
  readonly source_meta?: Maybe<Meta>;
  readonly source_description?: Maybe<string>;
  readonly loader?: Maybe<string>;
  readonly access?: Maybe<string>;
  readonly version?: Maybe<string | number>;
  readonly latest_version?: Maybe<string | number>;
  readonly deprecation_date?: Maybe<string>;
  readonly group?: Maybe<string>;
  readonly language?: Maybe<string>;
  readonly raw_code?: Maybe<string>;
  readonly compiled_code?: Maybe<string>;
  readonly columns?: Maybe<Readonly<Record<string, DbtColumn>>>;
  readonly depends_on?: Maybe<DependsOn>;
  readonly loaded_at_field?: unknown;
  readonly freshness?: Maybe<{
    readonly warn_after?: Maybe<FreshnessLimit>;
    readonly error_after?: Maybe<FreshnessLimit>;
    readonly filter?: unknown;
  }>;
  readonly attached_node?: Maybe<string>;
  readonly column_name?: Maybe<string>;
  readonly test_metadata?: Maybe<{ readonly name?: Maybe<string>; readonly kwargs?: Maybe<Meta> }>;
}

/** A data test, or a unit test, whose `checksum` is a plain string. */
export interface DbtTest extends Omit<DbtNode, 'checksum'> {
  readonly given?: unknown;
  readonly expect?: unknown;
  readonly overrides?: unknown;
}

export interface FreshnessLimit {
  readonly count?: unknown;
  readonly period?: Maybe<string>;
}

interface DependsOn {
  readonly nodes?: Maybe<readonly string[]>;
  readonly macros?: Maybe<readonly string[]>;
}

export interface DbtMacro {
  readonly macro_sql?: Maybe<string>;
  readonly depends_on?: Maybe<DependsOn>;
}

export interface DbtGroup {
  readonly name: string;
  readonly description?: Maybe<string>;
  readonly owner?: Maybe<Meta>;
}

/** What exposures and metrics have in common. */
export interface DbtConsumer extends DbtNode {
  readonly label?: Maybe<string>;
  readonly type?: Maybe<string>;
}

export interface DbtExposure extends DbtConsumer {
  readonly url?: Maybe<string>;
  readonly maturity?: Maybe<string>;
  readonly owner?: Maybe<Meta>;
}

export interface DbtFilter {
  readonly where_sql_template?: Maybe<string>;
  readonly where_filters?: Maybe<readonly DbtFilter[]>;
}

export interface DbtWindow {
  readonly count?: Maybe<number>;
  readonly granularity?: Maybe<string>;
  /** The granularity, before dbt 1.6. */
  readonly period?: Maybe<string>;
}

/** A measure or a metric, as another metric uses it. */
export interface DbtMetricInput {
  readonly name: string;
  readonly alias?: Maybe<string>;
  readonly filter?: Maybe<DbtFilter>;
  readonly offset_window?: Maybe<DbtWindow>;
  readonly offset_to_grain?: Maybe<string>;
  readonly fill_nulls_with?: Maybe<number>;
}

type SqlText = Maybe<string | number | boolean>;

export interface DbtAggregation {
  readonly agg?: Maybe<string>;
  readonly expr?: SqlText;
  readonly agg_params?: Maybe<{
    readonly percentile?: Maybe<number>;
    readonly use_discrete_percentile?: Maybe<boolean>;
    readonly use_approximate_percentile?: Maybe<boolean>;
  }>;
  readonly agg_time_dimension?: Maybe<string>;
  readonly non_additive_dimension?: Maybe<{
    readonly name: string;
    readonly window_choice?: Maybe<string>;
    readonly window_groupings?: Maybe<readonly string[]>;
  }>;
}

interface Accumulation {
  readonly window?: Maybe<DbtWindow>;
  readonly grain_to_date?: Maybe<string>;
}

interface MetricParams extends Accumulation {
  /** From dbt 1.6 a simple metric names a measure. From 1.12 it can hold the aggregation itself. */
  readonly measure?: Maybe<DbtMetricInput>;
  readonly metric_aggregation_params?: Maybe<DbtAggregation & { readonly semantic_model?: Maybe<string> }>;
  readonly expr?: SqlText;
  readonly fill_nulls_with?: Maybe<number>;
  readonly numerator?: Maybe<DbtMetricInput>;
  readonly denominator?: Maybe<DbtMetricInput>;
  readonly metrics?: Maybe<readonly DbtMetricInput[]>;
  readonly cumulative_type_params?: Maybe<Accumulation & { readonly metric?: Maybe<DbtMetricInput> }>;
  readonly conversion_type_params?: Maybe<{
    readonly entity: string;
    readonly calculation?: Maybe<string>;
    readonly window?: Maybe<DbtWindow>;
    readonly base_measure?: Maybe<DbtMetricInput>;
    readonly conversion_measure?: Maybe<DbtMetricInput>;
    readonly base_metric?: Maybe<DbtMetricInput>;
    readonly conversion_metric?: Maybe<DbtMetricInput>;
    readonly constant_properties?: Maybe<
      readonly { readonly base_property: string; readonly conversion_property: string }[]
    >;
  }>;
}

export interface DbtMetric extends DbtConsumer {
  readonly type_params?: Maybe<MetricParams>;
  readonly filter?: Maybe<DbtFilter>;
  /** These are from before dbt 1.6. */
  readonly calculation_method?: Maybe<string>;
  readonly expression?: SqlText;
  readonly timestamp?: Maybe<string>;
  readonly dimensions?: Maybe<readonly string[]>;
  readonly filters?: Maybe<readonly { readonly field: string; readonly operator: string; readonly value: SqlText }[]>;
  readonly window?: Maybe<DbtWindow>;
}

/** An entity, dimension or measure of a semantic model. */
export interface DbtSemanticElement {
  readonly name: string;
  readonly type?: Maybe<string>;
  readonly expr?: SqlText;
  readonly type_params?: Maybe<{ readonly time_granularity?: Maybe<string>; readonly validity_params?: unknown }>;
}

export interface DbtSemanticModel {
  readonly unique_id: string;
  readonly name: string;
  readonly depends_on?: Maybe<DependsOn>;
  readonly defaults?: Maybe<{ readonly agg_time_dimension?: Maybe<string> }>;
  readonly primary_entity?: Maybe<string>;
  readonly entities?: Maybe<readonly DbtSemanticElement[]>;
  readonly dimensions?: Maybe<readonly DbtSemanticElement[]>;
  readonly measures?: Maybe<readonly (DbtSemanticElement & DbtAggregation)[]>;
}

export interface DbtSavedQuery {
  readonly depends_on?: Maybe<DependsOn>;
  readonly query_params?: Maybe<{ readonly group_by?: Maybe<readonly string[]>; readonly where?: Maybe<DbtFilter> }>;
}

/** Which run of dbt wrote a file. */
interface RunMetadata {
  readonly invocation_id?: Maybe<string>;
  readonly generated_at?: Maybe<string>;
}

export interface Manifest {
  readonly metadata: RunMetadata & {
    readonly adapter_type?: Maybe<string>;
    readonly project_name?: Maybe<string>;
    readonly project_id?: Maybe<string>;
    /** A manifest has no vars, so `fieldbook dbt parse` adds the names of those that a pull request changes. */
    readonly fieldbook_changed_vars?: readonly string[];
  };
  readonly nodes: Readonly<Record<string, DbtNode>>;
  readonly sources?: Maybe<Readonly<Record<string, DbtNode>>>;
  readonly macros?: Maybe<Readonly<Record<string, DbtMacro>>>;
  readonly groups?: Maybe<Readonly<Record<string, DbtGroup>>>;
  readonly exposures?: Maybe<Readonly<Record<string, DbtExposure>>>;
  readonly metrics?: Maybe<Readonly<Record<string, DbtMetric>>>;
  readonly semantic_models?: Maybe<Readonly<Record<string, DbtSemanticModel>>>;
  readonly saved_queries?: Maybe<Readonly<Record<string, DbtSavedQuery>>>;
  readonly unit_tests?: Maybe<Readonly<Record<string, DbtTest>>>;
  readonly functions?: Maybe<Meta>;
  readonly disabled?: Maybe<Meta>;
}

export interface WarehouseColumn {
  readonly name?: Maybe<string>;
  readonly type?: Maybe<string>;
  readonly index?: Maybe<number>;
  readonly comment?: Maybe<string>;
}

export interface WarehouseTable {
  readonly metadata?: Maybe<{ readonly comment?: Maybe<string> }>;
  readonly columns?: Maybe<Readonly<Record<string, WarehouseColumn>>>;
  readonly stats?: Maybe<Readonly<Record<string, Maybe<{ readonly value?: unknown; readonly include?: unknown }>>>>;
}

export interface WarehouseCatalog {
  readonly metadata?: Maybe<RunMetadata>;
  readonly errors?: Maybe<readonly string[]>;
  readonly nodes: Readonly<Record<string, WarehouseTable>>;
  readonly sources?: Maybe<Readonly<Record<string, WarehouseTable>>>;
}

/** run_results.json or sources.json. */
export interface RunArtifact {
  readonly metadata?: Maybe<RunMetadata>;
  readonly args?: Maybe<{ readonly which?: Maybe<string>; readonly empty?: unknown }>;
  readonly results: readonly {
    readonly unique_id: string;
    readonly status?: Maybe<string>;
    readonly max_loaded_at?: Maybe<string>;
  }[];
}
