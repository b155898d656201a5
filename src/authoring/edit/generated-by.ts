import { InputError } from '../../core/model/errors.ts';
import { keyOf } from '../../core/model/reference.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity, SharedSpec } from '../../core/resolve/entity.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import { CRAWL_LAYER, DERIVED, EVENTS_LAYER, GENERATED, HAND_WRITTEN } from '../../core/store/layout.ts';
import type { Mention } from './mention.ts';

/** For each layer whose ids come from its source, advice on where to make the change instead. */
const SOURCES: ReadonlyMap<string, string> = new Map([
  [DERIVED, 'is worked out from a dataset. Change that dataset'],
  [
    CRAWL_LAYER,
    `comes from a crawl. Change its source in catalog.yaml, delete its files in ${CRAWL_LAYER}, and crawl again`,
  ],
  [EVENTS_LAYER, 'comes from an event type. Change the type and run "fieldbook events sync"'],
]);

/** Refuses to change an entity when the next crawl, sync or import would undo that. */
export function checkChangeable(catalog: Catalog, entity: Entity, change: 'renamed' | 'removed'): void {
  for (const { layer } of catalog.layersOf(entity).files) {
    // An importer recognises a renamed entity by its URN, but would bring back a removed one.
    const imported =
      change === 'removed' &&
      layer !== HAND_WRITTEN &&
      `is imported into ${layer}. Remove it at its source and import again`;
    const advice = SOURCES.get(layer) ?? imported;
    if (advice) throw new InputError(`${quote(keyOf(entity))} cannot be ${change} here, as it ${advice}.`);
  }
}

/** A dataset's generated view and aggregates, whose ids start with its own. */
export function derivedFrom(catalog: Catalog, { kind, id }: Entity): Entity[] {
  if (kind !== 'dataset' || !catalog.views.has(id)) return [];
  return catalog
    .all('dataset')
    .filter((other) => other.id.replace(/\.\w+$/, '') === id && other.id !== id && isDerived(catalog.layersOf(other)));
}

/** A warning when generated files were changed, since their sources still have the old text. */
export function sourceNotes(catalog: Catalog, mentions: readonly Mention[]): string[] {
  const byLayer = Map.groupBy(mentions, ({ location }) => new RegExp(`^${GENERATED}/[^/]+`).exec(location.file)?.[0]);
  return Array.from(byLayer).flatMap(([layer, inLayer]) => {
    if (layer === undefined) return [];
    if (layer !== EVENTS_LAYER)
      return `References in ${layer} were changed. Check that they hold after the next import.`;
    const files = new Set(inLayer.map(({ location }) => location.file));
    const types = catalog.stored.entities.flatMap(
      ({ file, document }) => (files.has(file) && (document.data as SharedSpec).origin?.path) || [],
    );
    return `Make the same change in ${listOf([...new Set(types)], 'and', 8)}, or the next "events sync" will fail.`;
  });
}
