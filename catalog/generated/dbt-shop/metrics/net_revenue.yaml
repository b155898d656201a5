# Generated, so edits here are lost. What you write in metrics/net_revenue.yaml wins.
name: Net revenue
platform: dbt
description: What customers paid, in euros, for the orders that they kept.
owners:
  - team:commerce
origin:
  tool: dbt
  id: metric.shop.net_revenue
  path: models/marts/orders.yml
upstream:
  - orders
dependsOn:
  - orders#ordered_at
  - orders#status
  - orders#total_eur
subtype: simple
calculation: The sum of `total_eur` in `orders`, where `status` is not `'returned'`.
sql: |-
  select sum(total_eur) as net_revenue
  from shop.marts.orders
  where status != 'returned'
dimensions:
  - name: metric_time
    type: time
    field: orders#ordered_at
  - name: order__ordered_at
    type: time
    field: orders#ordered_at
  - name: order__status
    field: orders#status
  - name: customer__country
    field: customers#country
