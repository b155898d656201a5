import type { CatalogConfig } from '../format/config.ts';
import type { DefaultsRule } from '../format/defaults.ts';
import { toId } from '../model/ids.ts';
import { type ConsumerKind, type InputsKey, KIND_INFO, type Kind } from '../model/kinds.ts';
import { type EntityKey, keyOf, parseReference } from '../model/reference.ts';
import type { DocsFile } from '../store/entity-file.ts';
import type { StoredCatalog } from '../store/load.ts';
import { type Directory, FORM_SUBJECT, type ReferenceTarget } from './directory.ts';
import {
  type Consumer,
  type Entity,
  type Field,
  inputsOf,
  isAsset,
  isConsumer,
  TERM_RELATIONS,
  type TermRelation,
} from './entity.ts';
import { holderKeyOf } from './hierarchy.ts';
import type { Layered } from './layers.ts';
import { resolveAll } from './resolve-all.ts';
import type { View } from './views/view.ts';

export interface Located {
  readonly entity: Entity;
  readonly field?: Field;
}

/**
 * A catalog with its layers merged and indexed. An invalid catalog resolves too, and `validate` reports its problems.
 */
export class Catalog {
  readonly stored: StoredCatalog;
  readonly directory: Directory;
  readonly strayDocs: readonly DocsFile[];
  /** The rules of `defaults` that match no asset. */
  readonly unmatchedDefaults: readonly DefaultsRule[];
  /** Ordered by kind, then id. */
  readonly entities: readonly Entity[];
  /** What each dataset that has friendly or calculated fields exposes, by its id. */
  readonly views: ReadonlyMap<string, View>;
  readonly #byKey: ReadonlyMap<string, Entity>;
  readonly #byKind: ReadonlyMap<Kind, readonly Entity[]>;
  #referrers: ReadonlyMap<string, ReadonlySet<Entity>> | undefined;
  #byFile: ReadonlyMap<string, Entity> | undefined;

  constructor(stored: StoredCatalog) {
    const { directory, strayDocs, unmatchedDefaults, entities, views } = resolveAll(stored);
    this.stored = stored;
    this.strayDocs = strayDocs;
    this.unmatchedDefaults = unmatchedDefaults;
    this.directory = directory;
    this.entities = entities;
    this.views = views;
    this.#byKey = new Map(this.entities.map((entity) => [keyOf(entity), entity]));
    this.#byKind = Map.groupBy(this.entities, (entity) => entity.kind);
  }

  get config(): CatalogConfig {
    return this.stored.config.data;
  }

