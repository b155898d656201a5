import { z } from 'zod';
import type { DatahubKind, KIND_INFO } from '../../core/model/kinds.ts';
import { redactLiterals } from '../../lib/privacy/redact.ts';

// The aspects that are carried over, cut down to the keys that are read. No other part of an input reaches git, which
// keeps out sample values, queries and credentials. Unions are unwrapped and nulls dropped before these apply.

const scalar = z.union([z.string(), z.number(), z.boolean()], 'expected text or a number').transform(String);
const text = z.string().optional();
const sql = z.string().transform(redactLiterals).optional();
const flag = z.boolean().optional();
const urn = z.string().regex(/^urn:li:\w+:./, 'expected a URN, which starts with urn:li:');
const list = <Item extends z.ZodType>(item: Item) => z.array(item).optional();
const urns = list(urn);
const stamp = z.object({ time: z.number().optional(), actor: text }).optional();
const versionTag = z.object({ versionTag: text });
const measures = list(z.object({ name: z.string(), value: scalar.optional() }));

const named = { name: text, description: text };
const custom = { customProperties: z.record(z.string(), scalar).optional() };
const hosted = { ...named, ...custom, externalUrl: text, qualifiedName: text };
const contact = { displayName: text, email: text, slack: text };
const defined = { name: text, definition: text, parentNode: urn.optional(), ...custom };

const globalTags = z.object({ tags: list(z.object({ tag: urn })) });
const glossaryTerms = z.object({ terms: list(z.object({ urn })) });
const editable = z.object(named);
const deprecation = z.object({
  deprecated: flag,
  note: text,
  decommissionTime: z.number().optional(),
  replacement: urn.optional(),
});
const fieldNotes = z.object({
  fieldPath: z.string(),
  description: text,
  globalTags: globalTags.optional(),
  glossaryTerms: glossaryTerms.optional(),
});
const schemaField = fieldNotes.extend({
  type: z.object({ type: text }).optional(),
  nativeDataType: text,
  nullable: flag,
  recursive: flag,
  isPartOfKey: flag,
  jsonProps: text,
});
// Connectors leave some of these references empty. One that is no URN is reported as an omission, and stops nothing.
const targets = list(z.string());
const edges = list(z.object({ destinationUrn: z.string() }));
const fineGrainedLineages = list(z.object({ upstreams: urns, downstreams: urns, transformOperation: text }));
const shown = { title: text, description: text, ...custom, externalUrl: text };
const orchestrated = { ...named, ...custom, externalUrl: text, env: text };
const criterion = z.object({ field: z.string(), value: text, values: list(scalar), condition: text, negated: flag });

