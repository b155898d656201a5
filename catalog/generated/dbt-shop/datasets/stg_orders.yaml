# Generated, so edits here are lost. What you write in datasets/stg_orders.yaml wins.
name: stg_orders
platform: snowflake
subtype: model
qualifiedName: shop.staging.stg_orders
container: shop.staging
description: Purchases with clear names, and amounts in euros.
owners:
  - team:commerce
customProperties:
  materialized: view
origin:
  tool: dbt
  id: model.shop.stg_orders
  path: models/staging/stg_orders.sql
  digest: ee8ac8ab176c
  columnsFrom: warehouse
upstream:
  - storefront.purchases
fields:
  - name: order_id
    type: integer
    nativeType: NUMBER(38,0)
    description: Identifies the order.
    upstream:
      - storefront.purchases#id
  - name: customer_id
    type: integer
    nativeType: NUMBER(38,0)
    description: The customer who placed it.
    upstream:
      - storefront.purchases#account_id
  - name: status
    type: string
    nativeType: TEXT
    description: How far the order has got.
    upstream:
      - storefront.purchases#state
  - name: total_eur
    type: number
    nativeType: NUMBER(12,2)
    description: The price in euros.
    upstream:
      - storefront.purchases#total_cents
    computed: true
  - name: ordered_at
    type: timestamp
    nativeType: TIMESTAMP_NTZ
    description: When it was paid for, in UTC.
    upstream:
      - storefront.purchases#created_at
sql: |-
  select
    id as order_id,
    account_id as customer_id,
    state as status,
    {{ to_euros('total_cents') }} as total_eur,
    created_at as ordered_at
  from {{ source('storefront', 'purchases') }}
compiledSql: |-
  select
    id as order_id,
    account_id as customer_id,
    state as status,
    (total_cents / 100)::number(12, 2) as total_eur,
    created_at as ordered_at
  from SHOP.RAW.purchases
macros:
  - name: shop.to_euros
    sql: |-
      {% macro to_euros(cents) %}
        ({{ cents }} / 100)::number(12, 2)
      {% endmacro %}