  all<K extends Kind>(kind: K): readonly Entity<K>[] {
    return (this.#byKind.get(kind) ?? []) as readonly Entity<K>[];
  }

  get<K extends Kind>(kind: K, id: string | undefined): Entity<K> | undefined {
    return id === undefined ? undefined : (this.#byKey.get(keyOf({ kind, id })) as Entity<K> | undefined);
  }

  getAll<K extends Kind>(kind: K, ids: readonly string[]): Entity<K>[] {
    return ids.flatMap((id) => this.get(kind, id) ?? []) as Entity<K>[];
  }

  /** What a written reference names, or undefined when the entity or its field does not exist. */
  locate(text: string | undefined, target: ReferenceTarget): Located | undefined {
    if (text === undefined) return undefined;
    const reference = parseReference(text);
    const [match] = this.directory.matches(reference, target);
    const entity = match && this.get(match.kind, match.id);
    if (!entity || reference.field === undefined) return entity && { entity };
    const field = entity.kind === 'dataset' ? entity.fields.find(({ name }) => name === reference.field) : undefined;
    return field && { entity, field };
  }

  /** The entity that a file of the catalog is about. */
  describedIn(file: string): Entity | undefined {
    this.#byFile ??= new Map(this.entities.flatMap((entity) => entity.files.map((path) => [path, entity])));
    return this.#byFile.get(file);
  }

  /** The entities that point at `target` in the given way. */
  referrers(target: EntityKey, relation: Relation): Entity[] {
    this.#referrers ??= referrersAmong(this.entities);
    return [...(this.#referrers.get(`${relation} ${keyOf(target)}`) ?? [])];
  }

  /** The assets of one kind that read a dataset. */
  consumersOf(dataset: EntityKey, kind: ConsumerKind): Consumer[] {
    return this.referrers(dataset, KIND_INFO[kind].reads.key).filter(
      (entity): entity is Consumer => entity.kind === kind,
    );
  }

  /** The id of an asset or a container, or `kind:id` when the bare id would name something else too. */
  assetReference(asset: EntityKey): string {
    const named = this.directory.matches({ name: asset.id }, FORM_SUBJECT);
    return named.some(({ kind }) => kind !== asset.kind) ? keyOf(asset) : asset.id;
  }

  /** The fields of `entity` that carry a tag, a term, a property or a friendly name. */
  fieldsLabelled(entity: Entity, { kind, id }: EntityKey): Field[] {
    if (entity.kind !== 'dataset') return [];
    if (kind === 'friendlyField') return entity.fields.filter(({ friendly }) => friendly && toId(friendly) === id);
    if (kind === 'structuredProperty')
      return entity.fields.filter(({ properties = {} }) => Object.hasOwn(properties, id));
    if (kind !== 'tag' && kind !== 'glossaryTerm') return [];
    return entity.fields.filter((field) => (kind === 'tag' ? field.tags : field.terms).includes(id));
  }

  /** What holds an entity: its parent, or an asset's container. */
  holderOf(entity: Entity): Entity | undefined {
    const holder = holderKeyOf(entity);
    return holder && this.get(holder.kind, holder.id);
  }

  /** Everything that holds an entity, outermost first. */
  ancestorsOf(entity: Entity): Entity[] {
    const ancestors = new Set<Entity>();
    for (let next = this.holderOf(entity); next && !ancestors.has(next); next = this.holderOf(next))
      ancestors.add(next);
    return [...ancestors].reverse();
  }

  /** The files that define an entity, for code that needs their layers or line numbers. */
  layersOf<K extends Kind>(entity: { kind: K; id: string }): Layered<K> {
    return this.directory.entities.get(keyOf(entity)) as Layered<K>;
  }
}

function referrersAmong(entities: readonly Entity[]): Map<string, Set<Entity>> {
  const referrers = new Map<string, Set<Entity>>();
  for (const entity of entities) {
    for (const [relation, target] of relationsOf(entity)) {
      const key = `${relation} ${keyOf(target)}`;
      referrers.set(key, (referrers.get(key) ?? new Set()).add(entity));
    }
  }
  return referrers;
}

/** The ways in which one entity points at another. The catalog indexes each of them backwards. */
type Relation =
  | 'owner'
  | 'tag'
  | 'term'
  | 'domain'
  | 'parent'
  | 'container'
  | 'member'
  | 'friendly'
  | 'property'
  | InputsKey
  | 'uses'
  | 'outputs'
  | 'metric'
  | TermRelation;

export function* relationsOf(entity: Entity): Generator<readonly [Relation, EntityKey]> {
  for (const owner of entity.owners) yield ['owner', owner];
  for (const labelled of entity.kind === 'dataset' ? [entity, ...entity.fields] : [entity]) {
    for (const id of labelled.tags) yield ['tag', { kind: 'tag', id }];
    for (const id of labelled.terms) yield ['term', { kind: 'glossaryTerm', id }];
    for (const id in labelled.properties) yield ['property', { kind: 'structuredProperty', id }];
  }
  for (const { friendly } of entity.kind === 'dataset' ? entity.fields : []) {
    if (friendly) yield ['friendly', { kind: 'friendlyField', id: toId(friendly) }];
  }
  if (entity.domain !== undefined) yield ['domain', { kind: 'domain', id: entity.domain }];
  const holder = holderKeyOf(entity);
  if (holder) yield [isAsset(entity) ? 'container' : 'parent', holder];
  if (isConsumer(entity)) {
    for (const id of inputsOf(entity)) yield [KIND_INFO[entity.kind].reads.key, { kind: 'dataset', id }];
  }
  for (const key of 'uses' in entity ? entity.uses : []) {
    const { kind, name } = parseReference(key);
    yield ['uses', { kind: kind as Kind, id: name }];
  }
  if (entity.kind === 'job') for (const id of entity.outputs) yield ['outputs', { kind: 'dataset', id }];
  if (entity.kind === 'glossaryTerm') {
    if (entity.metric !== undefined) yield ['metric', { kind: 'metric', id: entity.metric }];
    for (const relation of TERM_RELATIONS)
      for (const id of entity[relation]) yield [relation, { kind: entity.kind, id }];
  }
  if (entity.kind === 'team') for (const id of entity.members) yield ['member', { kind: 'person', id }];
}
