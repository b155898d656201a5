import { assetUrn, DEFAULT_ENVIRONMENT } from '../../core/model/urn.ts';
import type { IdAllocator, IdRequest } from '../id-allocator.ts';
import { warehouseName } from '../table-containers.ts';
import type { DbtNode } from './artifacts.ts';
import type { DbtProject } from './read-project.ts';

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
  const requests = project.nodes.map((node): IdRequest & { identity: Omit<Identity, 'id'> } => {
    const qualifiedName = hasTable(node) ? qualifiedNameOf(node, project.platform) : undefined;
    const tableUrn = qualifiedName && assetUrn('dataset', project.platform, qualifiedName, DEFAULT_ENVIRONMENT);
    // A source often points at a seed's or a model's table. Both stay in the lineage, but only one can have its URN.
    const ownsTable = tableUrn && !taken.has(tableUrn);
    const urn = ownsTable ? tableUrn : assetUrn('dataset', 'dbt', node.unique_id, DEFAULT_ENVIRONMENT);
    taken.add(urn);
    const name = shortNameOf(node);
    const candidates = [name, `${node.package_name ?? project.name}.${name}`, node.unique_id];
    return {
      urn,
      originId: node.unique_id,
      candidates,
      identity: { node, qualifiedName, urn: ownsTable ? undefined : urn },
    };
  });
  // Where two packages have a model of one name, the project's own gets the plain id.
  const isOwn = ({ identity }: (typeof requests)[number]): boolean => identity.node.package_name === project.name;
  const allocated = ids.allocate('dataset', [...requests.filter(isOwn), ...requests.filter((one) => !isOwn(one))]);
  return new Map(Array.from(allocated, ([{ identity }, id]) => [identity.node.unique_id, { ...identity, id }]));
}

function shortNameOf({ name, source_name, version }: DbtNode): string {
  if (source_name) return `${source_name}.${name}`;
  return version === null || version === undefined ? name : `${name}.v${version}`;
}

function qualifiedNameOf(node: DbtNode, platform: string): string {
  const parts = [node.database, node.schema, node.identifier || node.alias || node.name];
  return warehouseName(parts.filter(Boolean).join('.'), platform);
}

/** An ephemeral model is pasted into its consumers' SQL, and has no table. */
export function hasTable(node: DbtNode): boolean {
  return node.config?.materialized !== 'ephemeral';
}
