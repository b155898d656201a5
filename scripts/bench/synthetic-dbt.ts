import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from './measure.ts';

const MEASURES = Array.from({ length: 16 }, (_, index) => `amount_${index}`);
const TYPES = { id: 'INTEGER', account_id: 'INTEGER', status: 'VARCHAR', created_at: 'TIMESTAMP' };
const COLUMNS = [...Object.entries(TYPES), ...MEASURES.map((name) => [name, 'DOUBLE'] as const)];
export const COLUMNS_PER_MODEL = COLUMNS.length;

/** Queries in the style of dbt's guide: staging, a join, an aggregate, and a union with a window. Each keeps COLUMNS. */
const QUERIES: readonly ((a: string, b: string) => string)[] = [
  (a) => `with source as (select * from ${a}),
renamed as (
  select id, account_id, lower(trim(status)) as status, cast(created_at as timestamp) as created_at,
    ${MEASURES.map((name) => `${name} / 100.0 as ${name}`).join(',\n    ')}
  from source where status is not null
)
select * from renamed`,
  (a, b) => `with orders as (select * from ${a}), payments as (select * from ${b}),
final as (
  select orders.id, orders.account_id, orders.created_at,
    case when payments.id is null then 'unpaid' else orders.status end as status,
    ${MEASURES.map((name) => `coalesce(payments.${name}, orders.${name}, 0) as ${name}`).join(',\n    ')}
  from orders left join payments on payments.account_id = orders.account_id
)
select * from final`,
  (a) => `select min(id) as id, account_id, status, max(created_at) as created_at,
  ${MEASURES.map((name) => `sum(${name}) as ${name}`).join(',\n  ')}
from ${a} group by account_id, status having count(*) > 1`,
  (a, b) => `with unioned as (select * from ${a} union all select * from ${b}),
ranked as (select *, row_number() over (partition by id order by created_at desc) as place from unioned)
select ${COLUMNS.map(([name]) => name).join(', ')} from ranked where place = 1`,
];

/** Writes what `dbt docs generate` would for a project of this size. `edit` changes the SQL of its last model. */
export function writeSyntheticDbt(target: string, models: number, edit = 0): void {
  const random = seededRandom();
  const columns = Object.fromEntries(COLUMNS.map(([name]) => [name, { name, description: `The ${name} of a row.` }]));
  const shared = { package_name: 'shop', database: 'db', columns };
  const sources = Array.from({ length: Math.ceil(models / 10) }, (_, index) => {
    const name = `raw_${index}`;
    return { ...shared, unique_id: `source.shop.app.${name}`, resource_type: 'source', name, schema: 'raw' };
  });
  const relations = sources.map(({ unique_id, name }) => ({
    unique_id,
    jinja: `{{ source('app', '${name}') }}`,
    sql: `"db"."raw"."${name}"`,
  }));
  const nodes = Array.from({ length: models }, (_, index) => {
    const [name, query] = [`model_${index}`, QUERIES[index % QUERIES.length] as (typeof QUERIES)[number]];
    const parents = Array.from({ length: query.length }, () => relations[random(relations.length)]);
    const code = (form: 'jinja' | 'sql'): string =>
      query(parents[0]?.[form] ?? '', parents[1]?.[form] ?? '') + (index === models - 1 ? `\n-- edit ${edit}` : '');
    const unique_id = `model.shop.${name}`;
    relations.push({ unique_id, jinja: `{{ ref('${name}') }}`, sql: `"db"."main"."${name}"` });
    return {
      ...shared,
      unique_id,
      resource_type: 'model',
      name,
      schema: 'main',
      description: `One row for each ${name}.`,
      original_file_path: `models/${name}.sql`,
      config: { materialized: 'table' },
      language: 'sql',
      raw_code: code('jinja'),
      compiled_code: code('sql'),
      depends_on: { nodes: parents.map((parent) => parent?.unique_id), macros: [] },
    };
  });

  const table = { columns: Object.fromEntries(COLUMNS.map(([name, type], index) => [name, { name, type, index }])) };
  const byId = <Node extends { unique_id: string }>(list: readonly Node[], value: (node: Node) => object): object =>
    Object.fromEntries(list.map((node) => [node.unique_id, value(node)]));
  const metadata = {
    dbt_schema_version: 'https://schemas.getdbt.com/dbt/manifest/v12.json',
    project_name: 'shop',
    adapter_type: 'duckdb',
  };
  const manifest = {
    metadata,
    nodes: byId(nodes, (node) => node),
    sources: byId(sources, (source) => ({ ...source, source_name: 'app' })),
  };
  const catalog = { nodes: byId(nodes, () => table), sources: byId(sources, () => table) };
  mkdirSync(target, { recursive: true });
  writeFileSync(join(target, 'manifest.json'), JSON.stringify(manifest));
  writeFileSync(join(target, 'catalog.json'), JSON.stringify(catalog));
}
