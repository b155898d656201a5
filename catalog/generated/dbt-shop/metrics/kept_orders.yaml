# Generated, so edits here are lost. What you write in metrics/kept_orders.yaml wins.
name: Kept orders
platform: dbt
description: Orders that were not sent back.
owners:
  - team:commerce
origin:
  tool: dbt
  id: metric.shop.kept_orders
  path: models/marts/orders.yml
upstream:
  - orders
dependsOn:
  - orders#ordered_at
  - orders#status
subtype: simple
calculation: The number of rows in `orders`, where `status` is not `'returned'`.
sql: |-
  select count(1) as kept_orders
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
