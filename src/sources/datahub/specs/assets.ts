import type { DatasetSpec, MlModelSpec } from '../../../core/format/assets.ts';
import type { AssetSpec, Environment, Hosted, Tier } from '../../../core/format/common.ts';
import type { ContainerSpec } from '../../../core/format/groupings.ts';
import { DEFAULT_ENVIRONMENT } from '../../../core/model/urn.ts';
import { subtypeOf } from '../../../lib/datahub/spellings.ts';
import { assetKeyOf, nameIn } from '../../../lib/datahub/urns.ts';
import { domainOf, extrasOf, firstOf, labelsOf, ownedOf, webAddress } from './common.ts';
import { type DatahubEntity, infoOf } from './entities.ts';
import type { Fields } from './fields.ts';
import type { Pointer, UrnResolver } from './resolver.ts';

const downstreams: Pointer = (aspects) => aspects.downstreams?.urns;

export function datasetOf(entity: DatahubEntity, resolver: UrnResolver, fields: Fields): DatasetSpec {
  const { upstreamLineage, viewProperties: view, downstreams: stated } = entity.aspects;
  const upstream = [
    ...(upstreamLineage?.upstreams ?? []).map(({ dataset }) => dataset),
    ...resolver.pointingAt(entity.urn, downstreams).map(([urn]) => urn),
  ];
  for (const urn of stated?.urns?.filter((downstream) => !resolver.store.entities.has(downstream)) ?? [])
    resolver.omissions.add('downstreams that were not imported', `${nameIn(entity.urn)} → ${nameIn(urn)}`);
  return {
    ...assetOf(entity, resolver),
    upstream: resolver.references(entity, upstream, 'dataset'),
    fields: fields.of(entity),
    language: view?.viewLanguage?.toLowerCase() === 'python' ? 'python' : undefined,
    sql: view?.viewLogic,
    compiledSql: view?.formattedViewLogic,
  };
}

export function modelOf(entity: DatahubEntity, resolver: UrnResolver): MlModelSpec {
  const { mlModelProperties: model, mlModelTrainingData } = entity.aspects;
  const byName = (measures: { name: string; value?: string }[] = []): Record<string, string> =>
    Object.fromEntries(measures.map(({ name, value = '' }) => [name, value]));
  const asset = assetOf(entity, resolver);
  return {
    ...asset,
    subtype: asset.subtype || model?.type,
    version: model?.version?.versionTag,
    metrics: byName(model?.trainingMetrics),
    parameters: { ...model?.hyperParameters, ...byName(model?.hyperParams) },
    trainingData: resolver.references(
      entity,
      mlModelTrainingData?.trainingData?.map(({ dataset }) => dataset),
      'dataset',
    ),
  };
}

export function containerOf(entity: DatahubEntity, resolver: UrnResolver): ContainerSpec {
  const { container, containerProperties, access } = entity.aspects;
  return {
    ...hostedOf(entity, resolver, containerProperties?.env),
    parent: resolver.reference(entity, container?.container, 'container'),
    access: access?.roles?.map(({ urn }) => {
      const { name = nameIn(urn), description, requestUrl } = resolver.store.entities.get(urn)?.roleProperties ?? {};
      return { role: name, description, requestUrl: webAddress(requestUrl) };
    }),
  };
}

export function assetOf(entity: DatahubEntity, resolver: UrnResolver): AssetSpec {
  const { urn, aspects } = entity;
  const { name = '', environment } = assetKeyOf(urn) ?? {};
  const { tier, version, ...extras } = extrasOf(entity);
  const stated = extras.environment ?? (aspects.dataJobInfo ?? aspects.dataFlowInfo)?.env;
  const hosted = hostedOf(entity, resolver, stated ?? environment);
  const prefix = hosted.platformInstance && `${hosted.platformInstance}.`;
  const qualifiedName =
    aspects.datasetProperties?.qualifiedName ?? (prefix && name.startsWith(prefix) ? name.slice(prefix.length) : name);
  return {
    ...hosted,
    qualifiedName: qualifiedName === resolver.find(urn)?.id ? undefined : qualifiedName,
    container: resolver.reference(entity, aspects.container?.container, 'container'),
    tier: tier as Tier | undefined,
    version,
  };
}

function hostedOf(entity: DatahubEntity, resolver: UrnResolver, environment: string | undefined): Hosted {
  const { dataPlatformInstance: place, subTypes } = entity.aspects;
  const platform = place?.platform ? nameIn(place.platform) : assetKeyOf(entity.urn)?.platform;
  return {
    ...ownedOf(entity, resolver),
    platform: platform === 'unknown' ? undefined : platform,
    platformInstance: place?.instance && nameIn(place.instance),
    environment: environment === DEFAULT_ENVIRONMENT ? undefined : (environment as Environment | undefined),
    subtype: subtypeOf(firstOf(subTypes?.typeNames, 'subtypes', entity, resolver) ?? ''),
    externalUrl: webAddress(infoOf(entity.aspects).externalUrl),
    domain: domainOf(entity, resolver),
    ...labelsOf(entity, resolver),
  };
}
