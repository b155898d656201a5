import type { DatasetSpec, Origin } from '../../core/format/assets.ts';
import { compareText } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { ImportContext, ImportResult } from '../importer.ts';
import { type ImportedEntity, type ImportedLayer, type ImportSource, runImport } from '../run-import.ts';
import { containersOf } from '../table-containers.ts';
import type { DbtNode } from './artifacts.ts';
import { addChecks } from './checks.ts';
import { hasSql } from './code.ts';
import { Consumers } from './consumers.ts';
import { Governance } from './governance.ts';
import { hasTable, type Identity, identify, isStub } from './identity.ts';
import { addKeys } from './keys.ts';
import type { ModelTracer } from './lineage.ts';
import { metaOf, tagNamesOf, tidy, toCustomProperties } from './meta.ts';
import { OWNER_KEYS, Owners } from './owners.ts';
import { withKnownPlacement } from './placement.ts';
import { DATASET_TYPES, type DbtProject, readProject } from './read-project.ts';
import { upstreamFirst } from './references.ts';
import { resultsOf } from './results.ts';
import { type Structure, Structures } from './structure.ts';
import { summarise, uncertainColumnsNotes } from './summary.ts';
import { versionSetsOf } from './versions.ts';

export async function* importDbt(
  paths: readonly string[],
  _flags: object,
  context: ImportContext,
): AsyncGenerator<ImportResult> {
  // All are read first, so that a bad one stops the import before anything is written.
  const projects = paths.map(readProject);
  // A project goes after those whose models it refers to, so that it can be traced to their columns.
  const refersTo = ({ nodes }: DbtProject, { name }: DbtProject): boolean =>
    nodes.some((node) => isStub(node) && node.package_name === name);
  while (projects.length > 0) {
    const ready = projects.findIndex((project) => !projects.some((other) => refersTo(project, other)));
    const [project] = projects.splice(Math.max(ready, 0), 1) as [DbtProject];
    yield runImport(context.openCatalog(), await sourceOf(project));
  }
}

export function readDbt(path: string): Promise<ImportSource> {
  return sourceOf(readProject(path));
}

async function sourceOf(project: DbtProject): Promise<ImportSource> {
  // The SQL parser is large, so it is loaded only when there is SQL.
  const hasMetrics = Object.keys(project.manifest.metrics ?? {}).length > 0;
  const Tracer = hasMetrics || project.nodes.some(hasSql) ? (await import('./lineage.ts')).ModelTracer : undefined;
  return { folder: `dbt-${project.name}`, propose: (ids, layer) => propose(project, ids, layer, Tracer) };
}

function propose(
  parsed: DbtProject,
  ids: IdAllocator,
  layer: string,
  Tracer: typeof ModelTracer | undefined,
): ImportedLayer {
  const earlier = new Map(
    ids.earlier.filter(({ kind }) => kind === 'dataset').map(({ id, document }) => [id, document.data as DatasetSpec]),
  );
  const project = withKnownPlacement(parsed, [...earlier.values()]);
  const identities = identify(project, ids);
  const notes = [...project.notes, ...absentParentNotes(identities)];
  const containers = containersOf(project.nodes.filter(hasTable), ids, project.platform);
  const owners = new Owners(project, ids);
  const governance = new Governance(ids);
  const tags = new Map<string, ImportedEntity>();

  function tagIds(names: readonly string[]): string[] | undefined {
    const used = names.map((name) => {
      const id = ids.shared('tag', name);
      if (!tags.has(id)) tags.set(id, { kind: 'tag', id, spec: { name } });
      return id;
    });
    return unlessEmpty([...new Set(used)].sort(compareText));
  }

  const structures = new Structures({ project, identities, ids, earlier, notes, tagIds }, Tracer);
  const structured = new Map(Array.from(upstreamFirst(identities), (one) => [one.id, structures.of(one)]));
  addKeys(project, identities, new Map(Array.from(structured, ([id, { fields }]) => [id, fields])));

  const datasets = new Map<string, DatasetSpec>();
  for (const { node, id, urn, qualifiedName } of identities.values()) {
    const { description, origin, fields, code, ...lineage } = structured.get(id) as Structure;
    const removal = node.deprecation_date?.slice(0, 10);
    datasets.set(id, {
      name: node.name,
      urn,
      platform: project.platform,
      subtype: node.resource_type,
      qualifiedName,
      version: node.version?.toString(),
      container: hasTable(node) ? containers.idFor(node) : undefined,
      description,
      owners: unlessEmpty(owners.of(node)),
      tier: governance.tierOf(node),
      domain: governance.domainOf(node),
      tags: tagIds(tagNamesOf(node)),
      deprecation: removal ? { removal } : undefined,
      customProperties: isStub(node) ? undefined : customPropertiesOf(node),
      origin: { ...originOf(node), ...origin },
      ...lineage,
      fields: unlessEmpty(fields),
      ...code,
    });
  }

  const trace = structures.traceExpression.bind(structures);
  const consumers = new Consumers({ project, identities, ids, owners, governance, notes, tagIds, trace });
  const tests = addChecks(project, identities, datasets, ids.others, notes);
  const results = resultsOf(project, identities, tests, ids.others.stored.results.get(layer) ?? [], notes);

  return {
    results,
    entities: [
      ...Array.from(datasets, ([id, spec]) => ({ kind: 'dataset', id, spec }) as const),
      ...consumers.entities,
      ...versionSetsOf(identities, ids),
      ...containers.entities,
      ...owners.entities,
      ...governance.entities,
      ...tags.values(),
    ],
    notes: [...notes, ...governance.notes, ...uncertainColumnsNotes(datasets)],
    summary: summarise(project, [...datasets.values()], consumers.used),
  };
}

function absentParentNotes(identities: ReadonlyMap<string, Identity>): string[] {
  return [...identities.values()].flatMap(({ node }) =>
    [...new Set(node.depends_on?.nodes)]
      .filter((parent) => !identities.has(parent) && DATASET_TYPES.some((type) => parent.startsWith(`${type}.`)))
      .map((parent) => `${node.unique_id} depends on ${parent}, which is not in the manifest.`),
  );
}

function originOf(node: DbtNode): Origin {
  // dbt writes the path of a schema file as `package://models/schema.yml`.
  const [path, docsPath] = [node.original_file_path, node.patch_path?.replace(/^\w+:\/\//, '')].map(
    (file) => file?.replaceAll('\\', '/') || undefined,
  );
  return {
    tool: 'dbt',
    id: node.unique_id,
    path,
    docsPath: docsPath === path ? undefined : docsPath,
    stub: isStub(node) || undefined,
  };
}

function customPropertiesOf(node: DbtNode): Record<string, string> | undefined {
  const meta = Object.entries(metaOf(node)).filter(([key]) => !OWNER_KEYS.has(key));
  const access = node.access ?? node.config?.access;
  return toCustomProperties({
    materialized: node.resource_type === 'model' ? node.config?.materialized : undefined,
    // Every model that states no access is "protected".
    access: access === 'protected' ? undefined : access,
    contract: node.config?.contract?.enforced ? 'enforced' : undefined,
    loader: tidy(node.loader),
    source_description: tidy(node.source_description),
    ...Object.fromEntries(meta),
  });
}
