interface KindInfo {
  /** The folder of the catalog that holds this kind. */
  readonly folder: string;
  readonly singular: string;
  readonly plural: string;
}

export const KIND_INFO = {
  dataset: { folder: 'datasets', singular: 'dataset', plural: 'datasets' },
  mlModel: { folder: 'models', singular: 'ML model', plural: 'ML models' },
  container: { folder: 'containers', singular: 'container', plural: 'containers' },
  domain: { folder: 'domains', singular: 'domain', plural: 'domains' },
  tag: { folder: 'tags', singular: 'tag', plural: 'tags' },
  team: { folder: 'teams', singular: 'team', plural: 'teams' },
  person: { folder: 'people', singular: 'person', plural: 'people' },
  glossaryTerm: { folder: 'glossary', singular: 'glossary term', plural: 'glossary terms' },
  glossaryNode: { folder: 'glossary', singular: 'glossary node', plural: 'glossary nodes' },
  structuredProperty: { folder: 'properties', singular: 'property', plural: 'properties' },
  form: { folder: 'forms', singular: 'form', plural: 'forms' },
  versionSet: { folder: 'version-sets', singular: 'version set', plural: 'version sets' },
  friendlyField: { folder: 'friendly-fields', singular: 'friendly field', plural: 'friendly fields' },
} as const satisfies Record<string, KindInfo>;

/** A kind of entity. */
export type Kind = keyof typeof KIND_INFO;

export const KINDS = Object.keys(KIND_INFO) as readonly Kind[];

export function isKind(text: string): text is Kind {
  return Object.hasOwn(KIND_INFO, text);
}

/** The kind that a file in this folder has unless it says otherwise. */
export function kindOfFolder(folder: string): Kind | undefined {
  return KINDS.find((kind) => KIND_INFO[kind].folder === folder);
}
