datasets:
  - dataset: orders
    checks:
      - { name: not_null_orders_id, status: warn, at: "2026-03-01T06:00:00.000Z", digest: 1a2b3c4d }
      - {
          name: refunds_are_negative,
          status: unknown,
          at: "2026-02-27T06:00:00.000Z",
          digest: 5e6f7a8b,
          outdated: true,
        }
    freshness:
      status: fail
      at: "2026-03-01T05:55:00.000Z"
      description: loaded within 12 hours
      loadedAt: "2026-02-26T23:10:00.000Z"
    size: { rows: 1200, bytes: 96000, at: "2026-03-01T06:05:00.000Z" }
