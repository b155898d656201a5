import type { DatasetSpec } from '../../core/format/assets.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import type { YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';
import type { YamlValue } from '../../core/store/yaml/render.ts';
import { type Described, descriptionsOf, importedFrom, isNew, withEntries } from './descriptions.ts';
import { type DbtProjectFiles, type Declared, itemsAt } from './project-files.ts';

/** Why a description was not written. */
export type Obstacle = 'template' | 'edited' | 'undeclared' | 'shared';

interface Outcome {
  readonly written: string[];
  readonly skipped: [reference: string, Obstacle][];
}

const LITERAL_BRACE = "{{ '{' }}";

/** Makes the edits that give the catalog's descriptions to the `named` datasets, or with none, to all the project's. */
export function writeDescriptions(project: DbtProjectFiles, named: readonly Dataset[], catalog: Catalog): Outcome {
  const imports = importedFrom(project, catalog);
  const disputed = disputedEntries(project, imports);
  const outcome: Outcome = { written: [], skipped: [] };
  // By path, as two versions may ask for the same change.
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
      const obstacle = disputed.has(`${editor.file} ${entry}`) ? 'shared' : obstacleIn(present, described);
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
function disputedEntries(project: DbtProjectFiles, imports: ReadonlyMap<Dataset, DatasetSpec>): Set<string> {
  const [texts, disputed] = [new Map<string, string>(), new Set<string>()];
  for (const [dataset, spec] of imports) {
    const declared = project.find(spec);
    if (!declared?.model) continue;
    for (const [{ text }, entry] of withEntries(descriptionsOf(dataset, spec), declared)) {
      if (!entry || text === '') continue;
      const key = `${declared.editor.file} ${entry}`;
      if ((texts.get(key) ?? text) !== text) disputed.add(key);
      texts.set(key, text);
    }
  }
  return disputed;
}

function presentText({ editor, model }: Declared, column: string | undefined, entry: YamlPath | undefined): string {
  const textAt = (path: YamlPath | undefined): string =>
    String((path && editor.get([...path, 'description'])) ?? '').trim();
  return textAt(entry) || (column === undefined ? textAt(model) : '');
}

function obstacleIn(present: string, { imported }: Described): Obstacle | undefined {
  if (/\{[{%#]/.test(present.replaceAll(LITERAL_BRACE, ''))) return 'template';
  return present === '' || present === escapeJinja(imported.trim()) ? undefined : 'edited';
}

/** dbt renders descriptions with Jinja, so a brace that would start a tag is written as a string. */
function escapeJinja(text: string): string {
  return text.replace(/\{(?=[{%#])/g, LITERAL_BRACE);
}
