import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Ajv, type ValidateFunction } from 'ajv';
import { AbsentInput } from '../../core/model/errors.ts';
import { compareText, printable, truncate } from '../../core/model/text.ts';
import { packagePath } from '../../core/store/package.ts';
import { JsonFile } from '../../core/store/read-file.ts';
import type { DbtNode, Manifest, WarehouseCatalog, WarehouseTable } from './artifacts.ts';

export interface DbtProject {
  readonly name: string;
  /** The warehouse, as DataHub names it. */
  readonly platform: string;
  readonly manifest: Manifest;
  /** What becomes a dataset. Those that make a table come before the sources that only point at one. */
  readonly nodes: readonly DbtNode[];
  /** What the warehouse reported, by unique id. */
  readonly tables: ReadonlyMap<string, WarehouseTable>;
  /** Whether catalog.json was left by an earlier run than the manifest's, as it is after `dbt parse`. */
  readonly isCatalogOlder: boolean;
  /** When catalog.json was written. */
  readonly catalogTime: string | undefined;
  /** The manifest's folder. */
  readonly artifacts: string;
  /** The folder above the manifest's, which holds the project unless the artifacts were copied from elsewhere. */
  readonly folder: string;
  readonly notes: readonly string[];
}

export const DATASET_TYPES = ['model', 'snapshot', 'seed', 'source'] as const;

/** Generated from artifacts.ts. */
export const ARTIFACTS_SCHEMA = 'src/sources/dbt/artifacts.schema.json';

const [OLDEST, NEWEST] = [7, 12];
const REGENERATE = 'Run "dbt docs generate" to write it again.';
const PLATFORMS: ReadonlyMap<string, string> = new Map([['sqlserver', 'mssql']]);

export function readProject(path: string): DbtProject {
  const manifestPath = findManifest(path);
  const manifestFile = new JsonFile(manifestPath, REGENERATE);
  checkVersion(manifestFile);
  const manifest = manifestFile.expect(validatorFor<Manifest>('Manifest'));

  const catalogPath = join(dirname(manifestPath), 'catalog.json');
  const catalogFile = existsSync(catalogPath)
    ? new JsonFile(catalogPath, `${REGENERATE} Or delete it, to import without.`)
    : undefined;
  const catalog = catalogFile?.expect(validatorFor<WarehouseCatalog>('WarehouseCatalog'));
  const errors = (catalog?.errors ?? []).map(
    (error) => `dbt could not read all of the warehouse for catalog.json: ${printable(truncate(error.trim(), 300))}`,
  );

  const all = Object.values({ ...manifest.nodes, ...manifest.sources }).sort((a, b) =>
    compareText(a.unique_id, b.unique_id),
  );
  const adapter = manifest.metadata.adapter_type || 'dbt';
  return {
    name: projectName(manifest, all),
    platform: PLATFORMS.get(adapter) ?? adapter,
    manifest,
    nodes: DATASET_TYPES.flatMap((type) => all.filter((node) => node.resource_type === type)),
    tables: new Map(Object.entries({ ...catalog?.nodes, ...catalog?.sources })),
    isCatalogOlder: catalog !== undefined && isOlder(catalog, manifest),
    catalogTime: catalog?.metadata?.generated_at ?? undefined,
    artifacts: dirname(manifestPath),
    folder: dirname(dirname(resolve(manifestPath))),
    notes: [manifestFile.note, catalogFile?.note, ...errors].filter((note) => note !== undefined),
  };
}

function isOlder({ metadata: own }: WarehouseCatalog, { metadata }: Manifest): boolean {
  const isSameRun = !!own?.invocation_id && own.invocation_id === metadata.invocation_id;
  return !isSameRun && Date.parse(own?.generated_at ?? '') < Date.parse(metadata.generated_at ?? '');
}

function findManifest(path: string): string {
  const found = [path, join(path, 'manifest.json'), join(path, 'target', 'manifest.json')].find(
    (candidate) => existsSync(candidate) && statSync(candidate).isFile(),
  );
  if (found !== undefined) return found;
  throw new AbsentInput(
    `There is no manifest.json in ${path}. Run "dbt docs generate", then give the folder that it writes, usually target/.`,
  );
}

function checkVersion(file: JsonFile): void {
  const stated = (file.data as { metadata?: { dbt_schema_version?: unknown } } | null)?.metadata?.dbt_schema_version;
  const version = Number(/\/manifest\/v(\d+)/.exec(typeof stated === 'string' ? stated : '')?.[1]);
  if (version >= OLDEST && version <= NEWEST) return;
  const at = ['metadata', 'dbt_schema_version'];
  if (Number.isNaN(version))
    throw file.errorAt(at, 'This is not a dbt manifest.', "Give the manifest.json in dbt's target/ folder.");
  const fix = version < OLDEST ? 'Write it with dbt 1.3 or later.' : 'Upgrade Fieldbook.';
  throw file.errorAt(at, `This is manifest v${version}, and Fieldbook reads v${OLDEST} to v${NEWEST}.`, fix);
}

export function validatorFor<T>(type: string): ValidateFunction<T> {
  const { definitions } = JSON.parse(readFileSync(packagePath(ARTIFACTS_SCHEMA), 'utf8')) as { definitions: object };
  return new Ajv({ strict: false }).compile<T>({ $ref: `#/definitions/${type}`, definitions });
}

// Before v10 the manifest has no project name, but its project id is the MD5 of that name.
function projectName({ metadata, macros }: Manifest, nodes: readonly DbtNode[]): string {
  if (metadata.project_name) return metadata.project_name;
  const uniqueIds = [...nodes.map((node) => node.unique_id), ...Object.keys(macros ?? {})];
  const packages = [...new Set(uniqueIds.map((id) => id.split('.')[1] ?? ''))];
  const named = packages.find((name) => createHash('md5').update(name).digest('hex') === metadata.project_id);
  return named ?? metadata.project_id?.slice(0, 8) ?? 'project';
}
