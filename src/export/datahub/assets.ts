import { shortHash } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { escapePart } from '../../core/model/urn.ts';
import type { Asset, Dataset, Entity, Field } from '../../core/resolve/entity.ts';
import { isUntraced } from '../../core/resolve/lineage.ts';
import { statedPersonal } from '../../core/resolve/resolve-fields.ts';
import { FIELD_EXTRAS, type FieldExtras, toJsonProps } from '../../lib/datahub/extras.ts';
import { fieldTypeOf, readFieldPath, TYPE_CLASSES } from '../../lib/datahub/fields.ts';
import { datahubTypeName, stampOf } from '../../lib/datahub/spellings.ts';
import { instanceUrn, platformUrn, schemaFieldOf, schemaFieldUrn } from '../../lib/datahub/urns.ts';
import { customOf, propertyValues, tags, terms } from './common.ts';
import type { Aspects, ExportContext } from './context.ts';
import { formsAspect } from './forms.ts';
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
    ...formsAspect(container, context),
    access: roles.length > 0 && { roles },
  };
}

export function infoOf({ name, description, externalUrl }: Asset | Entity<'container'>): object {
  return { name, description: description || undefined, externalUrl };
}

function assetAspects(asset: Asset, context: ExportContext): Aspects {
  return {
    ...placement(asset, asset.container, context),
    ...versionAspect(asset, context),
    ...formsAspect(asset, context),
  };
}

export function placement(
  hosted: Asset | Entity<'container'>,
  holder: string | undefined,
  context: ExportContext,
): Aspects {
  const { platform, platformInstance, subtype } = hosted;
  const container = context.urn(holder, 'container');
  // DataHub's browse tree is made from this path, and not from the containers themselves.
  const path = context.catalog.ancestorsOf(hosted).map(({ urn }) => ({ id: urn, urn }));
  return {
    dataPlatformInstance: platform && {
      platform: platformUrn(platform),
      instance: platformInstance && instanceUrn(platform, platformInstance),
    },
    subTypes: subtype && { typeNames: [datahubTypeName(subtype)] },
    container: container && { container },
    browsePathsV2: container && { path },
  };
}

function schemaAspects(dataset: Dataset, context: ExportContext): Aspects {
  const paths = context.fieldPathsOf(dataset);
  const pathOf = ({ name }: Field): string => paths.get(name) ?? name;
  const urnOf = (field: Field): string => schemaFieldUrn(dataset.urn, pathOf(field));
  const types = new Map(dataset.fields.map(({ name, type }) => [name, type ?? undefined]));
  const layered = context.catalog.directory.fieldsOf(context.catalog.layersOf(dataset));

  const fields = dataset.fields.map((field) => {
    const [fieldPath, typeClass] = [pathOf(field), TYPE_CLASSES[field.type ?? 'null']];
    const values = propertyValues(field, context);
    if (values.structuredProperties) context.satellites.set(urnOf(field), values);
    const extras: FieldExtras = {
      name: readFieldPath(fieldPath, (holder) => types.get(holder)) === field.name ? undefined : field.name,
      type: fieldTypeOf(typeClass, field.nativeType) === field.type ? undefined : (field.type ?? undefined),
      // A flag inherited from a term or an upstream field is not exported, as it is inherited again after an import.
      // That of an untraced field is, as DataHub has no lineage for it.
      personal:
        field.personalFrom && !isUntraced(dataset, field)
          ? undefined
          : (field.personal && !field.suspectedPersonal) || statedPersonal(field.name, layered),
      inherited: (field.descriptionFrom?.includes('#') && field.upstream.length > 0) || undefined,
      ...Object.fromEntries(FIELD_EXTRAS.map((key) => [key, field[key]])),
      values: Object.keys(field.values).length > 0 ? field.values : undefined,
    };
    return {
      fieldPath,
      type: { type: { [`com.linkedin.schema.${typeClass}`]: {} } },
      nativeDataType: field.nativeType ?? '',
      description: field.description || undefined,
      nullable: field.nullable,
      recursive: field.recursive,
      isPartOfKey: field.primaryKey,
      ...tags(field, context),
      ...terms(field, context),
      jsonProps: toJsonProps(extras),
    };
  });
  const foreignKeys = dataset.fields.flatMap((field) => {
    const foreign = context.fieldUrn(field.references);
    if (!foreign) return [];
    const foreignDataset = schemaFieldOf(foreign)?.dataset;
    return { name: field.name, sourceFields: [urnOf(field)], foreignFields: [foreign], foreignDataset };
  });
  const fineGrainedLineages = dataset.fields
    .filter(({ upstream }) => upstream.length > 0)
    .map((field) => ({
      upstreamType: 'FIELD_SET',
      upstreams: field.upstream.flatMap((source) => context.fieldUrn(source) ?? []),
      downstreamType: 'FIELD',
      downstreams: [urnOf(field)],
      transformOperation: (field.computed ?? field.upstream.length > 1) ? 'TRANSFORM' : 'IDENTITY',
      confidenceScore: 1,
    }));
  const type = dataset.subtype === 'view' ? 'VIEW' : 'TRANSFORMED';
  const upstreams = context
    .urns(dataset.upstream, 'dataset')
    .map((urn) => ({ auditStamp: stampOf(), dataset: urn, type }));
  return {
    schemaMetadata: fields.length > 0 && {
      schemaName: dataset.qualifiedName ?? dataset.id,
      platform: platformUrn(dataset.platform ?? 'unknown'),
      version: 0,
      hash: '',
      platformSchema: { 'com.linkedin.schema.OtherSchema': { rawSchema: '' } },
      fields,
      primaryKeys: unlessEmpty(dataset.fields.filter(({ primaryKey }) => primaryKey).map(pathOf)),
      foreignKeys: unlessEmpty(foreignKeys),
    },
    upstreamLineage: upstreams.length + fineGrainedLineages.length > 0 && {
      upstreams,
      fineGrainedLineages: unlessEmpty(fineGrainedLineages),
    },
  };
}
