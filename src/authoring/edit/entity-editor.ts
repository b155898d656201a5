import { canonicalFieldPath, formatFieldPath, joinFieldPaths } from '../../core/model/field-path.ts';
import type { EntityKey } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { handWrittenFileOf } from '../../core/resolve/hand-written-file.ts';
import { defaultId } from '../../core/store/entity-file.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';

/** The editor of the file that people keep about an entity, which is started if there is none. */
export function editEntity(edits: FileEdits, catalog: Catalog, key: EntityKey): YamlEditor {
  const file = handWrittenFileOf(catalog, key);
  const editor = edits.yaml(file);
  if (editor.text !== '') return editor;
  if (defaultId(file) !== key.id) editor.set(['id'], key.id);
  if (key.kind === 'glossaryNode') editor.set(['kind'], key.kind);
  return editor;
}

/** Where a dataset's file lists a field, however it nests it. */
export function findField(editor: YamlEditor, field: string, at: YamlPath = [], holder = ''): YamlPath | undefined {
  const entries = editor.get([...at, 'fields']);
  for (const index of Array.isArray(entries) ? entries.keys() : []) {
    const entry = [...at, 'fields', index];
    const written = String(editor.get([...entry, 'name']));
    const name = canonicalFieldPath(written) ?? formatFieldPath([{ key: written }]);
    // Only a lower layer may say that the holder is an array, so both readings are tried.
    for (const path of new Set([joinFieldPaths(holder, name), joinFieldPaths(holder && `${holder}[]`, name)])) {
      const found = path === field ? entry : field.startsWith(path) && findField(editor, field, entry, path);
      if (found) return found;
    }
  }
  return undefined;
}

/** Like `findField`, but lists the field if it is not yet. */
export function ensureField(editor: YamlEditor, field: string): YamlPath {
  if (!findField(editor, field)) editor.append(['fields'], { name: field });
  return findField(editor, field) as YamlPath;
}

/** A file without keys is an error, so one that has lost its last states its id. */
export function keepAKey(editor: YamlEditor, id: string): void {
  if (Object.keys(editor.get() ?? {}).length === 0) editor.set(['id'], id);
}
