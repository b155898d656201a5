import { isDeepStrictEqual } from 'node:util';
import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { subjectOf } from '../../core/resolve/review-log.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';
import { editEntity, findField } from '../edit/entity-editor.ts';
import { readFilesAt } from './history.ts';

// Puts drafted descriptions into hand-written files, and takes them out again.

/** Edits to the files of a commit or a tree. Those in `expected` are read at once, which is quicker. */
export function editsAt(root: string, commit: string, expected: readonly Pick<ReviewEntry, 'file'>[]): FileEdits {
  const files = readFilesAt(root, commit, [...new Set(expected.flatMap(({ file }) => file ?? []))]);
  return new FileEdits(root, (file) => (files.has(file) ? files : readFilesAt(root, commit, [file])).get(file));
}

function holderIn(editor: YamlEditor, field: string | undefined): YamlPath | undefined {
  return field === undefined ? [] : findField(editor, field);
}

function writtenText(edits: FileEdits, { file, field }: ReviewEntry): string | undefined {
  if (file === undefined) return undefined;
  const editor = edits.yaml(file);
  const holder = holderIn(editor, field);
  const text = holder && editor.get([...holder, 'description']);
  return typeof text === 'string' ? text : undefined;
}

/** The text in a draft's place, which a reviewer may have edited. Undefined when they have taken the draft out. */
export function proposedText(edits: FileEdits, drafted: ReviewEntry): string | undefined {
  const text = writtenText(edits, drafted)?.trim();
  return text && text !== drafted.replaces?.trim() ? text : undefined;
}

/** The description as it was merged. If the merged file was broken, the catalog's current text is used. */
export function mergedText(edits: FileEdits, catalog: Catalog, drafted: ReviewEntry): string | undefined {
  try {
    return proposedText(edits, drafted);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const subject = subjectOf(catalog, drafted);
    return (subject?.field ?? subject?.dataset)?.description || undefined;
  }
}

export function putDescription(edits: FileEdits, catalog: Catalog, entry: ReviewEntry, description: string): void {
  const editor = editEntity(edits, catalog, { kind: 'dataset', id: entry.dataset });
  const holder = holderIn(editor, entry.field);
  if (holder) editor.set([...holder, 'description'], description);
  else editor.append(['fields'], { name: entry.field, description });
}

/** Puts back what `before` has in the place of each draft, and leaves every other change. */
export function takeOut(edits: FileEdits, before: FileEdits, drafts: readonly ReviewEntry[]): void {
  for (const [file, entries] of Map.groupBy(drafts, (entry) => entry.file)) {
    if (file === undefined || !edits.exists(file)) continue;
    const [editor, earlier] = [edits.yaml(file), before.yaml(file)];
    for (const entry of entries) {
      const holder = holderIn(editor, entry.field);
      const text = writtenText(before, entry);
      if (!holder) continue;
      if (text !== undefined) editor.set([...holder, 'description'], text);
      else editor.remove([...holder, 'description']);
      const isBare = Object.keys(editor.get(holder) ?? {}).join() === 'name';
      if (isBare && !holderIn(earlier, entry.field)) editor.remove(holder);
    }
    if (earlier.text === '' && /^(id:.*)?\s*$/.test(editor.text)) edits.delete(file);
    // The restored text may be formatted differently, which a merge would see as a change.
    else if (saysTheSame(editor, earlier)) edits.write(file, earlier.text + edits.text(file).slice(editor.text.length));
  }
}

function saysTheSame(a: YamlEditor, b: YamlEditor): boolean {
  const comments = ({ text }: YamlEditor): unknown => text.match(/#.*/g);
  return isDeepStrictEqual([a.get(), comments(a)], [b.get(), comments(b)]);
}
