origin:
  tool: dbt
  id: model.shop.orders
  path: models/orders.sql
  docsPath: models/schema.yml
  digest: 0a1b2c3d4e5f
  columnsFrom: warehouse
  staleColumns: [coupon]
fields:
  - name: id
  - name: status
