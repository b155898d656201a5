import type { Deprecation } from '../format/common.ts';
import type { ConsumerSpec } from '../format/consumers.ts';
import { KIND_INFO, type Kind, kindHas } from '../model/kinds.ts';
import { keyOf, parseReference } from '../model/reference.ts';
import { DEFAULT_ENVIRONMENT } from '../model/urn.ts';
import { DERIVED } from '../store/layout.ts';
import { resolveChecks } from './checks.ts';
import { type Directory, oneOf, targetOf, USED_ASSET } from './directory.ts';
import { type Common, type Entity, type Outline, type Owner, TERM_RELATIONS } from './entity.ts';
import { parentKindOf } from './hierarchy.ts';
import type { Layered } from './layers.ts';
import { impliedUpstream } from './lineage.ts';
import { resolveFields } from './resolve-fields.ts';
import { resolveVersionSet } from './versions.ts';

type KindResolver<K extends Kind> = (entity: Layered<K>, directory: Directory) => Partial<Entity<K>>;

/** What each kind has beyond the common keys and the keys that are kept as written. */
const KIND_RESOLVERS: { [K in Kind]?: KindResolver<K> } = {
  dataset(entity, directory) {
    const fields = resolveFields(entity, directory);
    for (const field of fields) if (field.properties) field.properties = byPropertyId(field.properties, directory);
    const implied = impliedUpstream(entity, fields, directory);
    const declared = directory.ids(entity.spec.upstream, 'dataset');
    const upstream = [...new Set([...declared, ...implied.filter((id) => id !== entity.id)])];
    return {
      upstream,
      downstream: [],
      dependsOn: entity.spec.dependsOn && directory.fields(entity.spec.dependsOn),
      fields,
      records: entity.profile?.records,
      usage: entity.usage,
      ...resolveChecks(entity),
    };
  },
  dashboard: ({ spec }, directory) => builtFrom(spec, directory),
  metric: ({ spec }, directory) => ({
    ...builtFrom(spec, directory),
    dimensions: spec.dimensions?.map((dimension) => ({ ...dimension, field: directory.field(dimension.field) })),
  }),
  job: ({ spec }, directory) => ({ ...builtFrom(spec, directory), outputs: directory.ids(spec.outputs, 'dataset') }),
  container: ({ spec }) => ({ environment: spec.environment ?? DEFAULT_ENVIRONMENT }),
  glossaryTerm: ({ spec }, directory) => ({
    ...Object.fromEntries(TERM_RELATIONS.map((relation) => [relation, directory.ids(spec[relation], 'glossaryTerm')])),
    metric: directory.id(spec.metric, 'metric'),
  }),
  structuredProperty: ({ spec }) => ({ type: spec.type ?? 'string', cardinality: spec.cardinality ?? 'single' }),
  versionSet: resolveVersionSet,
  team: ({ spec }, directory) => ({ members: directory.ids(spec.members, 'person') }),
};

/** A dataset that is named by one of its fields, or under `uses`, is upstream too. */
function builtFrom(spec: ConsumerSpec, directory: Directory): Record<'upstream' | 'dependsOn' | 'uses', string[]> {
  const dependsOn = directory.fields(spec.dependsOn);
  const used = (spec.uses ?? []).flatMap((text) => directory.find(text, USED_ASSET) ?? []);
  const { datasets = [], others = [] } = Object.groupBy(used, ({ kind }) =>
    kind === 'dataset' ? 'datasets' : 'others',
  );
  const upstream = [
    ...directory.ids(spec.upstream, 'dataset'),
    ...dependsOn.map((field) => parseReference(field).name),
    ...datasets.map(({ id }) => id),
  ];
  return { upstream: [...new Set(upstream)], dependsOn, uses: [...new Set(others.map(keyOf))] };
}

/** One entity with its defaults filled in and its references as plain ids. */
export function resolveEntity<K extends Kind>(entity: Layered<K>, directory: Directory): Entity {
  return Object.assign(resolveOutline(entity, directory), KIND_RESOLVERS[entity.kind]?.(entity, directory)) as Entity;
}

/** The keys that kinds share, without those that take longer to resolve, such as a dataset's fields. */
export function resolveOutline(entity: Layered, directory: Directory): Outline {
  const { kind, id, spec } = entity;
  const identity = {
    kind,
    id,
    urn: directory.urnOf(entity),
    name: spec.name || id,
    description: spec.description ?? '',
  };
  const resolved = [spec, resolveCommon(entity, directory), resolveAsset(entity, directory)];
  // The identity is assigned first so that its keys lead the JSON, and again last so that its values win.
  return Object.assign({ ...identity }, ...resolved, identity) as Outline;
}

function resolveCommon(entity: Layered, directory: Directory): Omit<Common, 'id' | 'urn' | 'name' | 'description'> {
  const { kind, spec, files, docs, defaulted } = entity;
  return {
    owners: resolveOwners(entity, directory),
    tags: directory.ids(spec.tags, 'tag'),
    terms: directory.ids(spec.terms, 'glossaryTerm'),
    domain: directory.id(spec.domain, 'domain'),
    parent: directory.id(spec.parent, parentKindOf(kind)),
    links: (spec.links ?? []).map((link) =>
      typeof link === 'string' ? { url: link, label: link } : { url: link.url, label: link.label ?? link.url },
    ),
    customProperties: spec.customProperties ?? {},
    properties: byPropertyId(spec.properties ?? {}, directory),
    deprecation: spec.deprecation && resolveDeprecation(spec.deprecation, kind, directory),
    files: [...new Set([...files, ...docs].filter(({ layer }) => layer !== DERIVED).map(({ file }) => file))],
    ...(defaulted && { defaulted }),
  };
}

/** A key that names no property is kept as it was typed. */
function byPropertyId(values: Common['properties'], directory: Directory): Common['properties'] {
  return Object.fromEntries(
    Object.entries(values).map(([key, value]) => [directory.id(key, 'structuredProperty') ?? key, value]),
  );
}

function resolveOwners({ spec }: Layered, directory: Directory): Owner[] {
  const owners = new Map<string, Owner>();
  for (const written of spec.owners ?? []) {
    const { id, type = 'technical' } = typeof written === 'string' ? { id: written } : written;
    const owner = directory.find(id, oneOf('team', 'person'));
    if (owner) owners.set(`${keyOf(owner)} ${type}`, { kind: owner.kind as Owner['kind'], id: owner.id, type });
  }
  return [...owners.values()];
}

function resolveDeprecation(deprecation: Deprecation, kind: Kind, directory: Directory): Deprecation {
  const replacement = directory.find(deprecation.replacement, targetOf('self any', kind));
  return { ...deprecation, replacement: replacement && keyOf(replacement) };
}

/** What an asset of any kind has: where it lives, and for a consumer, the datasets that it reads. */
function resolveAsset({ kind, spec }: Layered, directory: Directory): object | undefined {
  if (!kindHas(kind, 'isAsset')) return undefined;
  const placement = {
    environment: spec.environment ?? DEFAULT_ENVIRONMENT,
    container: directory.id(spec.container, 'container'),
  };
  if (!kindHas(kind, 'reads')) return placement;
  const { key } = KIND_INFO[kind].reads;
  return { ...placement, [key]: directory.ids(Reflect.get(spec, key), 'dataset') };
}