export const ASPECTS = {
  status: z.object({ removed: flag }),
  ownership: z.object({ owners: list(z.object({ owner: urn, type: text, typeUrn: text })) }),
  institutionalMemory: z.object({ elements: list(z.object({ url: z.string(), description: text })) }),
  globalTags,
  glossaryTerms,
  deprecation,
  datasetDeprecation: deprecation,
  domains: z.object({ domains: urns }),
  structuredProperties: z.object({ properties: list(z.object({ propertyUrn: urn, values: list(scalar) })) }),
  container: z.object({ container: urn }),
  subTypes: z.object({ typeNames: list(z.string()) }),
  dataPlatformInstance: z.object({ platform: text, instance: text }),

  datasetProperties: z.object(hosted),
  editableDatasetProperties: editable,
  viewProperties: z.object({ viewLogic: sql, formattedViewLogic: sql, viewLanguage: text }),
  schemaMetadata: z.object({
    fields: list(schemaField),
    primaryKeys: list(z.string()),
    foreignKeys: list(z.object({ sourceFields: urns, foreignFields: urns })),
  }),
  editableSchemaMetadata: z.object({ editableSchemaFieldInfo: list(fieldNotes) }),
  upstreamLineage: z.object({
    upstreams: list(z.object({ dataset: urn })),
    fineGrainedLineages,
  }),
  documentation: z.object({ documentations: list(z.object({ documentation: z.string() })) }),

  mlModelProperties: z.object({
    ...hosted,
    type: text,
    version: versionTag.optional(),
    hyperParameters: z.record(z.string(), scalar).optional(),
    hyperParams: measures,
    trainingMetrics: measures,
    groups: urns,
  }),
  editableMlModelProperties: editable,
  mlModelTrainingData: z.object({ trainingData: list(z.object({ dataset: urn })) }),
  versionProperties: z.object({
    versionSet: urn,
    version: versionTag.optional(),
    aliases: list(versionTag),
    comment: text,
    sortId: text,
    versioningScheme: text,
    sourceCreatedTimestamp: stamp,
    metadataCreatedTimestamp: stamp,
  }),
  versionSetProperties: z.object({ ...custom, versioningScheme: text }),

  chartInfo: z.object({ ...shown, chartUrl: text, inputs: targets, inputEdges: edges }),
  editableChartProperties: editable,
  dashboardInfo: z.object({
    ...shown,
    dashboardUrl: text,
    charts: targets,
    chartEdges: edges,
    datasets: targets,
    datasetEdges: edges,
    dashboards: edges,
  }),
  editableDashboardProperties: editable,
  inputFields: z.object({ fields: list(z.object({ schemaFieldUrn: text })) }),
  upstreamMetrics: z.object({ metrics: edges }),
  dataFlowInfo: z.object(orchestrated),
  editableDataFlowProperties: editable,
  dataJobInfo: z.object({ ...orchestrated, type: text }),
  editableDataJobProperties: editable,
  dataJobInputOutput: z.object({
    inputDatasets: targets,
    inputDatasetEdges: edges,
    inputDatasetFields: targets,
    inputDatajobs: targets,
    inputDatajobEdges: edges,
    outputDatasets: targets,
    outputDatasetEdges: edges,
    fineGrainedLineages,
  }),
  metricInfo: z.object({
    ...named,
    externalUrl: text,
    expression: z.object({ dialects: list(z.object({ dialect: text, expression: sql })) }).optional(),
  }),
  metricRelationships: z.object({ derivedFrom: edges }),
  metricUpstreams: z.object({ datasetUpstreams: edges, fieldUpstreams: edges }),

  containerProperties: z.object({ ...named, ...custom, externalUrl: text, env: text }),
  editableContainerProperties: editable,
  access: z.object({ roles: list(z.object({ urn })) }),
  roleProperties: z.object({ ...named, requestUrl: text }),
  domainProperties: z.object({ ...named, ...custom, parentDomain: urn.optional() }),
  tagProperties: z.object({ ...named, colorHex: text }),

  ownershipTypeInfo: z.object(named),
  corpUserInfo: z.object({ ...contact, ...custom, fullName: text, title: text }),
  corpUserEditableInfo: z.object({ ...contact, aboutMe: text, title: text }),
  groupMembership: z.object({ groups: urns }),
  nativeGroupMembership: z.object({ nativeGroups: urns }),
  corpGroupInfo: z.object({ ...contact, description: text, members: urns }),
  corpGroupEditableInfo: z.object({ ...contact, description: text }),

  glossaryNodeInfo: z.object(defined),
  glossaryTermInfo: z.object({ ...defined, termSource: text, sourceRef: text, sourceUrl: text }),
  glossaryRelatedTerms: z.object({ isRelatedTerms: urns, hasRelatedTerms: urns, values: urns, relatedTerms: urns }),
  displayProperties: z.object({ colorHex: text }),

  propertyDefinition: z.object({
    displayName: text,
    description: text,
    valueType: text,
    cardinality: text,
    allowedValues: list(z.object({ value: scalar, description: text })),
    entityTypes: list(z.string()),
    typeQualifier: z.object({ allowedTypes: list(z.string()) }).optional(),
    immutable: flag,
  }),
  formInfo: z.object({
    ...named,
    type: text,
    prompts: list(
      z.object({
        id: z.string(),
        type: z.string(),
        title: text,
        description: text,
        structuredPropertyParams: z.object({ urn }).optional(),
        required: flag,
      }),
    ),
    actors: z.object({ owners: flag, users: urns, groups: urns }).optional(),
  }),
  dynamicFormAssignment: z.object({ filter: z.object({ or: list(z.object({ and: list(criterion) })) }) }),
  forms: z.object({
    incompleteForms: list(z.object({ urn })),
    completedForms: list(z.object({ urn })),
    verifications: list(z.object({ form: urn, lastModified: stamp })),
  }),

  // These three aspects are Fieldbook's own. DataHub stores the first two on the entity that is referred to, which here
  // would create that entity.
  formAssets: z.object({ urns }),
  downstreams: z.object({ urns }),
  deleted: z.object({}),
};

