import { after, importDbt, model } from './dbt.ts';
import { catalogOf } from './project.ts';

export const TABLES = {
  orders: { id: 'int', customer_id: 'int', amount: 'int', is_food: 'boolean', ordered_at: 'timestamp', note: 'text' },
  customers: { customer_id: 'int', region_id: 'int', amount: 'int', kind: 'text', joined_at: 'timestamp' },
  regions: { id: 'int', name: 'text' },
};

export const MODELS = Object.fromEntries(Object.keys(TABLES).map((name) => [name, model(name)]));

function node(resource_type, name, more) {
  return { unique_id: `${resource_type}.shop.${name}`, resource_type, package_name: 'shop', name, ...more };
}

export const exposure = (name, more) => node('exposure', name, { type: 'dashboard', ...more });
export const savedQuery = (name, more) => node('saved_query', name, more);
export const metric = (name, type, type_params, more) => node('metric', name, { type, type_params, ...more });
export const where = (...templates) => ({ where_filters: templates.map((one) => ({ where_sql_template: one })) });

/** A simple metric in the shape of dbt 1.12. */
export function aggregate(name, agg, expr, { on = 'orders', params, ...more } = {}) {
  return metric(name, 'simple', { expr, metric_aggregation_params: { semantic_model: on, agg, ...params } }, more);
}

const time = (name) => ({ name, type: 'time', type_params: { time_granularity: 'day' } });

export const SEMANTIC_MODELS = [
  node('semantic_model', 'orders', {
    ...after(MODELS.orders),
    defaults: { agg_time_dimension: 'ordered_at' },
    entities: [
      { name: 'order', type: 'primary', expr: 'id' },
      { name: 'customer', type: 'foreign', expr: 'customer_id' },
    ],
    dimensions: [time('ordered_at'), { name: 'is_food' }, { name: 'is_large', expr: 'amount > 15' }],
    measures: [{ name: 'amount', agg: 'sum' }],
  }),
  node('semantic_model', 'customers', {
    ...after(MODELS.customers),
    defaults: { agg_time_dimension: 'joined_at' },
    entities: [
      { name: 'customer', type: 'primary', expr: 'customer_id' },
      { name: 'region', type: 'foreign', expr: 'region_id' },
    ],
    dimensions: [time('joined_at'), { name: 'kind' }],
    measures: [{ name: 'signups', agg: 'sum', expr: '1' }],
  }),
  node('semantic_model', 'regions', {
    ...after(MODELS.regions),
    entities: [{ name: 'region', type: 'primary', expr: 'id' }],
    dimensions: [{ name: 'name' }],
  }),
];

/** Imports metrics, exposures and saved queries over a small shop. */
export async function importShop(nodes, { project = catalogOf(), ...options } = {}) {
  const all = [...SEMANTIC_MODELS, ...nodes];
  const of = (type) =>
    Object.fromEntries(all.filter((one) => one.resource_type === type).map((one) => [one.unique_id, one]));
  const result = await importDbt(project, Object.values(MODELS), {
    metadata: { adapter_type: 'duckdb' },
    tables: Object.fromEntries(Object.entries(TABLES).map(([name, types]) => [MODELS[name].unique_id, types])),
    metrics: of('metric'),
    exposures: of('exposure'),
    semantic_models: of('semantic_model'),
    saved_queries: of('saved_query'),
    ...options,
  });
  const { entities } = project.catalog().stored;
  const written = (kind, id) => entities.find((one) => one.kind === kind && one.id === id)?.document.data;
  return { project, written, notes: result.notes, summary: result.summary, errors: result.errors };
}
