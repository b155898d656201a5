import type { DatasetSpec } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import { withField } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import type { YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';
import type { YamlValue } from '../../core/store/yaml/render.ts';
import { columnEntries, type DbtProjectFiles, type Declared, itemsAt } from './project-files.ts';

/** Why a description was not written. */
export type Obstacle = 'template' | 'edited' | 'undeclared' | 'shared';

interface Outcome {
  readonly written: string[];
  readonly skipped: [reference: string, Obstacle][];
}

const LITERAL_BRACE = "{{ '{' }}";

/** Writes the catalog's descriptions into the project's schema files, for the `named` datasets or else for all. */
export function writeDescriptions(project: DbtProjectFiles, named: readonly Dataset[], catalog: Catalog): Outcome {
  const imports = importedFrom(project, catalog);
  const conflicting = conflictingEntries(project, imports);
  const outcome: Outcome = { written: [], skipped: [] };
  // Changes are keyed by path, as two versions of a model may ask for the same one.
  const pending = new Map<YamlEditor, Map<string, [YamlPath, YamlValue]>>();
  function set(editor: YamlEditor, path: YamlPath, value: YamlValue): void {
    pending.set(editor, (pending.get(editor) ?? new Map()).set(path.join(), [path, value]));
  }

  for (const dataset of named.length > 0 ? named : imports.keys()) {
    const spec = imports.get(dataset);
    const descriptions = spec ? descriptionsOf(dataset, spec) : [];
    if (!spec || !descriptions.some(isNew)) continue;
    const declared = project.find(spec) ?? project.declare(spec);
    if (!declared) {
      outcome.skipped.push([dataset.id, 'undeclared']);
      continue;
    }
    const { editor, path } = declared;
    const added: YamlValue[] = [];
    for (const [described, entry] of withEntries(descriptions, declared)) {
      const { reference, column } = described;
      const [description, present] = [escapeJinja(described.text), presentText(declared, column, entry)];
      if (!isNew(described) || present === description.trim()) continue;
      const obstacle = conflicting.has(`${editor.file} ${entry}`) ? 'shared' : obstacleIn(present, described);
      if (obstacle) outcome.skipped.push([reference, obstacle]);
      else {
        outcome.written.push(reference);
        if (entry) set(editor, [...entry, 'description'], description);
        else added.push({ name: escapeJinja(column ?? ''), description });
      }
    }
    const listed = itemsAt(editor, [...path, 'columns']).length;
    if (listed > 0)
      for (const [index, item] of added.entries()) set(editor, [...path, 'columns', listed + index], item);
    else if (added.length > 0) set(editor, [...path, 'columns'], added);
  }
  for (const [editor, values] of pending) editor.setAll([...values.values()]);
  return outcome;
}

/** The entries that versions of a model share and describe differently, each as its file and path. */
function conflictingEntries(project: DbtProjectFiles, imports: ReadonlyMap<Dataset, DatasetSpec>): Set<string> {
  const [texts, conflicting] = [new Map<string, string>(), new Set<string>()];
  for (const [dataset, spec] of imports) {
    const declared = project.find(spec);
    if (!declared?.model) continue;
    for (const [{ text }, entry] of withEntries(descriptionsOf(dataset, spec), declared)) {
      if (!entry || text === '') continue;
      const key = `${declared.editor.file} ${entry}`;
      if ((texts.get(key) ?? text) !== text) conflicting.add(key);
      texts.set(key, text);
    }
  }
  return conflicting;
}

function presentText({ editor, model }: Declared, column: string | undefined, entry: YamlPath | undefined): string {
  const textAt = (path: YamlPath | undefined): string =>
    String((path && editor.get([...path, 'description'])) ?? '').trim();
  return textAt(entry) || (column === undefined ? textAt(model) : '');
}

function obstacleIn(present: string, { imported }: Description): Obstacle | undefined {
  if (/\{[{%#]/.test(present.replaceAll(LITERAL_BRACE, ''))) return 'template';
  return present === '' || present === escapeJinja(imported.trim()) ? undefined : 'edited';
}

/** dbt renders descriptions with Jinja, so a brace that would start a tag is written as a string. */
function escapeJinja(text: string): string {
  return text.replace(/\{(?=[{%#])/g, LITERAL_BRACE);
}

/** A description as the catalog has it, and as dbt had it when it was imported. */
interface Description {
  readonly reference: string;
  /** Undefined for the description of the dataset itself. */
  readonly column: string | undefined;
  readonly text: string;
  readonly imported: string;
}

/** The project's datasets, each with what the import said of it. */
function importedFrom({ name }: DbtProjectFiles, catalog: Catalog): Map<Dataset, DatasetSpec> {
  const imports = catalog.all('dataset').flatMap((dataset) => {
    const specs = catalog.layersOf(dataset).files.map(({ document }) => document.data);
    const spec = specs.find(({ origin }) => origin?.tool === 'dbt' && origin.id?.split('.')[1] === name);
    return spec ? [[dataset, spec] as const] : [];
  });
  if (imports.length > 0) return new Map(imports);
  throw new InputError(
    `The catalog has nothing from the dbt project ${quote(name)}. Run "fieldbook import dbt" first.`,
  );
}

function descriptionsOf({ id, description, fields }: Dataset, spec: DatasetSpec): Description[] {
  const texts = new Map(fields.map((field) => [field.name, field.description]));
  const ofColumns = (spec.fields ?? []).map(({ name, description: imported = '' }) => ({
    reference: withField(id, name),
    column: columnName(name),
    text: texts.get(name) ?? '',
    imported,
  }));
  return [{ reference: id, column: undefined, text: description, imported: spec.description ?? '' }, ...ofColumns];
}

function isNew({ text, imported }: Description): boolean {
  return text !== '' && text.trim() !== imported.trim();
}

/** dbt writes `items.sku` for `items[].sku`. */
function columnName(field: string): string {
  return (parseFieldPath(field) ?? []).flatMap((step) => (typeof step === 'object' ? step.key : [])).join('.');
}

/** Each description with its entry in the schema file, if it has one. */
function withEntries(descriptions: readonly Description[], declared: Declared): [Description, YamlPath | undefined][] {
  const entries = columnEntries(declared);
  // An entry may match a column in another case, unless its name is exactly that of a different column.
  const columns = new Set(descriptions.map(({ column }) => column));
  const loose = new Map(
    [...entries].flatMap(([name, entry]) => (columns.has(name) ? [] : [[name.toLowerCase(), entry]])),
  );
  return descriptions.map((described) => {
    const { column } = described;
    return [described, column === undefined ? declared.path : (entries.get(column) ?? loose.get(column.toLowerCase()))];
  });
}
