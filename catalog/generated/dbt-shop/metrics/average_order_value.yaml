# Generated, so edits here are lost. What you write in metrics/average_order_value.yaml wins.
name: Average order value
platform: dbt
description: What a kept order brings in, in euros.
owners:
  - team:commerce
origin:
  tool: dbt
  id: metric.shop.average_order_value
  path: models/marts/orders.yml
upstream:
  - orders
dependsOn:
  - orders#ordered_at
  - orders#status
  - orders#total_eur
uses:
  - metric:kept_orders
  - metric:net_revenue
subtype: ratio
calculation: The metric `net_revenue` divided by the metric `kept_orders`.
sql: |-
  select 1.0 * numerator / nullif(denominator, 0) as average_order_value
  from (
    select sum(total_eur) as numerator
    from shop.marts.orders
    where status != 'returned'
  ) as input_1
  cross join (
    select count(1) as denominator
    from shop.marts.orders
    where status != 'returned'
  ) as input_2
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
