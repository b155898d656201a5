import { posix } from 'node:path';
import { globSync } from 'tinyglobby';
import type { DatasetSpec } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import { compareText } from '../../core/model/text.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlPath } from '../../core/store/yaml/editor.ts';
import { unquoted } from '../../sources/dbt/meta.ts';
import { SchemaFile } from './schema-file.ts';

const PROJECT_FILE = 'dbt_project.yml';
/** The settings that say where dbt looks for schema files, with their defaults. */
const PATH_SETTINGS = {
  'model-paths': 'models',
  'seed-paths': 'seeds',
  'snapshot-paths': 'snapshots',
  'analysis-paths': 'analyses',
  'macro-paths': 'macros',
  'test-paths': 'tests',
};

/** Where a model, one of its versions, a seed, a snapshot or a source table is declared. */
export interface Declared {
  readonly schema: SchemaFile;
  readonly path: YamlPath;
  /** For a version, the entry of its model. The version inherits its description and columns unless it has its own. */
  readonly model?: YamlPath;
}

/** Where the entry of something that has none belongs. */
export interface Vacancy {
  readonly schema: SchemaFile;
  /** The list that takes it, such as `models`. */
  readonly list: string;
  readonly name: string;
}

/** The schema files of a dbt project. */
export class DbtProjectFiles {
  readonly name: string;
  readonly #edits: FileEdits;
  readonly #schemas = new Map<string, SchemaFile>();
  /** By dbt's unique id. A file that dbt ignores may declare something a second time. */
  readonly #declared = new Map<string, Declared[]>();

  constructor(edits: FileEdits) {
    if (!edits.exists(PROJECT_FILE)) {
      throw new InputError(`${edits.root} has no ${PROJECT_FILE}. Give --project the folder that holds it.`);
    }
    const project = new SchemaFile(edits, PROJECT_FILE);
    if (project.problem !== undefined) throw new InputError(project.problem);
    this.name = String(project.get(['name']));
    this.#edits = edits;
    const folders = Object.entries(PATH_SETTINGS).flatMap(([key, usual]) => project.get([key]) ?? usual);
    const files = globSync(
      folders.map((folder) => `${folder}/**/*.{yml,yaml}`),
      { cwd: edits.root, followSymbolicLinks: false },
    );
    for (const file of files.sort(compareText)) this.#index(this.#schemaAt(file));
  }

  find({ origin }: DatasetSpec): Declared | undefined {
    const entries = this.#declared.get(origin?.id ?? '') ?? [];
    const documenting = this.#schemas.get(origin?.docsPath ?? origin?.path ?? '');
    if (documenting?.problem !== undefined) return undefined;
    return entries.find(({ schema }) => schema === documenting) ?? entries.at(-1);
  }

  /**
   * The place for a dataset that `find` has no entry for: a schema file beside its code. When a file that could not be
   * read may have its entry, that file is given instead, as dbt refuses a second entry. There is no place for a source
   * or a version: dbt always declares those, so one that has no entry was removed from the project.
   */
  vacancyFor({ origin, name: given, version }: DatasetSpec): Vacancy | undefined {
    const [type, , ...rest] = origin?.id?.split('.') ?? [];
    const [list, name] = [`${type}s`, rest.join('.')];
    const [code, docs] = [posix.normalize(origin?.path ?? ''), posix.normalize(origin?.docsPath ?? '')];
    const unread = [...this.#schemas.values()].filter(({ problem }) => problem !== undefined);
    const hiding =
      unread.find(({ file }) => file === docs || file === code) ??
      unread.find((schema) => schema.mayHide(given ?? name));
    if (hiding) return { schema: hiding, list, name };

    const has = (file: string, ending: RegExp): boolean =>
      !posix.isAbsolute(file) && !file.startsWith('..') && ending.test(file) && this.#edits.exists(file);
    // A schema file behind a symbolic link is not searched, but dbt reads it.
    const isElsewhere = !this.#schemas.has(docs) && has(docs, /\.ya?ml$/);
    const isVersion = version !== undefined || (rest.length > 1 && name !== posix.parse(code).name);
    if (type === 'source' || isVersion || isElsewhere || !has(code, /\.(sql|py|csv)$/)) return undefined;
    return { schema: this.#schemaAt(code.replace(/\.\w+$/, '.yml')), list, name };
  }

  #schemaAt(file: string): SchemaFile {
    const schema = this.#schemas.get(file) ?? new SchemaFile(this.#edits, file);
    this.#schemas.set(file, schema);
    return schema;
  }

  #index(schema: SchemaFile): void {
    const add = (id: string, path: YamlPath, model?: YamlPath): void => {
      this.#declared.set(id, [...(this.#declared.get(id) ?? []), { schema, path, model }]);
    };
    for (const type of ['model', 'seed', 'snapshot']) {
      for (const [name, path] of itemsBy('name', schema, [`${type}s`])) {
        const id = `${type}.${this.name}.${name}`;
        add(id, path);
        for (const [version, inner] of itemsBy('v', schema, [...path, 'versions'])) {
          // Unless it is quoted, dbt reads "v: 1.50" as a number, and its id then ends in "v1.5".
          for (const spelling of new Set([version, version.replace(/(?<=^\d+\.\d+?)0+$/, '')]))
            add(`${id}.v${spelling}`, inner, path);
        }
      }
    }
    for (const [source, above] of itemsBy('name', schema, ['sources'])) {
      for (const [name, path] of itemsBy('name', schema, [...above, 'tables']))
        add(`source.${this.name}.${source}.${name}`, path);
    }
  }
}

/** The entry of each column, by its name. A version has its own, and those of its model that it includes. */
export function columnEntries({ schema, path, model }: Declared): Map<string, YamlPath> {
  const own = itemsBy('name', schema, [...path, 'columns']);
  const [, choice] = itemsBy('include', schema, [...path, 'columns'])[0] ?? [];
  const names = (key: string, usual: string[]): unknown[] => [(choice && schema.get([...choice, key])) ?? usual].flat();
  const [included, excluded] = [names('include', ['*']), names('exclude', [])];
  const shared = (model ? itemsBy('name', schema, [...model, 'columns']) : []).filter(
    ([name]) => ['*', 'all', name].some((word) => included.includes(word)) && !excluded.includes(name),
  );
  return new Map([...shared, ...own].map(([name, entry]) => [unquoted(name), entry]));
}

/** The items of a list that have `key`, each as its value there and its path. */
function itemsBy(key: string, schema: SchemaFile, list: YamlPath): [value: string, path: YamlPath][] {
  const items = schema.get(list);
  return (Array.isArray(items) ? items : []).flatMap((_, index): [string, YamlPath][] => {
    const value = schema.get([...list, index, key]);
    return value === undefined ? [] : [[String(value), [...list, index]]];
  });
}
