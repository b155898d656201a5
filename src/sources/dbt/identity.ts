import { assetUrn, DEFAULT_ENVIRONMENT } from '../../core/model/urn.ts';
import { compareVersions } from '../../core/model/version.ts';
import type { SharedSpec } from '../../core/resolve/entity.ts';
import type { IdAllocator, IdRequest } from '../id-allocator.ts';
import { warehouseName } from '../table-containers.ts';
import type { DbtNode } from './artifacts.ts';
import type { DbtProject } from './read-project.ts';

const BACKTICK_PLATFORMS = ['bigquery', 'databricks', 'spark', 'glue', 'hive', 'mysql', 'mariadb'];

export interface Identity {
  readonly node: DbtNode;
  readonly id: string;
  readonly qualifiedName: string | undefined;
  /** Set when the table's URN will not do. */
  readonly urn: string | undefined;
}

/** The id and URN of each node, by its unique id. */
export function identify(project: DbtProject, ids: IdAllocator): Map<string, Identity> {
  const taken = new Set<string>();
  const elsewhere = new Map(ids.others.all('dataset').map((dataset) => [dataset.origin?.id, dataset]));
  const predecessors = predecessorsOf(project, ids);
  const requests = project.nodes.map((node): IdRequest & { identity: Omit<Identity, 'id'> } => {
    const qualifiedName = hasTable(node) ? qualifiedNameOf(node, project.platform) : undefined;
    const tableUrn = qualifiedName && assetUrn('dataset', project.platform, qualifiedName, DEFAULT_ENVIRONMENT);
    // A source often points at a seed's or a model's table. Both stay in the lineage, but only one can have its URN.
    const ownsTable = tableUrn && !taken.has(tableUrn);
    const urn = ownsTable ? tableUrn : assetUrn('dataset', 'dbt', node.unique_id, DEFAULT_ENVIRONMENT);
    taken.add(urn);
    const name = shortNameOf(node);
    const candidates = [name, `${node.package_name ?? project.name}.${name}`, node.unique_id];
    // A stub and its model are one dataset, even when the two projects were parsed for different targets.
    const twin = elsewhere.get(node.unique_id);
    return {
      urn: twin && (isStub(node) || twin.origin?.stub) ? twin.urn : urn,
      originId: predecessors.get(node) ?? node.unique_id,
      candidates,
      identity: { node, qualifiedName, urn: ownsTable ? undefined : urn },
    };
  });
  // Where two packages have a model of one name, the project's own gets the plain id.
  const isOwn = ({ identity }: (typeof requests)[number]): boolean => identity.node.package_name === project.name;
  const allocated = ids.allocate('dataset', [...requests.filter(isOwn), ...requests.filter((one) => !isOwn(one))]);
  return new Map(Array.from(allocated, ([{ identity }, id]) => [identity.node.unique_id, { ...identity, id }]));
}

/** When a model gains `versions:`, its lowest version takes over the dataset. This gives that dataset's dbt id. */
function predecessorsOf(project: DbtProject, ids: IdAllocator): Map<DbtNode | undefined, string> {
  const known = new Set(ids.earlier.map(({ document }) => (document.data as SharedSpec).origin?.id));
  const gained = [...versionsByModel(project.nodes)].filter(([model]) => known.has(model));
  return new Map(gained.map(([model, [lowest]]) => [lowest, model]));
}

/** The versions of each versioned model from the lowest up, by the id that it would have without them. */
export function versionsByModel(nodes: readonly DbtNode[]): Map<string, DbtNode[]> {
  const versioned = nodes
    .filter(({ version }) => version !== null && version !== undefined)
    .sort((a, b) => compareVersions(String(a.version), String(b.version)));
  return Map.groupBy(versioned, ({ package_name, name }) => `model.${package_name}.${name}`);
}

function shortNameOf({ name, source_name, version }: DbtNode): string {
  if (source_name) return `${source_name}.${name}`;
  return version === null || version === undefined ? name : `${name}.v${version}`;
}

export function qualifiedNameOf(node: DbtNode, platform: string): string {
  const parts = [node.database, node.schema, node.identifier || node.alias || node.name];
  return warehouseName(parts.filter(Boolean).join('.'), platform);
}

export function quoteIdentifier(identifier: string, platform: string): string {
  const mark = BACKTICK_PLATFORMS.includes(platform) ? '`' : '"';
  return mark + identifier.replaceAll(mark, mark + mark) + mark;
}

/** A dataset's table as SQL names it, with quotes only where they are needed. */
export function tableInSql({ node, qualifiedName = node.name }: Identity, platform: string): string {
  const parts = qualifiedName.split('.');
  return parts.map((part) => (/^[a-z_]\w*$/i.test(part) ? part : quoteIdentifier(part, platform))).join('.');
}

/** An ephemeral model is pasted into its consumers' SQL, and has no table. */
export function hasTable(node: DbtNode): boolean {
  return node.config?.materialized !== 'ephemeral';
}

/** What a `ref` to another project's model leaves in the manifest: its name and table, and nothing else. */
export function isStub(node: DbtNode): boolean {
  return node.original_file_path === '' && !node.raw_code;
}
