import { InputError } from '../core/model/errors.ts';
import { DRAFT_07 } from '../core/model/json-schema.ts';
import { listOf, quote } from '../core/model/text.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import { declarationOf, declaredSchema } from '../core/resolve/declaration.ts';
import type { Dataset, Entity } from '../core/resolve/entity.ts';
import { lookUp, lookUpEntity } from '../core/resolve/look-up.ts';
import { DERIVED_BY } from '../core/resolve/views/derived.ts';
import { isPartitionField } from '../core/resolve/views/view.ts';
import { unflattenFields } from '../lib/json-schema/unflatten.ts';
import type { Exposed, Note, Typed } from './target.ts';

/** The datasets that `references` name, each with its view. With no references, all that have a view to export. */
export function selectExposed(
  catalog: Catalog,
  references: readonly string[],
  needsRawTable: boolean,
  note: Note,
): Exposed[] {
  const named = new Set(datasetsNamed(catalog, references).map((dataset) => sourceOf(dataset, catalog)));
  const datasets = named.size > 0 ? [...named] : catalog.getAll('dataset', [...catalog.views.keys()]);
  const selected: Exposed[] = [];
  for (const dataset of datasets) {
    const view = catalog.views.get(dataset.id);
    const id = quote(dataset.id);
    let obstacle: string | undefined;
    if (!view?.columns.length)
      obstacle = `${id} exposes nothing. In datasets/${dataset.id}.yaml, add "friendly: NAME" to a field that is not personal.`;
    else if (needsRawTable && !dataset.raw)
      obstacle = `${id} does not say where its records are. In datasets/${dataset.id}.yaml, add "raw: { table: TABLE, column: COLUMN }".`;
    else if (needsRawTable && isPartitionField(dataset.split?.field, dataset))
      obstacle = `${id} is split by the partition field ${quote(dataset.split?.field ?? '')}, which is not in its raw JSON. Load the field into the JSON, and give it "partition: false" in datasets/${dataset.id}.yaml.`;
    else selected.push({ dataset, view });

    if (obstacle && named.size > 0) throw new InputError(obstacle);
    if (obstacle) note(`Skipped: ${obstacle}`);
    if (view?.withheld.length) note(`${id}: left out as personal: ${listOf(view.withheld.map(({ name }) => name))}.`);
    if (view?.wrapped.length)
      note(
        `${id}: left out, as the values inside are wrapped: ${listOf(view.wrapped)}. Expose the fields inside instead.`,
      );
    if (view?.partitioned.length)
      note(`${id}: left out, as partition fields are not in the raw JSON: ${listOf(view.partitioned)}.`);
    if (isPartitionField(dataset.buildField, dataset) && view?.columns.some(({ sources }) => sources.length > 1))
      note(`${id}: its build is a partition field, so a column with several fields takes the first that has a value.`);
    if (!obstacle && view?.undescribed.length)
      note(`${id} is not ready. Not described: ${listOf(view.undescribed, 'and', 8)}.`);
  }
  if (datasets.length === 0)
    throw new InputError('No dataset exposes anything. Add "friendly: NAME" to the fields that should be exposed.');
  if (selected.length === 0) throw new InputError('Every dataset was skipped, for the reasons above.');
  return selected;
}

/** The datasets that `references` name, each with its schema. With no references, `byDefault` says which to take. */
export function selectTyped(catalog: Catalog, references: readonly string[], byDefault: 'declared' | 'all'): Typed[] {
  const datasets =
    references.length > 0
      ? datasetsNamed(catalog, references)
      : catalog.all('dataset').filter(({ id }) => byDefault === 'all' || declarationOf(catalog, id));
  if (datasets.length === 0)
    throw new InputError(
      byDefault === 'all'
        ? 'The catalog has no datasets.'
        : 'No event is declared. Run "fieldbook events sync", or name the datasets to export.',
    );
  return datasets.map((dataset) => ({
    dataset,
    schema: declaredSchema(catalog, dataset.id) ?? {
      $schema: DRAFT_07,
      title: dataset.name,
      ...(dataset.description && { description: dataset.description }),
      ...unflattenFields(dataset.fields),
    },
  }));
}

/** The entities that `references` name, or every entity when there are no references. */
export function selectEntities(catalog: Catalog, references: readonly string[]): Entity[] {
  const named = new Set(references.map((reference) => lookUpEntity(catalog, reference)));
  return [...(named.size > 0 ? named : catalog.entities)];
}

/** The datasets that `references` name, without duplicates. */
export function datasetsNamed(catalog: Catalog, references: readonly string[]): Dataset[] {
  const datasets = references.map((reference) => {
    const { entity } = lookUp(catalog, reference);
    if (entity.kind !== 'dataset') throw new InputError(`${quote(reference)} is not a dataset.`);
    return entity;
  });
  return [...new Set(datasets)];
}

/** For a generated view or aggregate, the dataset that it is derived from. For any other, the dataset itself. */
function sourceOf(dataset: Dataset, catalog: Catalog): Dataset {
  return (dataset.origin?.tool === DERIVED_BY && catalog.get('dataset', dataset.origin.id)) || dataset;
}
