/** What a kind is. Other code asks this table, and does not list kinds itself. */
interface KindInfo {
  /** The folder of the catalog that holds this kind. */
  readonly folder: string;
  readonly singular: string;
  readonly plural: string;
  /** Its entity type in DataHub. With null, it is neither imported nor exported. */
  readonly datahubType: string | null;
  /** DataHub's further entity types that are this kind here. */
  readonly otherDatahubTypes?: readonly string[];
  /** An asset lives on a platform, has a tier, takes forms, and can be broken by a change. */
  readonly isAsset?: true;
  /**
   * Set for a kind that came after catalogs were in use, and so must not change what they mean. A filter matches it
   * only by naming it, a bare id names it only when no other kind has the id, and its folder may hold other files.
   */
  readonly isOptIn?: true;
  /** Whether it can be a member of a version set. */
  readonly hasVersions?: true;
  /** Set for an asset that reads datasets and is not one itself. That puts it in lineage and in impact analysis. */
  readonly reads?: {
    /** The key of its file that lists the datasets. */
    readonly key: string;
    /** The heading over those datasets on its page. */
    readonly title: string;
    /** The heading over the assets of this kind on a dataset's page. */
    readonly readersTitle: string;
  };
}

export const KIND_INFO = {
  dataset: {
    folder: 'datasets',
    singular: 'dataset',
    plural: 'datasets',
    datahubType: 'dataset',
    isAsset: true,
    hasVersions: true,
  },
  mlModel: {
    folder: 'models',
    singular: 'ML model',
    plural: 'ML models',
    datahubType: 'mlModel',
    isAsset: true,
    hasVersions: true,
    reads: { key: 'trainingData', title: 'Training data', readersTitle: 'Models trained on it' },
  },
  dashboard: {
    folder: 'dashboards',
    singular: 'dashboard',
    plural: 'dashboards',
    datahubType: 'dashboard',
    otherDatahubTypes: ['chart'],
    isAsset: true,
    isOptIn: true,
    reads: { key: 'upstream', title: 'Datasets that it reads', readersTitle: 'Dashboards that read it' },
  },
  metric: {
    folder: 'metrics',
    singular: 'metric',
    plural: 'metrics',
    datahubType: 'metric',
    isAsset: true,
    isOptIn: true,
    reads: { key: 'upstream', title: 'Datasets that it is made from', readersTitle: 'Metrics made from it' },
  },
  job: {
    folder: 'jobs',
    singular: 'job',
    plural: 'jobs',
    datahubType: 'dataJob',
    otherDatahubTypes: ['dataFlow'],
    isAsset: true,
    isOptIn: true,
    reads: { key: 'upstream', title: 'Datasets that it reads', readersTitle: 'Jobs that read it' },
  },
  container: { folder: 'containers', singular: 'container', plural: 'containers', datahubType: 'container' },
  domain: { folder: 'domains', singular: 'domain', plural: 'domains', datahubType: 'domain' },
  tag: { folder: 'tags', singular: 'tag', plural: 'tags', datahubType: 'tag' },
  team: { folder: 'teams', singular: 'team', plural: 'teams', datahubType: 'corpGroup' },
  person: { folder: 'people', singular: 'person', plural: 'people', datahubType: 'corpuser' },
  glossaryTerm: {
    folder: 'glossary',
    singular: 'glossary term',
    plural: 'glossary terms',
    datahubType: 'glossaryTerm',
  },
  glossaryNode: {
    folder: 'glossary',
    singular: 'glossary node',
    plural: 'glossary nodes',
    datahubType: 'glossaryNode',
  },
  structuredProperty: {
    folder: 'properties',
    singular: 'property',
    plural: 'properties',
    datahubType: 'structuredProperty',
  },
  form: { folder: 'forms', singular: 'form', plural: 'forms', datahubType: 'form' },
  versionSet: { folder: 'version-sets', singular: 'version set', plural: 'version sets', datahubType: 'versionSet' },
  friendlyField: {
    folder: 'friendly-fields',
    singular: 'friendly field',
    plural: 'friendly fields',
    datahubType: null,
  },
} as const satisfies Record<string, KindInfo>;

/** A kind of entity. */
export type Kind = keyof typeof KIND_INFO;

type KindWith<Trait extends keyof KindInfo> = {
  [K in Kind]: (typeof KIND_INFO)[K] extends Record<Trait, NonNullable<unknown>> ? K : never;
}[Kind];

export type AssetKind = KindWith<'isAsset'>;
export type FormKind = AssetKind | 'container';
export type VersionedKind = KindWith<'hasVersions'>;
/** A kind that reads datasets and is not one, such as an ML model. */
export type ConsumerKind = KindWith<'reads'>;
export type DatahubKind = KindWith<'datahubType'>;

/** The key under which a consumer lists the datasets that it reads. */
export type InputsKey<K extends ConsumerKind = ConsumerKind> = (typeof KIND_INFO)[K]['reads']['key'];

export const KINDS = Object.keys(KIND_INFO) as readonly Kind[];
export const ASSET_KINDS = KINDS.filter((kind) => kindHas(kind, 'isAsset'));
export const OPT_IN_KINDS = KINDS.filter((kind) => kindHas(kind, 'isOptIn'));
/** The kinds that a form can be assigned to. */
export const FORM_KINDS: readonly FormKind[] = [...ASSET_KINDS, 'container'];
export const VERSIONED_KINDS = KINDS.filter((kind) => kindHas(kind, 'hasVersions'));
export const CONSUMER_KINDS = KINDS.filter((kind) => kindHas(kind, 'reads'));
export const DATAHUB_KINDS = KINDS.filter((kind) => kindHas(kind, 'datahubType'));

export function kindHas<Trait extends keyof KindInfo>(kind: Kind, trait: Trait): kind is KindWith<Trait> {
  const info: KindInfo = KIND_INFO[kind];
  return Boolean(info[trait]);
}

export function isKind(text: string): text is Kind {
  return Object.hasOwn(KIND_INFO, text);
}

/** The kind that a file in this folder has unless it says otherwise. */
export function kindOfFolder(folder: string): Kind | undefined {
  return KINDS.find((kind) => KIND_INFO[kind].folder === folder);
}
