import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../core/model/errors.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { readLeniently, valueAt, type YamlData, YamlEditor, type YamlPath } from '../../core/store/yaml/editor.ts';
import type { YamlValue } from '../../core/store/yaml/render.ts';
import { spliced } from '../../core/store/yaml/splices.ts';
import { Anchors } from './anchors.ts';

/** A value to set, or with `appends`, an item to add to the list at `path`. */
export interface Change {
  readonly path: YamlPath;
  readonly value: YamlValue;
  readonly appends: boolean;
}

/** How a change ended: made, made in a copy of a shared list, or left because an anchor shares its place. */
export type ChangeResult = 'made' | 'copied' | 'anchored';

/** One YAML file of a dbt project. It is read as dbt reads it, which allows more than editing it does. */
export class SchemaFile {
  readonly file: string;
  /** Why nothing could be read from it, as a message that names the file. */
  readonly problem: string | undefined;
  readonly #edits: FileEdits;
  readonly #text: string | undefined;
  readonly #data: YamlData = {};

  constructor(edits: FileEdits, file: string) {
    this.file = file;
    this.#edits = edits;
    try {
      this.#text = edits.text(file);
      this.#data = readLeniently(file, this.#text);
    } catch (error) {
      if (!(error instanceof InputError) && !(error as NodeJS.ErrnoException).syscall) throw error;
      this.problem = (error as Error).message;
    }
  }

  get isNew(): boolean {
    return this.#text === '';
  }

  get(path: YamlPath): YamlData | undefined {
    return path.reduce<YamlData | undefined>(valueAt, this.#data);
  }

  /** Whether it could not be read, and may have an entry of this name. */
  mayHide(name: string): boolean {
    const entry = new RegExp(`\\bname["']?\\s*:\\s*["']?${RegExp.escape(name)}(?!\\w)`);
    return this.problem !== undefined && (this.#text === undefined || entry.test(this.#text));
  }

  /** Makes the changes. It throws an InputError, and makes none, when the file cannot be edited. */
  apply(changes: readonly Change[]): Map<Change, ChangeResult> {
    if (this.problem !== undefined) throw new InputError(this.problem);
    let editor = new YamlEditor(this.file, this.#text ?? '');
    const results = new Map<Change, ChangeResult>(changes.map((change) => [change, 'made']));
    const anchors = new Anchors(editor.text);
    const { own = [], shared = [] } = Object.groupBy(changes, (change) =>
      anchors.sharingAlong(pathOf(change, editor)) ? 'shared' : 'own',
    );

    // What every user of an anchor gets alike is written once, in the anchor.
    const alike = [...Map.groupBy(shared, ({ value }) => JSON.stringify(value)).values()];
    const differing = editor.trySetAll(valuesOf(shared, editor))
      ? []
      : alike.filter((group) => !editor.trySetAll(valuesOf(group, editor))).flat();
    editor.setAll(valuesOf(own, editor));

    // Detaching one alias can leave its anchor with no other user, so those that are left get a second try.
    for (const isRetry of [false, true]) {
      for (const change of differing.filter((one) => !isRetry || results.get(one) === 'anchored')) {
        const [edited, result] = detachAndSet(editor, change);
        editor = edited;
        results.set(change, result);
      }
    }
    this.#edits.write(this.file, editor.text);
    return results;
  }
}

/** Gives a shared place text of its own, a level at a time, until the change affects nothing else. */
function detachAndSet(original: YamlEditor, change: Change): [YamlEditor, ChangeResult] {
  let [editor, result]: [YamlEditor, ChangeResult] = [original, 'made'];
  while (!editor.trySetAll(valuesOf([change], editor))) {
    const sharing = new Anchors(editor.text).sharingAlong(pathOf(change, editor));
    if (!sharing) {
      editor.setAll(valuesOf([change], editor));
      break;
    }
    const splice = sharing.detach();
    const detached = splice && editorOf(editor.file, spliced(editor.text, [splice]));
    if (!detached || !isDeepStrictEqual(detached.get(), original.get())) return [original, 'anchored'];
    editor = detached;
    if (sharing.copies) result = 'copied';
  }
  return [editor, result];
}

function editorOf(file: string, text: string): YamlEditor | undefined {
  try {
    return new YamlEditor(file, text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function pathOf(change: Change, editor: YamlEditor): YamlPath {
  return valuesOf([change], editor)[0]?.[0] ?? change.path;
}

/** Each change as a value to set in the file as it now is. Items for a list that is missing or empty make that list. */
function valuesOf(changes: readonly Change[], editor: YamlEditor): [YamlPath, YamlValue][] {
  return [...Map.groupBy(changes, ({ path }) => path.join()).values()].flatMap((group): [YamlPath, YamlValue][] => {
    const [{ path, value, appends }] = group as [Change];
    if (!appends) return [[path, value]];
    const [items, list] = [group.map((change) => change.value), editor.get(path)];
    const listed = Array.isArray(list) ? list.length : 0;
    return listed === 0 ? [[path, items]] : items.map((item, index) => [[...path, listed + index], item]);
  });
}
