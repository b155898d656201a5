import type { DatasetSpec } from '../../core/format/assets.ts';
import type { DbtNode } from './artifacts.ts';
import type { DbtProject } from './read-project.ts';

/**
 * The project with its tables where the warehouse last had them. A manifest that comes without catalog.json is most
 * often parsed with a developer's profile or a placeholder, whose database and schema are not the real ones.
 */
export function withKnownPlacement(project: DbtProject, earlier: readonly DatasetSpec[]): DbtProject {
  const hasWarehouse = project.tables.size > 0 && !project.isCatalogOlder;
  if (hasWarehouse || !earlier.some(({ fields }) => fields?.some(({ nativeType }) => nativeType))) return project;
  // Only a layer that catalog.json once filled is known to be from the real target.
  if (!earlier.some(({ origin }) => (origin?.columnsFrom ?? 'warehouse') === 'warehouse')) return project;

  const names = new Map(earlier.map(({ origin, qualifiedName }) => [origin?.id, qualifiedName?.split('.')]));
  const built = project.nodes.filter(({ resource_type }) => resource_type !== 'source');
  /** Where most of the nodes that dbt places alike used to be. That also places a new model. */
  const usual = (groupOf: (node: DbtNode) => string, part: number): ((node: DbtNode) => string | undefined) => {
    const found = new Map<string, string | undefined>();
    for (const [group, nodes] of Map.groupBy(built, groupOf))
      found.set(group, commonest(nodes.flatMap(({ unique_id }) => names.get(unique_id)?.at(part) ?? [])));
    return (node) => found.get(groupOf(node));
  };
  const usualDatabase = usual(({ database, config }) => JSON.stringify([database, config?.database ?? null]), -3);
  const usualSchema = usual(({ schema, config }) => JSON.stringify([schema, config?.schema ?? null]), -2);

  const nodes = project.nodes.map((node) => {
    const database = unlessMoved(node, 'database', usualDatabase(node));
    const schema = node.resource_type === 'source' ? node.schema : unlessMoved(node, 'schema', usualSchema(node));
    return database === node.database && schema === node.schema ? node : { ...node, database, schema };
  });
  if (nodes.every((node, index) => node === project.nodes[index])) return project;
  const note =
    'The manifest seems to be from another dbt target, so tables keep the database and schema that they had.';
  return { ...project, nodes, notes: [...project.notes, note] };
}

/** A name that lacks what the node's own config asks for is outdated: the project has really moved the node. */
function unlessMoved(node: DbtNode, part: 'database' | 'schema', known: string | undefined): DbtNode['schema'] {
  const folded = known?.toLowerCase();
  const isKept = folded?.includes(node.config?.[part]?.toLowerCase() ?? '') && folded !== node[part]?.toLowerCase();
  return isKept && node[part] ? known : node[part];
}

function commonest(names: readonly string[]): string | undefined {
  return [...Map.groupBy(names, (name) => name)].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
}
