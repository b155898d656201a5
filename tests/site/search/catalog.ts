import { catalogOf } from '../../support/project.ts';

const dataset = (spec) => JSON.stringify({ platform: 'snowflake', ...spec });
const twin = (word, spec = {}) => dataset({ description: `Counts every ${word}.`, ...spec });

export function shop() {
  return catalogOf({
    'teams/sales.yaml': 'name: Sales desk',
    'people/kim.yaml': 'title: Cartographer',
    'domains/trade.yaml': 'name: Trade',
    'domains/retail.yaml': 'parent: trade',
    'tags/gold.yaml': 'name: Gilded',
    'glossary/churn.yaml': 'name: Attrition',
    'glossary/metrics.yaml': 'kind: glossaryNode',
    'containers/marts.yaml': 'platform: snowflake',
    'friendly-fields/TAKINGS.yaml': 'description: Money taken.',
    'properties/retention.yaml': 'allowedValues: [{ value: long, description: Kept for a decade. }]',
    'forms/audit.yaml': 'prompts: [{ id: d, type: description, title: Explain the provenance }]',
    'datasets/orders.yaml': dataset({
      qualifiedName: 'db.shop.orders',
      description: 'One row for each purchase.',
      owners: ['sales'],
      domain: 'retail',
      tier: 'P2',
      tags: ['gold'],
      fields: [
        { name: 'order_id', description: 'Identifies the purchase.' },
        { name: 'status', description: 'How far it has got.', values: { R: 'Sent back by courier.' } },
        { name: 'amt', type: 'number', friendly: 'TAKINGS' },
        { name: 'buyer.address.postcode', terms: ['churn'] },
      ],
    }),
    'datasets/orders.md': `${'Filler comes first. '.repeat(30)}Beware of the walrus. ${'More follows. '.repeat(30)}`,
    'datasets/stg_orders.yaml': dataset({
      description: 'Orders, orders and more orders. The order id is kept.',
      owners: ['kim'],
      tier: 'P0',
      fields: [{ name: 'status' }, { name: 'parent_order_id' }],
    }),
    'datasets/order_items.yaml': dataset({ platform: 'kafka', domain: 'trade', description: 'Join on order_id.' }),
    'datasets/table.yaml': dataset({ fields: [{ name: '$insert_id' }, { name: 'café_größe' }] }),
    'datasets/wiring.yaml': dataset({ description: 'Each cable.' }),
    'datasets/a_quiet.yaml': twin('heron'),
    'datasets/b_busy.yaml': twin('heron'),
    'generated/usage/b_busy.yaml': 'dataset: b_busy\nqueries: 900',
    'datasets/a_low.yaml': twin('otter', { tier: 'P3' }),
    'datasets/b_high.yaml': twin('otter', { tier: 'P1', owners: ['sales'] }),
    'datasets/a_old.yaml': twin('badger', { tier: 'P0', owners: ['sales'], deprecation: { note: 'Gone.' } }),
    'datasets/b_new.yaml': twin('badger'),
    'metrics/margin.yaml': 'name: Gross margin',
    'dashboards/weekly.yaml': 'name: Weekly review',
    'jobs/loader.yaml': 'name: Nightly loader',
    'models/scorer_1.yaml': 'name: scorer',
    'models/scorer_2.yaml': 'name: scorer',
    'version-sets/scoring.yaml': JSON.stringify({
      memberKind: 'mlModel',
      versions: [
        { member: 'scorer_1', label: '1.9', aliases: ['champion'] },
        { member: 'scorer_2', label: '1.10' },
      ],
    }),
  });
}
