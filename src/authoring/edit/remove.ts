import { withField } from '../../core/model/reference.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity, Field } from '../../core/resolve/entity.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { withChanges } from '../../core/store/load.ts';
import { editEntity, ensureField, keepAKey } from './entity-editor.ts';
import { findMentions } from './find-mentions.ts';
import { checkChangeable, derivedFrom } from './generated-by.ts';
import { type Mention, rewriteMentions } from './mention.ts';

/** Everything that is removed along with some entities. */
interface RemovalPlan {
  /** Their children, at any depth. A container's assets are not among them, as they only refer to it. */
  readonly descendants: readonly Entity[];
  readonly files: ReadonlySet<string>;
  /** The mentions of them in the files that stay. */
  readonly mentions: readonly Mention[];
}

export function planRemoval(catalog: Catalog, entities: readonly Entity[]): RemovalPlan {
  const removed = new Set(entities);
  // The loop also visits the children that it adds to the set.
  for (const entity of removed) {
    checkChangeable(catalog, entity, 'removed');
    for (const child of catalog.referrers(entity, 'parent')) removed.add(child);
  }
  const all = [...removed].flatMap((entity) => [entity, ...derivedFrom(catalog, entity)]);
  const counts = all.flatMap(({ kind, id }) => (kind === 'dataset' && catalog.stored.usage.get(id)?.source.file) || []);
  const files = new Set([...all.flatMap((entity) => entity.files), ...counts]);
  return {
    descendants: [...removed].filter((entity) => !entities.includes(entity)),
    files,
    mentions: findMentions(catalog, all).filter(({ location }) => !files.has(location.file)),
  };
}

/** The mentions that must be removed by hand, as a filter that lost a whole test would match other assets. */
export function stubbornAmong(mentions: readonly Mention[]): Mention[] {
  const byTest = Map.groupBy(mentions, ({ spot }) => (spot.type === 'prose' ? undefined : spot.peers));
  return [...byTest].flatMap(([peers, removed]) => (removed.length === peers?.length ? removed : []));
}

/** Makes the plan's edits. Returns the fields that inherited `personal` from what was removed, and now state it. */
export function applyRemoval(edits: FileEdits, catalog: Catalog, { files, mentions }: RemovalPlan): string[] {
  rewriteMentions(edits, mentions, () => undefined);
  for (const { location, spot } of mentions) {
    const entity = catalog.describedIn(location.file);
    if (entity && spot.path) keepAKey(edits.yaml(location.file), entity.id);
  }
  for (const file of files) edits.delete(file);
  return keepPersonal(edits, catalog);
}

/**
 * Writes `personal: true` on the fields that would lose the flag through the edits, as when the term or the upstream
 * field that they inherit it from is removed. Returns them as `dataset#field`.
 */
function keepPersonal(edits: FileEdits, before: Catalog): string[] {
  const after = new Catalog(withChanges(before.stored, edits.changes()));
  const exposed = after.all('dataset').flatMap((dataset) => {
    const earlier = before.get('dataset', dataset.id)?.fields ?? [];
    const were = new Set(earlier.filter(({ personal }) => personal).map(({ name }) => name));
    if (were.size === 0 || isDerived(after.layersOf(dataset))) return [];
    return dataset.fields
      .filter(({ name, personal }) => !personal && were.has(name))
      .map((field) => ({ dataset, field, reference: withField(dataset.id, field.name) }));
  });
  if (exposed.length === 0) return [];

  // Nested and downstream fields inherit the flag, so it is written only on the first. In a cycle, all fields get it.
  const references = new Set(exposed.map(({ reference }) => reference));
  const follows = (id: string, { parent, upstream }: Field): boolean =>
    [...upstream, ...(parent === undefined ? [] : [withField(id, parent)])].some((other) => references.has(other));
  const starts = exposed.filter(({ dataset, field }) => !follows(dataset.id, field));
  const marked = starts.length > 0 ? starts : exposed;
  for (const { dataset, field } of marked) {
    const editor = editEntity(edits, after, dataset);
    editor.set([...ensureField(editor, field.name), 'personal'], true);
  }
  const rest = marked.length < exposed.length ? keepPersonal(edits, before) : [];
  return [...marked.map(({ reference }) => reference), ...rest];
}
