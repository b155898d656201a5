import { type DatahubKind, KIND_INFO, type Kind } from '../../core/model/kinds.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { DATAHUB_LAYER } from '../../lib/datahub/layer.ts';
import { nameIn, typeOfUrn } from '../../lib/datahub/urns.ts';
import type { Note } from '../target.ts';
import { containerAspects, datasetAspects, modelAspects } from './assets.ts';
import {
  customOf,
  deprecation,
  domain,
  links,
  ownership,
  personAspects,
  propertyValues,
  tags,
  teamAspects,
  terms,
} from './common.ts';
import { dashboardAspects, jobAspects, metricAspects } from './consumers.ts';
import { type Aspects, ExportContext } from './context.ts';
import { formAspects } from './forms.ts';
import { versionSetAspects } from './version-sets.ts';
import { nodeAspects, propertyAspects, termAspects } from './vocabulary.ts';

interface MetadataChangeProposal {
  readonly entityType: string;
  readonly entityUrn: string;
  readonly changeType: 'UPSERT';
  readonly aspectName: string;
  readonly aspect: { readonly json: object };
}

type Maker<K extends Kind> = (entity: Entity<K>, context: ExportContext) => Aspects;

const status = (): Aspects => ({ status: { removed: false } });
const PLATFORM_ASPECTS = [status, ownership, links, tags, terms, domain, propertyValues];

/**
 * The aspects that DataHub's registry allows for each kind. The kinds are in the order of sending: DataHub refuses a
 * value before its property, and a set before its latest member.
 */
const MAKERS: { readonly [K in DatahubKind]: readonly Maker<K>[] } = {
  structuredProperty: [propertyAspects, status, links],
  team: [teamAspects, status],
  person: [personAspects, status],
  tag: [
    ({ name, description, color }) => ({
      tagProperties: { name, description: description || undefined, colorHex: color },
    }),
    status,
    ownership,
    deprecation,
  ],
  domain: [
    (entity, context) => ({
      domainProperties: {
        name: entity.name,
        description: entity.description || undefined,
        parentDomain: context.urn(entity.parent, 'domain'),
        customProperties: customOf(entity),
      },
    }),
    ownership,
    links,
    propertyValues,
  ],
  glossaryNode: [nodeAspects, status, ownership, links, propertyValues],
  glossaryTerm: [termAspects, status, ownership, links, deprecation, domain, propertyValues],
  container: [containerAspects, ...PLATFORM_ASPECTS],
  form: [formAspects, ownership],
  dataset: [datasetAspects, ...PLATFORM_ASPECTS, deprecation],
  mlModel: [modelAspects, ...PLATFORM_ASPECTS, deprecation],
  metric: [metricAspects, ...PLATFORM_ASPECTS, deprecation],
  dashboard: [dashboardAspects, ...PLATFORM_ASPECTS, deprecation],
  job: [jobAspects, ...PLATFORM_ASPECTS, deprecation],
  versionSet: [versionSetAspects],
};

/** The metadata change proposals that write `entities` to DataHub. What DataHub cannot hold is reported to `note`. */
export function proposalsOf(catalog: Catalog, entities: readonly Entity[], note: Note): MetadataChangeProposal[] {
  const context = new ExportContext(catalog);
  const byKind = Map.groupBy(entities, ({ kind }) => kind as string);
  const made = Object.entries(MAKERS).flatMap(([kind, makers]) =>
    (byKind.get(kind) ?? []).map((entity): [string, Aspects] => {
      if (isPlaceholder(entity, catalog)) return [entity.urn, placeholderAspects(entity)];
      const aspects: Aspects = Object.assign({}, ...makers.map((make) => (make as Maker<Kind>)(entity, context)));
      noteOmissions(entity, aspects, context);
      return [entity.urn, aspects];
    }),
  );
  for (const { kind, id } of entities) if (!(kind in MAKERS)) context.omissions.add(KIND_INFO[kind].plural, id);
  for (const line of context.omissions.lines('note: Not exported')) note(line);
  return [...made, ...context.satellites].flatMap(([entityUrn, aspects]) =>
    Object.entries(aspects).flatMap(([aspectName, json]) =>
      json
        ? { entityType: typeOfUrn(entityUrn), entityUrn, changeType: 'UPSERT' as const, aspectName, aspect: { json } }
        : [],
    ),
  );
}

