import { withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { isUntraced, mayHideColumns } from '../../core/resolve/lineage.ts';

/** Fields that may hold personal data, though nothing says that they do. */
export interface PossiblyPersonal {
  readonly fields: readonly Field[];
  /** The personal fields that they may be made from, as `dataset#field`. */
  readonly sources: readonly string[];
}

/** The untraced fields of a dataset that has personal inputs, unless they are personal or say that they are not. */
export function possiblyPersonal(dataset: Dataset, catalog: Catalog): PossiblyPersonal | undefined {
  const stated = catalog.directory.fieldsOf(catalog.layersOf(dataset));
  const fields = dataset.fields.filter(
    (field) => isUntraced(dataset, field) && !field.personal && stated.get(field.name)?.spec.personal === undefined,
  );
  if (fields.length === 0) return undefined;
  const inputs = new Set(catalog.getAll('dataset', dataset.upstream));
  for (const input of inputs) {
    if (mayHideColumns(input)) for (const further of catalog.getAll('dataset', input.upstream)) inputs.add(further);
  }
  const sources = [...inputs].flatMap((input) =>
    input.fields.filter(({ personal }) => personal).map(({ name }) => withField(input.id, name)),
  );
  return sources.length > 0 ? { fields, sources } : undefined;
}
