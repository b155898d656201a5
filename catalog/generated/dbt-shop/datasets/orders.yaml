# Generated, so edits here are lost. What you write in datasets/orders.yaml wins.
name: orders
platform: snowflake
subtype: model
qualifiedName: shop.marts.orders
container: shop.marts
description: One row for each order in the web shop. Test orders are left out.
owners:
  - team:commerce
tags:
  - finance
customProperties:
  materialized: table
origin:
  tool: dbt
  id: model.shop.orders
  path: models/marts/orders.sql
  digest: 6640a96e9afb
  columnsFrom: warehouse
upstream:
  - stg_orders
dependsOn:
  - stg_orders#status
fields:
  - name: order_id
    type: integer
    nativeType: NUMBER(38,0)
    description: Identifies the order.
    upstream:
      - stg_orders#order_id
  - name: customer_id
    type: integer
    nativeType: NUMBER(38,0)
    description: The customer who placed it.
    upstream:
      - stg_orders#customer_id
    references: customers#customer_id
  - name: status
    type: string
    nativeType: TEXT
    description: How far the order has got.
    upstream:
      - stg_orders#status
  - name: total_eur
    type: number
    nativeType: NUMBER(12,2)
    upstream:
      - stg_orders#total_eur
  - name: ordered_at
    type: timestamp
    nativeType: TIMESTAMP_NTZ
    description: When it was paid for, in UTC.
    upstream:
      - stg_orders#ordered_at
sql: |-
  select *
  from {{ ref('stg_orders') }}
  where status <> 'test'
compiledSql: |-
  select *
  from SHOP.STAGING.stg_orders
  where status <> 'test'
checks:
  - name: not_null_orders_ordered_at
    field: ordered_at
    description: never null
    test: not_null
  - name: relationships_orders_customer_id
    field: customer_id
    description: matches customers.customer_id
    test: relationships
