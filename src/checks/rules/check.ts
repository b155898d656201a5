import type { Finding, Location, Rule } from '../../core/model/finding.ts';
import { KIND_INFO, kindHas } from '../../core/model/kinds.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Asset, Dataset } from '../../core/resolve/entity.ts';
import { type FieldEntry, fileThatSets, type Layered } from '../../core/resolve/layers.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';

/** One pass over the catalog, and the rules that it reports. */
export interface Check {
  readonly rules: readonly Rule[];
  run(catalog: Catalog): Iterable<Finding>;
}

/** Where `key` is written, in the highest layer that sets it. */
export function locateKey(entity: Layered, key: string): Location {
  const { document } = fileThatSets(entity, key);
  return document.locate(document.data, key);
}

export function locateField({ file, spec }: FieldEntry): Location {
  return file.document.locate(spec, 'name');
}

/** Where a person would go to change a field. */
export function locateResolved(catalog: Catalog, dataset: Dataset, path: string): Location {
  return locateField(catalog.directory.fieldsOf(catalog.layersOf(dataset)).get(path)?.entries.at(-1) as FieldEntry);
}

/** For an asset that has only generated files, words to end a fix with: " at its source, or in datasets/x.yaml". */
export function whereToWrite(asset: Asset, catalog: Catalog): string {
  if (fileThatSets(catalog.layersOf(asset)).layer === HAND_WRITTEN) return '';
  return ` at its source, or in ${KIND_INFO[asset.kind].folder}/${asset.id}.yaml`;
}

/** Whether an asset is of an opt-in kind, and came with an import: nobody has written a file for it. */
export function isImportedUnasked(asset: Asset, catalog: Catalog): boolean {
  return kindHas(asset.kind, 'isOptIn') && catalog.layersOf(asset).files.every(({ layer }) => layer !== HAND_WRITTEN);
}
