import { withField } from '../../core/model/reference.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import type { Field } from '../../core/resolve/entity.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { withChanges } from '../../core/store/load.ts';
import { editEntity, ensureField } from './entity-editor.ts';

/**
 * Says `personal: true` on the fields that the edits would stop being personal, as when the term or the upstream field
 * that made them so is removed. Returns them as `dataset#field`.
 */
export function keepPersonal(edits: FileEdits, before: Catalog): string[] {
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

  // The flag flows inward and downstream by itself, so it is written only where it starts. A cycle has no start.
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
