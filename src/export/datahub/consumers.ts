import { ASSET_KINDS } from '../../core/model/kinds.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { DEFAULT_ENVIRONMENT, SUBTYPE_BY_TYPE } from '../../core/model/urn.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { formStatusesOf } from '../../core/resolve/forms/status.ts';
import { type EntityExtras, withExtras } from '../../lib/datahub/extras.ts';
import { DATAHUB_LAYER } from '../../lib/datahub/layer.ts';
import { DEFAULT_JOB_TYPE, datahubTypeName, stampOf } from '../../lib/datahub/spellings.ts';
import { flowOf, nameIn, typeOfUrn } from '../../lib/datahub/urns.ts';
import { infoOf, placement } from './assets.ts';
import { customOf } from './common.ts';
import type { Aspects, ExportContext } from './context.ts';
import { formsAspect } from './forms.ts';

type Consumer = Entity<'dashboard'> | Entity<'metric'> | Entity<'job'>;

export function dashboardAspects(dashboard: Entity<'dashboard'>, context: ExportContext): Aspects {
  const { name, description, externalUrl, environment, maturity } = dashboard;
  const isChart = typeOfUrn(dashboard.urn) === 'chart';
  const { datasets, fields, uses } = inputsOf(dashboard, context);
  const [charts, metrics] = [ofType('chart', uses), ofType('metric', uses)];
  const dashboards = isChart ? [] : ofType('dashboard', uses);
  const info = {
    title: name,
    description,
    externalUrl,
    lastModified: { created: stampOf(), lastModified: stampOf() },
    customProperties: customWith(dashboard, except(uses, [...charts, ...metrics, ...dashboards]), {
      maturity,
      environment: environment === DEFAULT_ENVIRONMENT ? undefined : environment,
    }),
  };
  return {
    chartInfo: isChart && { ...info, inputEdges: edgesTo([...datasets, ...charts]) },
    dashboardInfo: !isChart && { ...info, charts, datasets, dashboards: unlessEmpty(edgesTo(dashboards)) },
    inputFields: fields.length > 0 && { fields: fields.map((schemaFieldUrn) => ({ schemaFieldUrn })) },
    upstreamMetrics: metrics.length > 0 && { metrics: edgesTo(metrics) },
    ...placementOf(dashboard, context),
    ...formsAspect(dashboard, context),
  };
}

export function jobAspects(job: Entity<'job'>, context: ExportContext): Aspects {
  const { datasets, fields, uses } = inputsOf(job, context);
  const outputDatasets = context.urns(job.outputs, 'dataset');
  const shared = { ...placementOf(job, context), ...formsAspect(job, context) };
  const info = { ...infoOf(job), env: job.environment };
  const flowUrn = flowOf(job.urn);
  if (flowUrn === undefined) {
    if (datasets.length + outputDatasets.length > 0) context.omissions.add('inputs and outputs of flows', job.id);
    const outside = uses.filter((urn) => flowOf(urn) !== job.urn);
    return { dataFlowInfo: { ...info, customProperties: customWith(job, outside) }, ...shared };
  }
  if (hasMadeUpFlow(job, flowUrn, context))
    context.satellites.set(flowUrn, {
      dataFlowInfo: { name: nameIn(flowUrn), customProperties: withExtras({}, { flowOf: job.id }) },
    });
  const inputDatajobs = ofType('dataJob', uses);
  return {
    dataJobInfo: {
      ...info,
      type: { string: job.subtype ? datahubTypeName(job.subtype) : DEFAULT_JOB_TYPE },
      flowUrn,
      customProperties: customWith(job, except(uses, inputDatajobs)),
    },
    dataJobInputOutput: datasets.length + outputDatasets.length + inputDatajobs.length > 0 && {
      inputDatasets: datasets,
      outputDatasets,
      inputDatajobs: unlessEmpty(inputDatajobs),
      inputDatasetFields: unlessEmpty(fields),
    },
    ...shared,
  };
}

/**
 * Whether a job's flow exists only because DataHub needs one. Such a flow has the job's name, and an import passes over
 * it. Any other flow that a stated URN names is DataHub's own, and must not be overwritten.
 */
function hasMadeUpFlow(job: Entity<'job'>, flowUrn: string, { catalog }: ExportContext): boolean {
  const { spec, files } = catalog.layersOf(job);
  if (catalog.directory.withUrn(flowUrn).length > 0 || nameIn(flowUrn) !== nameIn(job.urn)) return false;
  return spec.urn === undefined || files.some(({ layer }) => layer === DATAHUB_LAYER);
}

/** DataHub gives a metric no custom properties, container or forms. */
export function metricAspects(metric: Entity<'metric'>, context: ExportContext): Aspects {
  const { catalog, omissions } = context;
  const { datasets, fields, uses } = inputsOf(metric, context);
  const metrics = ofType('metric', uses);
  if (metrics.length < uses.length) omissions.add('"uses" of metric, other than metrics', metric.id);
  if (metric.environment !== DEFAULT_ENVIRONMENT) omissions.add('"environment" of metric', metric.id);
  for (const { form } of formStatusesOf(catalog, metric))
    omissions.add('forms of metrics', `${metric.id} → ${form.id}`);
  return {
    metricInfo: {
      ...infoOf(metric),
      // The dialect is the warehouse's, which the catalog does not record.
      expression: metric.sql && { dialects: [{ dialect: 'OTHER', expression: metric.sql }] },
    },
    metricUpstreams: datasets.length > 0 && { datasetUpstreams: edgesTo(datasets), fieldUpstreams: edgesTo(fields) },
    metricRelationships: metrics.length > 0 && { derivedFrom: edgesTo(metrics) },
    ...placement(metric, undefined, context),
  };
}

/** The URNs of all that it is built from. */
function inputsOf(consumer: Consumer, context: ExportContext): Record<'datasets' | 'fields' | 'uses', string[]> {
  return {
    datasets: context.urns(consumer.upstream, 'dataset'),
    fields: consumer.dependsOn.flatMap((field) => context.fieldUrn(field) ?? []),
    uses: context.urns(consumer.uses, ...ASSET_KINDS),
  };
}

/** `uses` are the URNs of the assets that it uses and that DataHub has no relation for. */
function customWith(consumer: Consumer, uses: readonly string[], extras?: EntityExtras): Record<string, string> {
  const { tier, version } = consumer;
  return customOf(consumer, { tier, version, uses: uses.join('\n') || undefined, ...extras });
}

/** The URN already says that it is a chart or a flow, so DataHub keeps any finer subtype that it has. */
function placementOf(consumer: Consumer, context: ExportContext): Aspects {
  const aspects = placement(consumer, consumer.container, context);
  return consumer.subtype === SUBTYPE_BY_TYPE.get(typeOfUrn(consumer.urn))
    ? { ...aspects, subTypes: undefined }
    : aspects;
}

function ofType(type: string, urns: readonly string[]): string[] {
  return urns.filter((urn) => typeOfUrn(urn) === type);
}

function except(urns: readonly string[], others: readonly string[]): string[] {
  return urns.filter((urn) => !others.includes(urn));
}

function edgesTo(urns: readonly string[]): object[] {
  return urns.map((destinationUrn) => ({ destinationUrn }));
}
