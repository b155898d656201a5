import type { ConsumerSpec, DashboardSpec, JobSpec, MetricSpec } from '../../../core/format/consumers.ts';
import { ASSET_KINDS } from '../../../core/model/kinds.ts';
import { SUBTYPE_BY_TYPE } from '../../../core/model/urn.ts';
import { DEFAULT_JOB_TYPE, subtypeOf } from '../../../lib/datahub/spellings.ts';
import { flowOf, kindOfUrn, typeOfUrn, urnLabel } from '../../../lib/datahub/urns.ts';
import { assetOf } from './assets.ts';
import { extrasOf } from './common.ts';
import type { DatahubEntity } from './entities.ts';
import { datasetsFilledBy, type Fields } from './fields.ts';
import type { Pointer, UrnResolver } from './resolver.ts';

/** DataHub has most relations twice: as an older list of URNs, and as a list of edges. */
type Relation = readonly (string | { destinationUrn: string })[] | undefined;

function urnsIn(...relations: Relation[]): string[] {
  return relations.flatMap((relation = []) => relation.map((to) => (typeof to === 'string' ? to : to.destinationUrn)));
}

export function dashboardOf(entity: DatahubEntity, resolver: UrnResolver, fields: Fields): DashboardSpec {
  const { chartInfo: chart, dashboardInfo: board, upstreamMetrics, inputFields } = entity.aspects;
  const inputs = urnsIn(
    chart?.inputs,
    chart?.inputEdges,
    board?.datasets,
    board?.datasetEdges,
    board?.charts,
    board?.chartEdges,
    board?.dashboards,
    upstreamMetrics?.metrics,
  );
  const read = inputFields?.fields?.flatMap(({ schemaFieldUrn }) => schemaFieldUrn || []);
  return {
    ...consumerOf(entity, resolver, inputs),
    dependsOn: fields.references(read),
    maturity: extrasOf(entity).maturity as DashboardSpec['maturity'],
  };
}

const flowOfJob: Pointer = (_aspects, urn) => [flowOf(urn) ?? []].flat();

/** A flow uses its jobs, and a job uses those that run before it. */
export function jobOf(entity: DatahubEntity, resolver: UrnResolver, fields: Fields): JobSpec {
  const { dataJobInputOutput: io, dataJobInfo: { type = DEFAULT_JOB_TYPE } = {} } = entity.aspects;
  const tasks = resolver.pointingAt(entity.urn, flowOfJob).map(([urn]) => urn);
  const inputs = urnsIn(io?.inputDatasets, io?.inputDatasetEdges, io?.inputDatajobs, io?.inputDatajobEdges, tasks);
  const consumer = consumerOf(entity, resolver, inputs);
  for (const urn of datasetsFilledBy(entity.aspects).filter((dataset) => !resolver.store.isLive(dataset)))
    resolver.omissions.add(
      'column lineage to datasets that were not imported',
      `${urnLabel(entity.urn)} → ${urnLabel(urn)}`,
    );
  return {
    ...consumer,
    subtype: consumer.subtype || (type === DEFAULT_JOB_TYPE ? undefined : subtypeOf(type)),
    // Column lineage is not added here. It lacks the fields that a job only joins or filters on.
    dependsOn: fields.references(io?.inputDatasetFields),
    outputs: resolver.references(entity, urnsIn(io?.outputDatasets, io?.outputDatasetEdges), 'dataset'),
  };
}

const OTHER_LANGUAGES = ['MDX', 'TABLEAU', 'MAQL'];

export function metricOf(entity: DatahubEntity, resolver: UrnResolver, fields: Fields): MetricSpec {
  const { metricInfo, metricRelationships, metricUpstreams } = entity.aspects;
  const expressions = metricInfo?.expression?.dialects ?? [];
  const inSql = expressions.find(({ dialect = '' }) => !OTHER_LANGUAGES.includes(dialect));
  for (const { dialect } of expressions.filter((other) => other !== inSql))
    resolver.omissions.add('expressions of metrics besides the first in SQL', `${urnLabel(entity.urn)} → ${dialect}`);
  return {
    ...consumerOf(entity, resolver, urnsIn(metricUpstreams?.datasetUpstreams, metricRelationships?.derivedFrom)),
    dependsOn: fields.references(urnsIn(metricUpstreams?.fieldUpstreams)),
    sql: inSql?.expression,
  };
}

/** `inputs` are the URNs of the datasets and the other assets that it is built from. */
function consumerOf(entity: DatahubEntity, resolver: UrnResolver, inputs: readonly string[]): ConsumerSpec {
  const asset = assetOf(entity, resolver);
  const subtype = SUBTYPE_BY_TYPE.get(typeOfUrn(entity.urn)) ?? asset.subtype;
  if (asset.subtype && asset.subtype !== subtype)
    resolver.omissions.add('subtypes of charts and flows', `${urnLabel(entity.urn)} → ${asset.subtype}`);
  const all = [...inputs, ...(extrasOf(entity).uses?.split('\n') ?? [])].filter((urn) => urn !== entity.urn);
  const { datasets, others } = Object.groupBy(all, (urn) => (kindOfUrn(urn) === 'dataset' ? 'datasets' : 'others'));
  return {
    ...asset,
    subtype,
    upstream: resolver.references(entity, datasets, 'dataset'),
    uses: resolver.references(entity, others, ...ASSET_KINDS),
  };
}
