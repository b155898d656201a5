import { withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Entity, Field } from '../../core/resolve/entity.ts';
import { partsOf } from '../../core/resolve/neighbours.ts';
import { byImportance } from './importance.ts';

type Metric = Entity<'metric'>;

/** Which columns each metric is made from, both ways round. */
export class MetricColumns {
  readonly #catalog: Catalog;
  #byColumn: Map<string, Metric[]> | undefined;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  /** The `dataset#field` of a metric's own columns, then those of the metrics that it is made of, at any depth. */
  of(metric: Metric): string[] {
    // The loop also visits what it adds to the set. A set holds nothing twice, so a cycle ends.
    const metrics = new Set([metric]);
    for (const whole of metrics) {
      for (const part of partsOf(whole, this.#catalog)) if (part.kind === 'metric') metrics.add(part);
    }
    return [...new Set([...metrics].flatMap(({ dependsOn }) => dependsOn))];
  }

  /** The metrics that are made from a column, the most important first. */
  madeFrom(dataset: Dataset, field: Field): readonly Metric[] {
    this.#byColumn ??= this.#index();
    return this.#byColumn.get(withField(dataset.id, field.name)) ?? [];
  }

  #index(): Map<string, Metric[]> {
    const byColumn = new Map<string, Metric[]>();
    for (const metric of byImportance(this.#catalog.all('metric'))) {
      for (const column of this.of(metric)) {
        if (byColumn.get(column)?.push(metric) === undefined) byColumn.set(column, [metric]);
      }
    }
    return byColumn;
  }
}
