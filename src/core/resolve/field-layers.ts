import type { FieldSpec } from '../format/field.ts';
import { canonicalFieldPath, enclosingFieldPaths, formatFieldPath, joinFieldPaths } from '../model/field-path.ts';
import type { EntityFile } from '../store/entity-file.ts';
import { overlay } from './layers.ts';

/** What one file says about one field. */
export interface FieldEntry {
  readonly file: EntityFile<'dataset'>;
  readonly spec: FieldSpec;
}

export interface LayeredField {
  readonly path: string;
  readonly parent: string | undefined;
  /** From the lowest layer to the highest. */
  readonly entries: readonly FieldEntry[];
  /** The entries' specs, merged. */
  readonly spec: FieldSpec;
}

/** A dataset's fields by full path, however each file nests them: in first-seen order, each after its parent. */
export function stackFields(files: readonly EntityFile<'dataset'>[]): Map<string, LayeredField> {
  const fields = new Map<string, LayeredField & { parent: string | undefined }>();

  function add(file: EntityFile<'dataset'>, specs: readonly FieldSpec[], holder: string, inArray: boolean): void {
    for (const spec of specs) {
      const name = canonicalFieldPath(spec.name) ?? formatFieldPath([{ key: spec.name }]);
      const path = joinFieldPaths(inArray && !name.startsWith('[') ? `${holder}[]` : holder, name);
      const known = fields.get(path);
      const entries = known ? [...known.entries, { file, spec }] : [{ file, spec }];
      const merged = known ? overlay(known.spec, spec) : spec;
      fields.set(path, { path, parent: undefined, entries, spec: merged });
      // People need not repeat the type that a lower layer gives.
      if (spec.fields) add(file, spec.fields, path, merged.type === 'array');
    }
  }
  for (const file of files) add(file, file.document.data.fields ?? [], '', false);

  let isNested = false;
  for (const field of fields.values()) {
    field.parent = enclosingFieldPaths(field.path).find((holder) => fields.has(holder));
    isNested ||= field.parent !== undefined;
  }
  return isNested ? parentsFirst(fields.values()) : fields;
}

function parentsFirst(fields: Iterable<LayeredField>): Map<string, LayeredField> {
  const children = Map.groupBy(fields, (field) => field.parent);
  const ordered = new Map<string, LayeredField>();
  const pending = children.get(undefined)?.toReversed() ?? [];
  for (let field = pending.pop(); field; field = pending.pop()) {
    ordered.set(field.path, field);
    for (const child of children.get(field.path)?.toReversed() ?? []) pending.push(child);
  }
  return ordered;
}
