# Generated. The latest results of checks, with freshness and sizes.
datasets:
  - dataset: customers
    checks:
      - {name: not_null_customers_country, status: warn, at: "2026-12-24T06:10:00.000Z", digest: 69ef06e3}
      - {name: not_null_customers_customer_id, status: pass, at: "2026-12-24T06:10:00.000Z", digest: 4936eee3}
      - {name: unique_customers_customer_id, status: pass, at: "2026-12-24T06:10:00.000Z", digest: b88225a3}
    size:
      rows: 41305
      bytes: 2621440
      at: "2026-12-24T06:15:00.000Z"
  - dataset: orders
    checks:
      - {name: not_null_orders_ordered_at, status: pass, at: "2026-12-24T06:10:00.000Z", digest: fda7e52e}
      - {name: relationships_orders_customer_id, status: pass, at: "2026-12-24T06:10:00.000Z", digest: ea62b537}
    size:
      rows: 184220
      bytes: 9437184
      at: "2026-12-24T06:15:00.000Z"
  - dataset: storefront.purchases
    freshness:
      status: pass
      at: "2026-12-24T06:00:00.000Z"
      loadedAt: "2026-12-24T05:42:00.000Z"
      digest: 6b810496
      description: loaded within 12 hours, and at worst 2 days