export type AspectName = keyof typeof ASPECTS;

/** All that is known of one entity. */
export type Aspects = { [Name in AspectName]?: z.output<(typeof ASPECTS)[Name]> };

export type SchemaField = z.output<typeof schemaField>;
export type SearchCriterion = z.output<typeof criterion>;

const OWNED: AspectName[] = ['ownership', 'institutionalMemory', 'deprecation'];
const LABELLED: AspectName[] = ['globalTags', 'glossaryTerms', 'structuredProperties'];
const HOSTED: AspectName[] = [...OWNED, ...LABELLED, 'domains', 'container', 'subTypes', 'dataPlatformInstance'];
const ASSET: AspectName[] = [...HOSTED, 'versionProperties', 'forms'];
const SHOWN: AspectName[] = [...HOSTED, 'forms', 'inputFields', 'upstreamMetrics'];

type CarriedType =
  (typeof KIND_INFO)[DatahubKind]['datahubType'] | 'chart' | 'dataFlow' | 'schemaField' | 'role' | 'ownershipType';

/** For each entity type, the aspects that are imported, apart from `status`. */
export const CARRIED: ReadonlyMap<string, readonly AspectName[]> = new Map(
  Object.entries({
    dataset: [
      ...ASSET,
      'datasetProperties',
      'editableDatasetProperties',
      'datasetDeprecation',
      'viewProperties',
      'schemaMetadata',
      'editableSchemaMetadata',
      'upstreamLineage',
      'downstreams',
    ],
    schemaField: [...LABELLED, 'documentation', 'deprecation'],
    mlModel: [...ASSET, 'mlModelProperties', 'editableMlModelProperties', 'mlModelTrainingData'],
    chart: [...SHOWN, 'chartInfo', 'editableChartProperties'],
    dashboard: [...SHOWN, 'dashboardInfo', 'editableDashboardProperties'],
    dataFlow: [...HOSTED, 'forms', 'dataFlowInfo', 'editableDataFlowProperties'],
    dataJob: [...HOSTED, 'forms', 'dataJobInfo', 'editableDataJobProperties', 'dataJobInputOutput'],
    metric: [...HOSTED, 'metricInfo', 'metricRelationships', 'metricUpstreams'],
    versionSet: ['versionSetProperties'],
    container: [...HOSTED, 'forms', 'containerProperties', 'editableContainerProperties', 'access'],
    ownershipType: ['ownershipTypeInfo'],
    role: ['roleProperties'],
    domain: [...OWNED, ...LABELLED, 'domainProperties'],
    tag: [...OWNED, 'tagProperties'],
    corpuser: ['corpUserInfo', 'corpUserEditableInfo', 'groupMembership', 'nativeGroupMembership'],
    corpGroup: ['corpGroupInfo', 'corpGroupEditableInfo'],
    glossaryNode: [...OWNED, 'structuredProperties', 'glossaryNodeInfo', 'displayProperties'],
    glossaryTerm: [
      ...OWNED,
      'globalTags',
      'structuredProperties',
      'domains',
      'glossaryTermInfo',
      'glossaryRelatedTerms',
    ],
    structuredProperty: [...OWNED, 'propertyDefinition'],
    form: [...OWNED, 'formInfo', 'dynamicFormAssignment', 'formAssets'],
  } satisfies Record<CarriedType, AspectName[]>),
);
