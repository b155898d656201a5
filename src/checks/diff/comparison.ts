import type { Catalog, Located } from '../../core/resolve/catalog.ts';
import type { Entity, Field } from '../../core/resolve/entity.ts';
import { DERIVED } from '../../core/store/layout.ts';
import { type Pair, type Pairing, pairEntities, pairFields } from './renames.ts';
import { isSame, normalizeSpace } from './same.ts';

/** Two catalogs, and what each entity and field of the first has become in the second. */
export class Comparison {
  readonly base: Catalog;
  readonly head: Catalog;
  readonly pairs: readonly Pair<Entity>[];
  readonly #entities: Pairing<Entity>;
  readonly #fields = new Map<Entity, Pairing<Field>>();

  constructor(base: Catalog, head: Catalog) {
    this.base = base;
    this.head = head;
    this.#entities = pairEntities(base, head);
    this.pairs = this.#entities.pairs();
  }

  successorOf(entity: Entity): Entity | undefined {
    return this.#entities.successorOf(entity);
  }

  predecessorOf(entity: Entity): Entity | undefined {
    return this.#entities.predecessorOf(entity);
  }

  /** The fields of a dataset that both catalogs have, given as it was in the base. */
  fieldsOf(before: Entity): Pairing<Field> | undefined {
    const after = this.successorOf(before);
    if (before.kind !== 'dataset' || after?.kind !== 'dataset') return undefined;
    const pairing = this.#fields.get(before) ?? pairFields(before, after);
    this.#fields.set(before, pairing);
    return pairing;
  }

  /** The head's version of an entity or field of the base. One that was removed is returned unchanged. */
  follow({ entity, field }: Located): Located {
    return {
      entity: this.successorOf(entity) ?? entity,
      field: field && (this.fieldsOf(entity)?.successorOf(field) ?? field),
    };
  }

  /** Whether an entity's own files changed. If they did not, any difference is inherited from another entity. */
  isEdited(before: Entity, after: Entity): boolean {
    return !isSame(writtenAbout(before, this.base), writtenAbout(after, this.head));
  }
}

function writtenAbout(entity: Entity, catalog: Catalog): unknown[] {
  const files = catalog.layersOf(entity).files.filter(({ layer }) => layer !== DERIVED);
  return [files.map(({ document, unreadable }) => !unreadable && document.data), docsOf(entity, catalog)];
}

/** The text of an entity's long-form docs, with its whitespace normalized. */
export function docsOf(entity: Entity, catalog: Catalog): string {
  const docs = catalog.layersOf(entity).docs.map(({ source, start }) => source.text.slice(start));
  return normalizeSpace(docs.join('\n'));
}

export function isUnreadable(entity: Entity, catalog: Catalog): boolean {
  return catalog.layersOf(entity).files.some(({ unreadable }) => unreadable);
}
