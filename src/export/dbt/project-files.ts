import { posix } from 'node:path';
import { globSync } from 'tinyglobby';
import type { DatasetSpec } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import { compareText } from '../../core/model/text.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';
import { unquoted } from '../../sources/dbt/meta.ts';

const PROJECT_FILE = 'dbt_project.yml';
/** The settings that say where dbt looks for schema files, with their defaults. */
const PATH_SETTINGS = { 'model-paths': 'models', 'seed-paths': 'seeds', 'snapshot-paths': 'snapshots' };

/** Where a model, one of its versions, a seed, a snapshot or a source table is declared. */
export interface Declared {
  readonly editor: YamlEditor;
  readonly path: YamlPath;
  /** For a version, the entry of its model. The version inherits its description and columns unless it has its own. */
  readonly model?: YamlPath;
}

/** The schema files of a dbt project. */
export class DbtProjectFiles {
  readonly name: string;
  readonly #edits: FileEdits;
  /** By dbt's unique id. */
  readonly #declared = new Map<string, Declared>();

  constructor(edits: FileEdits) {
    if (!edits.exists(PROJECT_FILE)) {
      throw new InputError(`${edits.root} has no ${PROJECT_FILE}. Give --project the folder that holds it.`);
    }
    const project = edits.yaml(PROJECT_FILE);
    this.name = String(project.get(['name']));
    this.#edits = edits;
    const folders = Object.entries(PATH_SETTINGS).flatMap(([key, usual]) => project.get([key]) ?? usual);
    const files = globSync(
      folders.map((folder) => `${folder}/**/*.{yml,yaml}`),
      { cwd: edits.root, followSymbolicLinks: false },
    );
    for (const file of files.sort(compareText)) this.#index(edits.yaml(file));
  }

  find({ origin }: DatasetSpec): Declared | undefined {
    return this.#declared.get(origin?.id ?? '');
  }

  /**
   * Adds an entry to a schema file beside the model's code. Returns undefined for a source or a version: dbt always
   * declares those, so one that has no entry was removed from the project.
   */
  declare({ name = '', origin, version }: DatasetSpec): Declared | undefined {
    const [type, code] = [origin?.id?.split('.')[0], posix.normalize(origin?.path ?? '')];
    const isInProject =
      !posix.isAbsolute(code) && !code.startsWith('..') && /\.(sql|py|csv)$/.test(code) && this.#edits.exists(code);
    if (type === 'source' || version !== undefined || !isInProject) return undefined;
    const editor = this.#edits.yaml(code.replace(/\.\w+$/, '.yml'));
    if (editor.text === '') editor.set(['version'], 2);
    const path = [`${type}s`, itemsAt(editor, [`${type}s`]).length];
    editor.set(path, { name });
    return { editor, path };
  }

  #index(editor: YamlEditor): void {
    for (const type of ['model', 'seed', 'snapshot']) {
      for (const [name, path] of itemsBy('name', editor, [`${type}s`])) {
        const id = `${type}.${this.name}.${name}`;
        this.#declared.set(id, { editor, path });
        for (const [version, inner] of itemsBy('v', editor, [...path, 'versions']))
          this.#declared.set(`${id}.v${version}`, { editor, path: inner, model: path });
      }
    }
    for (const [source, above] of itemsBy('name', editor, ['sources'])) {
      for (const [name, path] of itemsBy('name', editor, [...above, 'tables'])) {
        this.#declared.set(`source.${this.name}.${source}.${name}`, { editor, path });
      }
    }
  }
}

/** The entry of each column, by its name. A version has its own, and those of its model that it includes. */
export function columnEntries({ editor, path, model }: Declared): Map<string, YamlPath> {
  const own = itemsBy('name', editor, [...path, 'columns']);
  const [, choice] = itemsBy('include', editor, [...path, 'columns'])[0] ?? [];
  const names = (key: string, usual: string[]): unknown[] => [(choice && editor.get([...choice, key])) ?? usual].flat();
  const [included, excluded] = [names('include', ['*']), names('exclude', [])];
  const shared = (model ? itemsBy('name', editor, [...model, 'columns']) : []).filter(
    ([name]) => ['*', 'all', name].some((word) => included.includes(word)) && !excluded.includes(name),
  );
  return new Map([...shared, ...own].map(([name, entry]) => [unquoted(name), entry]));
}

/** The items of a list, which may be missing. */
export function itemsAt(editor: YamlEditor, list: YamlPath): unknown[] {
  const items = editor.get(list);
  return Array.isArray(items) ? items : [];
}

/** The items of a list that have `key`, each as its value there and its path. */
function itemsBy(key: string, editor: YamlEditor, list: YamlPath): [value: string, path: YamlPath][] {
  return itemsAt(editor, list).flatMap((_, index): [string, YamlPath][] => {
    const value = editor.get([...list, index, key]);
    return value === undefined ? [] : [[String(value), [...list, index]]];
  });
}
