import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { statedPersonal } from '../../core/resolve/resolve-fields.ts';
import { FIELD_EXTRAS, type FieldExtras, toJsonProps } from '../../lib/datahub/extras.ts';
import { fieldTypeOf, TYPE_CLASSES } from '../../lib/datahub/field-types.ts';
import { readFieldPath } from '../../lib/datahub/fields.ts';
import { stampOf } from '../../lib/datahub/time.ts';
import { platformUrn, schemaFieldOf, schemaFieldUrn } from '../../lib/datahub/urns.ts';
import { propertyValues, tags, terms } from './common.ts';
import type { Aspects, ExportContext } from './context.ts';

export function schemaAspects(dataset: Dataset, context: ExportContext): Aspects {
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
      // What follows from a term or an upstream field will follow again.
      personal: field.personalFrom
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
