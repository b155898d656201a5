import type { DatasetSpec, MlModelSpec } from '../../../core/format/assets.ts';
import type { AssetSpec, Environment, Hosted, Tier } from '../../../core/format/common.ts';
import type { ContainerSpec } from '../../../core/format/groupings.ts';
import { DEFAULT_ENVIRONMENT } from '../../../core/model/urn.ts';
import { subtypeOf } from '../../../lib/datahub/spellings.ts';
import { assetKeyOf, nameIn } from '../../../lib/datahub/urns.ts';
import { domainOf, extrasOf, firstOf, labelsOf, ownedOf, webAddress } from './common.ts';
import type { Fields } from './fields.ts';
import type { Pointer, Scope } from './scope.ts';
import type { Subject } from './subjects.ts';

const downstreams: Pointer = (aspects) => aspects.downstreams?.urns;

export function datasetOf(subject: Subject, scope: Scope, fields: Fields): DatasetSpec {
  const { upstreamLineage, viewProperties: view, downstreams: stated } = subject.aspects;
  const upstream = [
    ...(upstreamLineage?.upstreams ?? []).map(({ dataset }) => dataset),
    ...scope.pointingAt(subject.urn, downstreams).map(([urn]) => urn),
  ];
  for (const urn of stated?.urns?.filter((downstream) => !scope.store.entities.has(downstream)) ?? [])
    scope.omissions.add('downstreams that were not imported', `${nameIn(subject.urn)} → ${nameIn(urn)}`);
  return {
    ...assetOf(subject, scope),
    upstream: scope.references(subject, upstream, 'dataset'),
    fields: fields.of(subject),
    language: view?.viewLanguage?.toLowerCase() === 'python' ? 'python' : undefined,
    sql: view?.viewLogic,
    compiledSql: view?.formattedViewLogic,
  };
}

export function modelOf(subject: Subject, scope: Scope): MlModelSpec {
  const { mlModelProperties: model, mlModelTrainingData } = subject.aspects;
  const byName = (measures: { name: string; value?: string }[] = []): Record<string, string> =>
    Object.fromEntries(measures.map(({ name, value = '' }) => [name, value]));
  const asset = assetOf(subject, scope);
  return {
    ...asset,
    subtype: asset.subtype || model?.type,
    version: model?.version?.versionTag,
    metrics: byName(model?.trainingMetrics),
    parameters: { ...model?.hyperParameters, ...byName(model?.hyperParams) },
    trainingData: scope.references(
      subject,
      mlModelTrainingData?.trainingData?.map(({ dataset }) => dataset),
      'dataset',
    ),
  };
}

export function containerOf(subject: Subject, scope: Scope): ContainerSpec {
  const { container, containerProperties, access } = subject.aspects;
  return {
    ...hostedOf(subject, scope, containerProperties?.env),
    parent: scope.reference(subject, container?.container, 'container'),
    access: access?.roles?.map(({ urn }) => {
      const { name = nameIn(urn), description, requestUrl } = scope.store.entities.get(urn)?.roleProperties ?? {};
      return { role: name, description, requestUrl: webAddress(requestUrl) };
    }),
  };
}

function assetOf(subject: Subject, scope: Scope): AssetSpec {
  const { urn, aspects } = subject;
  const { name = '', environment } = assetKeyOf(urn) ?? {};
  const hosted = hostedOf(subject, scope, environment);
  const prefix = hosted.platformInstance && `${hosted.platformInstance}.`;
  const qualifiedName =
    aspects.datasetProperties?.qualifiedName ?? (prefix && name.startsWith(prefix) ? name.slice(prefix.length) : name);
  const { tier, version } = extrasOf(subject);
  return {
    ...hosted,
    qualifiedName: qualifiedName === scope.find(urn)?.id ? undefined : qualifiedName,
    container: scope.reference(subject, aspects.container?.container, 'container'),
    tier: tier as Tier | undefined,
    version,
  };
}

function hostedOf(subject: Subject, scope: Scope, environment: string | undefined): Hosted {
  const { dataPlatformInstance: place, subTypes, ...aspects } = subject.aspects;
  const platform = place?.platform ? nameIn(place.platform) : assetKeyOf(subject.urn)?.platform;
  const info = aspects.datasetProperties ?? aspects.mlModelProperties ?? aspects.containerProperties;
  return {
    ...ownedOf(subject, scope),
    platform: platform === 'unknown' ? undefined : platform,
    platformInstance: place?.instance && nameIn(place.instance),
    environment: environment === DEFAULT_ENVIRONMENT ? undefined : (environment as Environment | undefined),
    subtype: subtypeOf(firstOf(subTypes?.typeNames, 'subtypes', subject, scope) ?? ''),
    externalUrl: webAddress(info?.externalUrl),
    domain: domainOf(subject, scope),
    ...labelsOf(subject, scope),
  };
}
