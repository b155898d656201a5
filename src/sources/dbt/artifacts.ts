// The parts of dbt's manifest.json (v7 to v12) and catalog.json that the importer reads.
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
  readonly attached_node?: Maybe<string>;
  readonly test_metadata?: Maybe<{ readonly name?: Maybe<string>; readonly kwargs?: Maybe<Meta> }>;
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
  readonly exposures?: Maybe<Meta>;
  readonly metrics?: Maybe<Meta>;
  readonly semantic_models?: Maybe<Meta>;
  readonly saved_queries?: Maybe<Meta>;
  readonly unit_tests?: Maybe<Meta>;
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
}

export interface WarehouseCatalog {
  readonly metadata?: Maybe<RunMetadata>;
  readonly errors?: Maybe<readonly string[]>;
  readonly nodes: Readonly<Record<string, WarehouseTable>>;
  readonly sources?: Maybe<Readonly<Record<string, WarehouseTable>>>;
}