/**
 * Whether the DataHub import created this entity only because something referred to it. DataHub has the full entity,
 * which an export must not overwrite.
 */
function isPlaceholder(entity: Entity, catalog: Catalog): boolean {
  const { files, spec } = catalog.layersOf(entity);
  if (files.some(({ layer }) => layer !== DATAHUB_LAYER)) return false;
  if (entity.kind === 'structuredProperty' || entity.kind === 'glossaryTerm') return true;
  const isFlow = typeOfUrn(entity.urn) === 'dataFlow';
  const implied = [
    'id',
    'urn',
    'name',
    ...(isFlow ? ['platform', 'environment', 'subtype', 'qualifiedName', 'uses'] : []),
  ];
  const isBare = Object.keys(spec).every((key) => implied.includes(key)) && entity.name === nameIn(entity.urn);
  return isBare && (isFlow || ['tag', 'domain', 'team', 'person'].includes(entity.kind));
}

/** The aspects that say only that a placeholder exists. A term or a property gets none, as it needs a definition. */
function placeholderAspects({ kind, urn }: Entity): Aspects {
  if (kind === 'domain') return { domainKey: { id: nameIn(urn) } };
  return kind === 'glossaryTerm' || kind === 'structuredProperty' ? {} : status();
}

/** For each key that many kinds share, the aspect that holds it in DataHub. */
const ASPECT_BY_KEY: Readonly<Record<string, string>> = {
  owners: 'ownership',
  links: 'institutionalMemory',
  deprecation: 'deprecation',
  tags: 'globalTags',
  terms: 'glossaryTerms',
  properties: 'structuredProperties',
};

/** The other keys that have no place in DataHub. */
const UNSUPPORTED_KEYS: Partial<Record<Kind, readonly string[]>> = {
  dataset: [
    'macros',
    'raw',
    'split',
    'calculated',
    'aggregates',
    'buildField',
    'wrappers',
    'builds',
    'origin',
    'records',
    'usage',
    'dependsOn',
    'untraced',
    'checks',
    'freshness',
    'size',
  ],
  dashboard: ['origin'],
  metric: ['origin', 'tier', 'version', 'container', 'customProperties', 'calculation', 'dimensions'],
  job: ['origin'],
  tag: ['customProperties'],
  team: ['customProperties', 'github'],
  glossaryNode: ['managers'],
  structuredProperty: ['customProperties'],
  form: ['customProperties', 'due'],
};

const UNSUPPORTED_FIELD_KEYS = [
  'friendly',
  'builds',
  'noLongerSeen',
  'encoded',
  'wrappers',
  'pairs',
  'partition',
  'exposePersonal',
  'profile',
  'untraced',
];

/** Records as omissions the keys that `entity` sets and `aspects` do not hold. */
function noteOmissions(entity: Entity, aspects: Aspects, { catalog, omissions }: ExportContext): void {
  const unexported = Object.keys(ASPECT_BY_KEY).filter((key) => !aspects[ASPECT_BY_KEY[key] as string]);
  for (const key of [...unexported, ...(UNSUPPORTED_KEYS[entity.kind] ?? [])])
    if (hasValue(entity, key)) omissions.add(`"${key}" of ${entity.kind}`, entity.id);
  const fields = entity.kind === 'dataset' ? entity.fields : [];
  for (const key of UNSUPPORTED_FIELD_KEYS)
    if (fields.some((field) => hasValue(field, key))) omissions.add(`"${key}" of fields`, entity.id);
  if (catalog.layersOf(entity).docs.length > 0) omissions.add('long-form docs', entity.id);
}

function hasValue(holder: object, key: string): boolean {
  const value: unknown = Reflect.get(holder, key);
  return (
    Boolean(value) && (typeof value !== 'object' || key === 'deprecation' || Object.keys(value as object).length > 0)
  );
}
