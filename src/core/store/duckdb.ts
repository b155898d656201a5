import type { DuckDBInstance } from '@duckdb/node-api';

/** The embedded engine, loaded on first use and unable to download extensions. With no path, all callers share one. */
export async function openDuckDb(path?: string, settings: Record<string, string> = {}): Promise<DuckDBInstance> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const options = { ...settings, autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };
  return path === undefined ? DuckDBInstance.fromCache(':memory:', options) : DuckDBInstance.create(path, options);
}
