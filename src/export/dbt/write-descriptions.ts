import type { DatasetSpec } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import { withField } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import type { YamlPath } from '../../core/store/yaml/editor.ts';
import type { YamlValue } from '../../core/store/yaml/render.ts';
import { columnEntries, type DbtProjectFiles, type Declared, type Vacancy } from './project-files.ts';
import type { Change, SchemaFile } from './schema-file.ts';

/** Why a description was not written. */
export type Obstacle = 'template' | 'edited' | 'undeclared' | 'shared' | 'anchored';

interface Outcome {
  readonly written: string[];
  readonly skipped: [reference: string, Obstacle][];
  /** The written descriptions whose entry got its own copy of a list that it had through an alias. */
  readonly copied: string[];
  /** The files that need an edit and cannot take one: why, and the descriptions that were meant for them. */
  readonly failed: { problem: string; references: string[] }[];
}

/** A change to a schema file, with the descriptions that it carries. */
interface PlannedChange extends Change {
  readonly schema: SchemaFile;
  readonly references: readonly string[];
}

const LITERAL_BRACE = "{{ '{' }}";

/** Writes the catalog's descriptions into the project's schema files, for the `named` datasets or else for all. */
export function writeDescriptions(
  project: DbtProjectFiles,
  named: readonly Dataset[],
  catalog: Catalog,
  withInherited = true,
): Outcome {
  const imports = importedFrom(project, catalog);
  const conflicting = conflictingEntries(project, imports);
  const outcome: Outcome = { written: [], skipped: [], copied: [], failed: [] };

  function changesOf(dataset: Dataset): PlannedChange[] {
    const spec = imports.get(dataset);
    const descriptions = spec ? descriptionsOf(dataset, spec, withInherited) : [];
    if (!spec || !descriptions.some(isNew)) return [];
    const declared = project.find(spec);
    if (declared) return changesToEntry(declared, descriptions, conflicting, outcome.skipped);
    const vacancy = project.vacancyFor(spec);
    if (vacancy) return changesForNewEntry(vacancy, descriptions.filter(isNew));
    outcome.skipped.push([dataset.id, 'undeclared']);
    return [];
  }

  const planned = [...(named.length > 0 ? new Set(named) : imports.keys())].flatMap(changesOf);
  for (const [schema, changes] of Map.groupBy(planned, (change) => change.schema)) {
    try {
      const results = schema.apply(changes);
      for (const change of changes) {
        const result = results.get(change);
        for (const reference of change.references) {
          if (result === 'anchored') outcome.skipped.push([reference, result]);
          else outcome.written.push(reference);
          if (result === 'copied') outcome.copied.push(reference);
        }
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome.failed.push({ problem: error.message, references: changes.flatMap(({ references }) => references) });
    }
  }
  return outcome;
}

function changesToEntry(
  declared: Declared,
  descriptions: readonly Description[],
  conflicting: ReadonlySet<string>,
  skipped: Outcome['skipped'],
): PlannedChange[] {
  const { schema, path } = declared;
  return withEntries(descriptions, declared).flatMap(([described, entry]): PlannedChange | [] => {
    const { reference, column, text } = described;
    const [description, present] = [escapeJinja(text), presentText(declared, column, entry)];
    if (!isNew(described) || present === description.trim()) return [];
    const obstacle = conflicting.has(`${schema.file} ${entry}`) ? 'shared' : obstacleIn(present, described);
    if (obstacle) {
      skipped.push([reference, obstacle]);
      return [];
    }
    const change = entry
      ? { path: [...entry, 'description'], value: description, appends: false }
      : { path: [...path, 'columns'], value: columnEntry(described), appends: true };
    return { ...change, schema, references: [reference] };
  });
}

function changesForNewEntry({ schema, list, name }: Vacancy, descriptions: readonly Description[]): PlannedChange[] {
  const own = descriptions.find(({ column }) => column === undefined);
  const columns = unlessEmpty(descriptions.filter((described) => described !== own).map(columnEntry));
  const value = { name, description: own && escapeJinja(own.text), columns };
  const entry = {
    schema,
    path: [list],
    value,
    appends: true,
    references: descriptions.map(({ reference }) => reference),
  };
  return schema.isNew ? [{ schema, path: ['version'], value: 2, appends: false, references: [] }, entry] : [entry];
}

function columnEntry({ column = '', text }: Description): YamlValue {
  return { name: escapeJinja(column), description: escapeJinja(text) };
}

/** The entries that versions of a model share and describe differently, each as its file and path. */
function conflictingEntries(project: DbtProjectFiles, imports: ReadonlyMap<Dataset, DatasetSpec>): Set<string> {
  const [texts, conflicting] = [new Map<string, string>(), new Set<string>()];
  for (const [dataset, spec] of imports) {
    const declared = project.find(spec);
    if (!declared?.model) continue;
    for (const [{ text }, entry] of withEntries(descriptionsOf(dataset, spec), declared)) {
      if (!entry || text === '') continue;
      const key = `${declared.schema.file} ${entry}`;
      if ((texts.get(key) ?? text) !== text) conflicting.add(key);
      texts.set(key, text);
    }
  }
  return conflicting;
}

function presentText({ schema, model }: Declared, column: string | undefined, entry: YamlPath | undefined): string {
  const textAt = (path: YamlPath | undefined): string =>
    String((path && schema.get([...path, 'description'])) ?? '').trim();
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
    const own = specs.filter(({ origin }) => origin?.tool === 'dbt' && origin.id?.split('.')[1] === name);
    // Another project's stub for the model has the same id, and no path.
    const spec = own.findLast(({ origin }) => origin?.path) ?? own.at(-1);
    return spec ? [[dataset, spec] as const] : [];
  });
  if (imports.length > 0) return new Map(imports);
  throw new InputError(
    `The catalog has nothing from the dbt project ${quote(name)}. Run "fieldbook import dbt" first.`,
  );
}

function descriptionsOf({ id, description, fields }: Dataset, spec: DatasetSpec, withInherited = true): Description[] {
  const wanted = fields.filter(({ descriptionFrom }) => withInherited || descriptionFrom === undefined);
  const texts = new Map(wanted.map((field) => [field.name, field.description]));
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
