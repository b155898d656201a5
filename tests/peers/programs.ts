/**
 * The real programs that the product is tested against, each pinned exactly. `pip` lists the requirements of one
 * virtual environment, and `maven` lists jars as `group:artifact:version`.
 */
export const PROGRAMS = {
  // Later releases of dbt-core need a release of the parser that has no wheel, and fetches itself from GitHub.
  // DuckDB is the version that Fieldbook embeds, so that each can open the other's files.
  dbt: { pip: ['dbt-core==1.12.0', 'dbt-core-experimental-parser==2.0.0a4', 'dbt-duckdb==1.12.0', 'duckdb==1.5.6'] },
  lakes: { pip: ['deltalake==1.7.0', 'pyiceberg[sql-sqlite,pyiceberg-core]==0.12.0', 'pyarrow==27.0.0'] },
};

/** Every program runs with these settings, which stop it from reporting its use or looking for a newer version. */
export const NO_TELEMETRY = {
  DO_NOT_TRACK: '1',
  // `dbt --version` asks PyPI for the latest version and has no switch, so no test runs it.
  DBT_SEND_ANONYMOUS_USAGE_STATS: 'false',
  PIP_DISABLE_PIP_VERSION_CHECK: '1',
};
