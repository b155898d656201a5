# Generated, so edits here are lost. What you write in datasets/storefront.purchases.yaml wins.
name: purchases
platform: snowflake
subtype: source
qualifiedName: shop.raw.purchases
container: shop.raw
description: The shop's purchases, copied each hour.
owners:
  - team:data-platform
origin:
  tool: dbt
  id: source.shop.storefront.purchases
  path: models/sources.yml
  digest: e3b0c44298fc
  columnsFrom: warehouse
fields:
  - name: id
    type: integer
    nativeType: NUMBER(38,0)
    description: The purchase.
  - name: account_id
    type: integer
    nativeType: NUMBER(38,0)
    description: The account that made it.
  - name: state
    type: string
    nativeType: TEXT
    description: The shop's word for its progress.
  - name: total_cents
    type: integer
    nativeType: NUMBER(38,0)
    description: The price in euro cents.
  - name: created_at
    type: timestamp
    nativeType: TIMESTAMP_NTZ
    description: When it was paid for, in UTC.
