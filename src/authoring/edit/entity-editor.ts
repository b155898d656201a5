import { canonicalFieldPath, formatFieldPath, joinFieldPaths } from '../../core/model/field-path.ts';
import type { EntityKey } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { handWrittenFileOf } from '../../core/resolve/hand-written-file.ts';
import { defaultId } from '../../core/store/entity-file.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';

/** The editor of an entity's hand-written file. The file is created if there is none. */
export function editEntity(edits: FileEdits, catalog: Catalog, key: EntityKey): YamlEditor {
  const file = handWrittenFileOf(catalog, key);
  const editor = edits.yaml(file);
  if (editor.text !== '') return editor;
  if (defaultId(file) !== key.id) editor.set(['id'], key.id);
  if (key.kind === 'glossaryNode') editor.set(['kind'], key.kind);
  return editor;
}

/** The YAML path of a field's entry, whether the file writes it as `a.b` or nests `b` under `a`. */
export function findField(editor: YamlEditor, field: string, at: YamlPath = [], holder = ''): YamlPath | undefined {
  const entries = editor.get([...at, 'fields']);
  for (const index of Array.isArray(entries) ? entries.keys() : []) {
    const entry = [...at, 'fields', index];
    const written = String(editor.get([...entry, 'name']));
    const name = canonicalFieldPath(written) ?? formatFieldPath([{ key: written }]);
    // The parent may be an array that only a lower layer declares, so both `a.b` and `a[].b` are tried.
    for (const path of new Set([joinFieldPaths(holder, name), joinFieldPaths(holder && `${holder}[]`, name)])) {
      const found = path === field ? entry : field.startsWith(path) && findField(editor, field, entry, path);
      if (found) return found;
    }
  }
  return undefined;
}

/** Like `findField`, but adds an entry for the field if there is none. */
export function ensureField(editor: YamlEditor, field: string): YamlPath {
  if (!findField(editor, field)) editor.append(['fields'], { name: field });
  return findField(editor, field) as YamlPath;
}

/** Writes `id` into a file whose last key was removed, as a file without keys is an error. */
export function keepAKey(editor: YamlEditor, id: string): void {
  if (Object.keys(editor.get() ?? {}).length === 0) editor.set(['id'], id);
}
