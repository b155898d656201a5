import type { DatasetSpec } from '../../core/format/assets.ts';
import { compareText, count, listOf } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { ImportContext, ImportResult } from '../importer.ts';
import { type ImportedEntity, type ImportedLayer, type ImportSource, runImport } from '../run-import.ts';
import { containersOf } from '../table-containers.ts';
import type { DbtNode } from './artifacts.ts';
import { codeOf, hasSql } from './code.ts';
import { fieldsOf } from './columns.ts';
import { hasTable, identify } from './identity.ts';
import { addKeys } from './keys.ts';
import type { traceProject } from './lineage.ts';
import { metaOf, tagNamesOf, tidy, toCustomProperties } from './meta.ts';
import { OWNER_KEYS, Owners } from './owners.ts';
import { DATASET_TYPES, type DbtProject, readProject } from './read-project.ts';

export async function* importDbt(
  paths: readonly string[],
  _flags: object,
  context: ImportContext,
): AsyncGenerator<ImportResult> {
  // All are read first, so that a bad one stops the import before anything is written.
  for (const source of await Promise.all(paths.map(readDbt))) yield runImport(context.openCatalog(), source);
}

export async function readDbt(path: string): Promise<ImportSource> {
  const project = readProject(path);
  // The SQL parser is large, so it is loaded only when there is SQL.
  const trace = project.nodes.some(hasSql) ? (await import('./lineage.ts')).traceProject : undefined;
  return { folder: `dbt-${project.name}`, propose: (ids) => propose(project, ids, trace) };
}

function propose(project: DbtProject, ids: IdAllocator, trace: typeof traceProject | undefined): ImportedLayer {
  const notes = [...project.notes];
  const identities = identify(project, ids);
  const containers = containersOf(project.nodes.filter(hasTable), ids, project.platform);
  const owners = new Owners(project, ids);
  const tags = new Map<string, ImportedEntity>();

  function tagIds(names: readonly string[]): string[] | undefined {
    const used = names.map((name) => {
      const id = ids.shared('tag', name);
      if (!tags.has(id)) tags.set(id, { kind: 'tag', id, spec: { name } });
      return id;
    });
    return unlessEmpty([...new Set(used)].sort(compareText));
  }

  function upstreamOf(node: DbtNode): string[] | undefined {
    const parents = [...new Set(node.depends_on?.nodes)];
    for (const parent of parents) {
      const isDataset = DATASET_TYPES.some((type) => parent.startsWith(`${type}.`));
      if (isDataset && !identities.has(parent))
        notes.push(`${node.unique_id} depends on ${parent}, which is not in the manifest.`);
    }
    return unlessEmpty(parents.flatMap((parent) => identities.get(parent)?.id ?? []).sort(compareText));
  }

  const datasets = Array.from(identities.values(), ({ node, id, urn, qualifiedName }) => {
    const table = project.tables.get(node.unique_id);
    const removal = node.deprecation_date?.slice(0, 10);
    const spec: DatasetSpec = {
      name: node.name,
      urn,
      platform: project.platform,
      subtype: node.resource_type,
      qualifiedName,
      version: node.version?.toString(),
      container: hasTable(node) ? containers.idFor(node) : undefined,
      description: tidy(node.description) ?? tidy(table?.metadata?.comment),
      owners: unlessEmpty(owners.of(node)),
      tags: tagIds(tagNamesOf(node)),
      deprecation: removal ? { removal } : undefined,
      customProperties: customPropertiesOf(node),
      origin: { tool: 'dbt', id: node.unique_id, path: node.original_file_path?.replaceAll('\\', '/') },
      upstream: upstreamOf(node),
      fields: unlessEmpty(fieldsOf(node, table, project.platform, tagIds)),
      ...codeOf(node, project, notes),
    };
    return { kind: 'dataset', id, spec } as const;
  });

  const fieldsById = new Map(datasets.map(({ id, spec }) => [id, spec.fields ?? []]));
  addKeys(project, identities, fieldsById);
  notes.push(...(trace?.(project, identities, fieldsById) ?? []));

  const entities = [...datasets, ...containers.entities, ...owners.entities, ...tags.values()];
  return { entities, notes, summary: summarise(project, datasets) };
}

function customPropertiesOf(node: DbtNode): Record<string, string> | undefined {
  const meta = Object.entries(metaOf(node)).filter(([key]) => !OWNER_KEYS.has(key));
  const materialized = node.resource_type === 'model' ? node.config?.materialized : undefined;
  return toCustomProperties({ materialized, ...Object.fromEntries(meta) });
}

function summarise(project: DbtProject, datasets: readonly { spec: DatasetSpec }[]): string {
  const byType = Map.groupBy(project.nodes, (node) => node.resource_type);
  const total = (key: 'upstream' | 'fields'): number =>
    datasets.reduce((sum, { spec }) => sum + (spec[key]?.length ?? 0), 0);
  const figures = [
    ...Array.from(byType, ([type, nodes]) => count(nodes.length, type)),
    count(total('upstream'), 'lineage edge'),
    count(total('fields'), 'column'),
  ];
  return `Read the dbt project ${project.name}: ${listOf(figures)}.`;
}
