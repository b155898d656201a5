import { shortHash } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { escapePart } from '../../core/model/urn.ts';
import type { Asset, Dataset, Entity } from '../../core/resolve/entity.ts';
import { typeNameOf } from '../../lib/datahub/spellings.ts';
import { instanceUrn, platformUrn } from '../../lib/datahub/urns.ts';
import { customOf } from './common.ts';
import type { Aspects, ExportContext } from './context.ts';
import { formsAspect } from './forms.ts';
import { schemaAspects } from './schema.ts';
import { versionAspect } from './version-sets.ts';

export function datasetAspects(dataset: Dataset, context: ExportContext): Aspects {
  const { tier, version, qualifiedName, sql, compiledSql, language, subtype } = dataset;
  const viewLogic = sql ?? compiledSql;
  return {
    datasetProperties: { ...infoOf(dataset), qualifiedName, customProperties: customOf(dataset, { tier, version }) },
    ...assetAspects(dataset, context),
    ...schemaAspects(dataset, context),
    viewProperties: viewLogic && {
      materialized: subtype !== 'view',
      viewLogic,
      formattedViewLogic: compiledSql,
      viewLanguage: (language ?? 'sql').toUpperCase(),
    },
  };
}

export function modelAspects(model: Entity<'mlModel'>, context: ExportContext): Aspects {
  const measures = (values: Record<string, string> = {}): readonly object[] | undefined =>
    unlessEmpty(Object.entries(values).map(([name, value]) => ({ name, value })));
  const trainingData = context.urns(model.trainingData, 'dataset').map((dataset) => ({ dataset }));
  return {
    mlModelProperties: {
      ...infoOf(model),
      customProperties: customOf(model, { tier: model.tier }),
      type: model.subtype,
      version: model.version && { versionTag: model.version },
      trainingMetrics: measures(model.metrics),
      hyperParams: measures(model.parameters),
    },
    ...assetAspects(model, context),
    subTypes: undefined,
    mlModelTrainingData: trainingData.length > 0 && { trainingData },
  };
}

export function containerAspects(container: Entity<'container'>, context: ExportContext): Aspects {
  const roles = (context.catalog.layersOf(container).spec.access ?? []).map(({ role, description, requestUrl }) => {
    const roleProperties = { name: role, description, type: 'READ', requestUrl };
    // A role is one entity in DataHub, and containers here may each say something else about it.
    const urn = `urn:li:role:${escapePart(role)}-${shortHash(JSON.stringify(roleProperties))}`;
    context.satellites.set(urn, { roleProperties });
    return { urn };
  });
  return {
    containerProperties: { ...infoOf(container), env: container.environment, customProperties: customOf(container) },
    ...placement(container, container.parent, context),
    access: roles.length > 0 && { roles },
  };
}

function infoOf({ name, description, externalUrl }: Asset | Entity<'container'>): object {
  return { name, description: description || undefined, externalUrl };
}

function assetAspects(asset: Asset, context: ExportContext): Aspects {
  return {
    ...placement(asset, asset.container, context),
    ...versionAspect(asset, context),
    ...formsAspect(asset, context),
  };
}

function placement(hosted: Asset | Entity<'container'>, holder: string | undefined, context: ExportContext): Aspects {
  const { platform, platformInstance, subtype } = hosted;
  const container = context.urn(holder, 'container');
  // DataHub's browse tree is made from this path, and not from the containers themselves.
  const path = context.catalog.ancestorsOf(hosted).map(({ urn }) => ({ id: urn, urn }));
  return {
    dataPlatformInstance: platform && {
      platform: platformUrn(platform),
      instance: platformInstance && instanceUrn(platform, platformInstance),
    },
    subTypes: subtype && { typeNames: [typeNameOf(subtype)] },
    container: container && { container },
    browsePathsV2: container && { path },
  };
}
