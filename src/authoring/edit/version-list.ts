import type { Version, VersionSetSpec } from '../../core/format/version-set.ts';
import { InputError } from '../../core/model/errors.ts';
import type { Kind } from '../../core/model/kinds.ts';
import { type EntityKey, parseReference } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlData, YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';
import { editEntity } from './entity-editor.ts';

/** The `versions` of one set, in the file that people keep about it. */
export class VersionList {
  readonly notes: string[] = [];
  readonly #catalog: Catalog;
  readonly #editor: YamlEditor;

  constructor(edits: FileEdits, catalog: Catalog, set: EntityKey) {
    this.#catalog = catalog;
    this.#editor = editEntity(edits, catalog, set);
    // People's list replaces a generated one whole, so it has to start as a copy.
    const generated = catalog.layersOf({ kind: 'versionSet', id: set.id })?.spec.versions ?? [];
    if (this.#listAt(['versions']).length === 0 && generated.length > 0) {
      const copies = generated.map((version) => ({ ...version }));
      this.#editor.set(['versions'], copies);
      this.notes.push(
        `The imported versions are copied to ${this.#editor.file}, and later imports will not change them.`,
      );
    }
  }

  state(key: keyof VersionSetSpec, value: string): void {
    this.#editor.set([key], value);
  }

  /** The entries for a member, however they spell it. One that names nothing is matched by its text. */
  positionsOf({ kind, id }: { kind?: Kind; id: string }): number[] {
    const target = kind ? oneOf(kind) : oneOf('dataset', 'mlModel');
    return [...this.#listAt(['versions']).keys()].filter((position) => {
      const written = this.#editor.get(['versions', position, 'member']);
      if (typeof written !== 'string') return false;
      const found = this.#catalog.directory.find(written, target);
      return found ? found.id === id : !kind && parseReference(written).name === id;
    });
  }

  add(version: Version): void {
    this.#editor.append(['versions'], { ...version });
  }

  update(position: number, values: Record<string, string | undefined>): void {
    for (const [key, value] of Object.entries(values)) {
      if (value !== undefined) this.#editor.set(['versions', position, key], value);
    }
  }

  remove(position: number): void {
    // Without the key, a generated list would show again, or the file would be empty.
    if (this.#listAt(['versions']).length === 1) this.#editor.set(['versions'], []);
    else this.#editor.remove(['versions', position]);
  }

  addAlias(position: number, alias: string): void {
    const path = ['versions', position, 'aliases'];
    if (!this.#listAt(path).includes(alias)) this.#editor.append(path, alias);
  }

  removeAlias(position: number, alias: string): void {
    const path = ['versions', position, 'aliases'];
    for (const [index, held] of [...this.#listAt(path).entries()].reverse()) {
      if (held === alias) this.#editor.remove([...path, index]);
    }
  }

  #listAt(path: YamlPath): YamlData[] {
    const value = this.#editor.get(path);
    if (Array.isArray(value)) return value;
    if (value === undefined || /^(|~|null)$/.test(String(value))) return [];
    throw new InputError(
      `In ${this.#editor.file}, "${path.at(-1)}" is not a list. Run "fieldbook validate", and mend it first.`,
    );
  }
}
