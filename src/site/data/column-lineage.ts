import { withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { fieldsByUpstream } from '../../core/resolve/lineage.ts';

const usesByCatalog = new WeakMap<Catalog, ReturnType<typeof fieldsByUpstream>>();

/** The `dataset#field` of each field that is made from this one. */
export function fieldsMadeFrom(catalog: Catalog, dataset: Dataset, field: Field): readonly string[] {
  const uses = usesByCatalog.get(catalog) ?? fieldsByUpstream(catalog.all('dataset'));
  usesByCatalog.set(catalog, uses);
  return uses.get(withField(dataset.id, field.name))?.map((use) => withField(use.dataset.id, use.field.name)) ?? [];
}
