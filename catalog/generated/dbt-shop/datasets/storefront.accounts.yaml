# Generated, so edits here are lost. What you write in datasets/storefront.accounts.yaml wins.
name: accounts
platform: snowflake
subtype: source
qualifiedName: shop.raw.accounts
container: shop.raw
description: The shop's accounts, copied each hour.
owners:
  - team:data-platform
origin:
  tool: dbt
  id: source.shop.storefront.accounts
  path: models/sources.yml
  digest: e3b0c44298fc
  columnsFrom: warehouse
fields:
  - name: id
    type: integer
    nativeType: NUMBER(38,0)
    description: The account.
  - name: email
    type: string
    nativeType: TEXT
    description: The address used to sign in.
    personal: true
    customProperties:
      contains_pii: "true"
  - name: country
    type: string
    nativeType: TEXT
    description: ISO 3166 code of the delivery country.
