format: 1
imports:
  - { from: dbt, path: ../target }
  - { from: json-schema, path: [../schemas/order.json], dataset: order }
  - { from: warehouse, env: FIELDBOOK_WAREHOUSE_URL, schema: [sales, finance] }
