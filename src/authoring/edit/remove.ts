import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { keepAKey } from './entity-editor.ts';
import { findMentions } from './find-mentions.ts';
import { checkChangeable, derivedFrom } from './generated-by.ts';
import { keepPersonal } from './keep-personal.ts';
import type { Mention } from './mention.ts';
import { rewriteMentions } from './rewrite-mentions.ts';

/** All that goes with some entities. */
export interface RemovalPlan {
  /** What lies below them. The assets in a container only refer to it. */
  readonly descendants: readonly Entity[];
  readonly files: ReadonlySet<string>;
  /** In the files that stay. */
  readonly mentions: readonly Mention[];
}

export function planRemoval(catalog: Catalog, entities: readonly Entity[]): RemovalPlan {
  const going = new Set(entities);
  // The set grows while it is read.
  for (const entity of going) {
    checkChangeable(catalog, entity, 'removed');
    for (const child of catalog.referrers(entity, 'parent')) going.add(child);
  }
  const all = [...going].flatMap((entity) => [entity, ...derivedFrom(catalog, entity)]);
  const counts = all.flatMap(({ kind, id }) => (kind === 'dataset' && catalog.stored.usage.get(id)?.source.file) || []);
  const files = new Set([...all.flatMap((entity) => entity.files), ...counts]);
  return {
    descendants: [...going].filter((entity) => !entities.includes(entity)),
    files,
    mentions: findMentions(catalog, all).filter(({ location }) => !files.has(location.file)),
  };
}

/** The mentions that only a person can take out: a filter that lost a whole test would match other assets. */
export function stubbornAmong(mentions: readonly Mention[]): Mention[] {
  const byTest = Map.groupBy(mentions, ({ spot }) => (spot.type === 'prose' ? undefined : spot.peers));
  return [...byTest].flatMap(([peers, going]) => (going.length === peers?.length ? going : []));
}

/** Returns the fields that were personal through what is removed, and now say so themselves. */
export function applyRemoval(edits: FileEdits, catalog: Catalog, { files, mentions }: RemovalPlan): string[] {
  rewriteMentions(edits, mentions, () => undefined);
  for (const { location, spot } of mentions) {
    const entity = catalog.describedIn(location.file);
    if (entity && spot.path) keepAKey(edits.yaml(location.file), entity.id);
  }
  for (const file of files) edits.delete(file);
  return keepPersonal(edits, catalog);
}
