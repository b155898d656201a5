import { join } from 'node:path';
import { posixRelative } from '../../core/store/paths.ts';
import { type ProjectFolder, readIfPresent, readSettings, type Settings, textOf } from './projects.ts';

// dbt will not parse a project without a profile and the profile's adapter, although it connects to nothing.

/** The file that the workflows install dbt from, by its path from the top of the repository. */
export const REQUIREMENTS_FILE = '.github/dbt-requirements.txt';

const UNUSED = 'unused';
const SERVER = { host: '127.0.0.1', port: 1, user: UNUSED, password: UNUSED };

/** What each adapter's profile must have, besides a database and a schema. Any other adapter is given `SERVER`. */
const CREDENTIALS: Readonly<Record<string, (database: string) => Settings>> = {
  athena: () => ({ region_name: 'us-east-1', s3_staging_dir: `s3://${UNUSED}/` }),
  // With the method "oauth", Google's library would look for this machine's credentials.
  bigquery: () => ({ method: 'oauth-secrets', token: UNUSED }),
  clickhouse: () => ({ ...SERVER, database: undefined }),
  databricks: () => ({ host: SERVER.host, http_path: UNUSED, token: UNUSED }),
  duckdb: (database) => ({ path: `${database}.duckdb` }),
  postgres: () => SERVER,
  redshift: () => SERVER,
  snowflake: () => ({ account: UNUSED, user: UNUSED, password: UNUSED, role: UNUSED, warehouse: UNUSED }),
  spark: () => ({ ...SERVER, method: 'thrift', database: undefined }),
  sqlserver: () => ({ ...SERVER, driver: UNUSED }),
  trino: () => SERVER,
};

/** One output of a profile, which is enough to parse with and opens no warehouse. */
export function placeholderOutput(adapter: string, database: string, schema: string): Settings {
  const credentials = Object.hasOwn(CREDENTIALS, adapter) ? CREDENTIALS[adapter]?.(database) : SERVER;
  return { type: adapter, database, schema, ...credentials };
}

/** The adapter that a project's profiles.yml names, or else its Python requirements. */
export function adapterOf(project: ProjectFolder, top: string): string | undefined {
  const candidates = [
    ...[project.folder, top].map((folder) => adapterInProfiles(folder, project.profile)),
    ...requirementFiles(project, top).flatMap(adaptersIn),
  ];
  return candidates.find(isAdapterName);
}

export function isAdapterName(name: unknown): name is string {
  return typeof name === 'string' && /^[a-z][a-z\d_]*$/.test(name);
}

function adapterInProfiles(folder: string, name = ''): string | undefined {
  const { target, outputs }: Settings = Object(readSettings(join(folder, 'profiles.yml'))[name]);
  const byName: Readonly<Record<string, Settings | undefined>> = Object(outputs);
  const names = Object.keys(byName);
  // Developers may work on DuckDB while production is on another warehouse.
  const chosen = names.find((one) => /^pro?d/i.test(one)) ?? names.find((one) => one === textOf(target)) ?? names[0];
  return textOf(byName[chosen ?? '']?.type);
}

function requirementFiles({ folder }: ProjectFolder, top: string): string[] {
  const names = ['requirements.txt', 'pyproject.toml', 'Pipfile', 'environment.yml', 'requirements-dev.txt'];
  return [...[folder, top].flatMap((one) => names.map((name) => join(one, name))), join(top, REQUIREMENTS_FILE)];
}

function adaptersIn(file: string): string[] {
  const text = readIfPresent(file).replace(/#.*/g, '').toLowerCase();
  const names = Array.from(text.matchAll(/(?<![\w-])dbt[-_]([a-z\d]+)/g), ([, name = '']) => name);
  // Many tools are also called dbt-something, so an unknown name counts only in the file that is there to install dbt.
  const isOwnFile = file.endsWith(join(REQUIREMENTS_FILE));
  return names.filter((name) => Object.hasOwn(CREDENTIALS, name) || (isOwnFile && name !== 'core'));
}

/** What pip must install to parse a project: its own requirements if they have the adapter, or else dbt and that. */
export function requirementsOf(
  project: ProjectFolder,
  top: string,
  adapter: string | undefined,
  dbtVersion = '',
): string[] {
  const own = requirementFiles(project, top).find(
    (file) => /[/\\]requirements\.txt$/.test(file) && adapter !== undefined && adaptersIn(file).includes(adapter),
  );
  const path = own && posixRelative(join(top, REQUIREMENTS_FILE, '..'), own);
  if (path && /^[\w./-]+$/.test(path)) return [`-r ${path}`];
  // Before 1.5, "dbt parse" writes no manifest.
  const minor = Number(/^1\.(\d+)\./.exec(dbtVersion)?.[1]);
  const core = minor >= 5 ? `dbt-core~=1.${minor}.0` : 'dbt-core';
  return adapter === undefined ? [core] : [core, adapter === 'spark' ? 'dbt-spark[PyHive]' : `dbt-${adapter}`];
}
