import type { DbtMetric, DbtSemanticModel } from './artifacts.ts';

/** A metric in the shape that dbt has had since 1.6, with a semantic model when it needs one of its own. */
export interface Upgraded {
  readonly metric: DbtMetric;
  readonly model?: DbtSemanticModel;
}

/** Before dbt 1.6 a metric named its model, columns and filters itself. Any later one is given back as it is. */
export function upgrade(old: DbtMetric, all: ReadonlyMap<string, DbtMetric>): Upgraded {
  const { name, unique_id, calculation_method: method, timestamp, window } = old;
  if (!method) return { metric: old };
  const filter = {
    where_filters: (old.filters ?? []).map(({ field, operator, value }) => ({
      where_sql_template: `${field} ${operator} ${value}`,
    })),
  };
  const expr = String(old.expression ?? '').replace(/\{\{\s*metric\(\s*['"](\w+)['"]\s*\)\s*\}\}/g, '$1');
  if (method === 'derived') {
    const metrics = [...new Set(old.depends_on?.nodes)].map((id) => ({ name: all.get(id)?.name ?? id }));
    return { metric: { ...old, type: 'derived', filter, type_params: { expr, metrics } } };
  }
  const model: DbtSemanticModel = {
    unique_id,
    name: unique_id,
    depends_on: old.depends_on,
    defaults: { agg_time_dimension: timestamp },
    dimensions: [
      ...(timestamp ? [{ name: timestamp, type: 'time' }] : []),
      ...(old.dimensions ?? []).map((one) => ({ name: one })),
    ],
  };
  const type_params = {
    expr: expr || name,
    window,
    metric_aggregation_params: { semantic_model: model.name, agg: method },
  };
  return { metric: { ...old, type: window?.count ? 'cumulative' : 'simple', filter, type_params }, model };
}
