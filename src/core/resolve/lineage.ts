import { parseReference, withField } from '../model/reference.ts';
import type { Directory } from './directory.ts';
import type { Dataset, Field, SharedSpec } from './entity.ts';
import type { Layered } from './layers.ts';

export interface DatasetField {
  readonly dataset: Dataset;
  readonly field: Field;
}

/**
 * The upstream datasets that column lineage implies. Lineage traced from dbt's SQL is ignored here: dbt's own graph is
 * exact, while tracing skips over a model that does not list the column.
 */
export function impliedUpstream(dataset: Layered, fields: readonly Field[], directory: Directory): string[] {
  const layered = directory.fieldsOf(dataset);
  const isTraced = ({ name }: Field): boolean =>
    layered.get(name)?.entries.findLast(({ spec }) => spec.upstream)?.file.document.data.origin?.tool === 'dbt';
  const specs = dataset.files.map(({ document }) => document.data as SharedSpec);
  const { dependsOn, origin } = specs.findLast((spec) => spec.dependsOn) ?? {};
  return fields
    .filter((field) => field.upstream.length > 0 && !isTraced(field))
    .flatMap(({ upstream }) => upstream)
    .concat(origin?.tool === 'dbt' ? [] : directory.fields(dependsOn))
    .map((source) => parseReference(source).name);
}

/** Whether a field may be made from any field of its dataset's inputs. */
export function isUntraced(dataset: Dataset, field: Field): boolean {
  return field.untraced ?? (dataset.untraced === true && field.upstream.length === 0);
}

/** Whether a dataset's list of columns may not be what its code gives. */
export function hasUnsureColumns({ origin }: Pick<Dataset, 'origin'>): boolean {
  return origin?.columnsFrom === 'docs' || origin?.columnsFrom === 'earlier';
}

/** Whether a dataset may pass on columns of its inputs that it does not list. */
export function mayHideColumns(dataset: Dataset): boolean {
  return dataset.untraced === true && (dataset.fields.length === 0 || hasUnsureColumns(dataset));
}

/** Fills in each dataset's `downstream`, in the order of `datasets`. */
export function linkDownstream(datasets: ReadonlyMap<string, Dataset>): void {
  for (const dataset of datasets.values()) {
    for (const id of dataset.upstream) datasets.get(id)?.downstream.push(dataset.id);
  }
}

/** The fields that are made directly from each `dataset#field`. */
export function fieldsByUpstream(datasets: readonly Dataset[]): Map<string, DatasetField[]> {
  const madeFrom = new Map<string, DatasetField[]>();
  for (const dataset of datasets) {
    for (const field of dataset.fields) {
      for (const source of field.upstream) {
        const made = madeFrom.get(source);
        if (made) made.push({ dataset, field });
        else madeFrom.set(source, [{ dataset, field }]);
      }
    }
  }
  return madeFrom;
}

/**
 * Gives each undescribed copy of a field the nearest upstream description. A UNION column inherits a description only
 * when every branch has the same one.
 */
export function inheritDescriptions(datasets: readonly Dataset[], madeFrom: ReadonlyMap<string, DatasetField[]>): void {
  const wanted = new Set<string>();
  for (const { fields } of datasets) {
    for (const { description, upstream } of fields) {
      if (description === '') for (const source of upstream) wanted.add(source);
    }
  }
  const described: DatasetField[] = [];
  for (const dataset of wanted.size > 0 ? datasets : []) {
    for (const field of dataset.fields) {
      if (field.description !== '' && wanted.has(withField(dataset.id, field.name))) described.push({ dataset, field });
    }
  }
  const candidates = new Map<Field, { description: string; descriptionFrom: string; agreeing: number }>();
  // This is a breadth-first queue. A field is added only once, when it gets its description, so a cycle ends.
  for (const { dataset, field: source } of described) {
    const reference = withField(dataset.id, source.name);
    const { description, descriptionFrom = reference } = source;
    for (const made of madeFrom.get(reference) ?? []) {
      const { field } = made;
      if (field.description !== '' || (field.computed ?? field.upstream.length > 1)) continue;
      const candidate = candidates.get(field) ?? { description, descriptionFrom, agreeing: 0 };
      if (candidate.description === description) candidate.agreeing++;
      if (candidate.agreeing < field.upstream.length) candidates.set(field, candidate);
      else {
        Object.assign(field, { description, descriptionFrom: candidate.descriptionFrom });
        described.push(made);
      }
    }
  }
}
