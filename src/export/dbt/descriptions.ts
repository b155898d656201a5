import type { DatasetSpec } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import { withField } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import type { YamlPath } from '../../core/store/yaml/editor.ts';
import { columnEntries, type DbtProjectFiles, type Declared } from './project-files.ts';

/** A description as the catalog has it, and as dbt had it when it was imported. */
export interface Described {
  readonly reference: string;
  /** Undefined for the dataset's own. */
  readonly column: string | undefined;
  readonly text: string;
  readonly imported: string;
}

/** The project's datasets, each with what the import said of it. */
export function importedFrom({ name }: DbtProjectFiles, catalog: Catalog): Map<Dataset, DatasetSpec> {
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

export function descriptionsOf({ id, description, fields }: Dataset, spec: DatasetSpec): Described[] {
  const texts = new Map(fields.map((field) => [field.name, field.description]));
  const ofColumns = (spec.fields ?? []).map(({ name, description: imported = '' }) => ({
    reference: withField(id, name),
    column: columnName(name),
    text: texts.get(name) ?? '',
    imported,
  }));
  return [{ reference: id, column: undefined, text: description, imported: spec.description ?? '' }, ...ofColumns];
}

export function isNew({ text, imported }: Described): boolean {
  return text !== '' && text.trim() !== imported.trim();
}

/** dbt writes `items.sku` for `items[].sku`. */
function columnName(field: string): string {
  return (parseFieldPath(field) ?? []).flatMap((step) => (typeof step === 'object' ? step.key : [])).join('.');
}

/** Each description with its entry in the schema file, if it has one. */
export function withEntries(
  descriptions: readonly Described[],
  declared: Declared,
): [Described, YamlPath | undefined][] {
  const entries = columnEntries(declared);
  // Two columns may differ only in case, so an entry that spells one of them exactly is not the other's.
  const columns = new Set(descriptions.map(({ column }) => column));
  const loose = new Map(
    [...entries].flatMap(([name, entry]) => (columns.has(name) ? [] : [[name.toLowerCase(), entry]])),
  );
  return descriptions.map((described) => {
    const { column } = described;
    return [described, column === undefined ? declared.path : (entries.get(column) ?? loose.get(column.toLowerCase()))];
  });
}
