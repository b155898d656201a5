# Generated, so edits here are lost. What you write in datasets/customers.yaml wins.
name: customers
platform: snowflake
subtype: model
qualifiedName: shop.marts.customers
container: shop.marts
description: One row for each account that has ordered.
owners:
  - team:commerce
customProperties:
  materialized: table
origin:
  tool: dbt
  id: model.shop.customers
  path: models/marts/customers.sql
  digest: ac30bcf1b73f
  columnsFrom: warehouse
upstream:
  - orders
  - storefront.accounts
dependsOn:
  - orders#customer_id
  - storefront.accounts#country
  - storefront.accounts#email
  - storefront.accounts#id
fields:
  - name: customer_id
    type: integer
    nativeType: NUMBER(38,0)
    description: Identifies the customer.
    primaryKey: true
    upstream:
      - orders#customer_id
  - name: email
    type: string
    nativeType: TEXT
    description: The address used to sign in.
    personal: true
    customProperties:
      contains_pii: "true"
    upstream:
      - storefront.accounts#email
  - name: country
    type: string
    nativeType: TEXT
    description: ISO 3166 code of the delivery country.
    upstream:
      - storefront.accounts#country
  - name: first_ordered_at
    type: timestamp
    nativeType: TIMESTAMP_NTZ
    description: When they first ordered, in UTC.
    upstream:
      - orders#ordered_at
    computed: true
sql: |-
  select customer_id, email, country, min(ordered_at) as first_ordered_at
  from {{ ref('orders') }}
  join {{ source('storefront', 'accounts') }} on id = customer_id
  group by 1, 2, 3
checks:
  - name: not_null_customers_country
    field: country
    description: never null
    test: not_null
    severity: warn
  - name: not_null_customers_customer_id
    field: customer_id
    description: never null
    test: not_null
  - name: unique_customers_customer_id
    field: customer_id
    description: unique
    test: unique
