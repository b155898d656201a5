fields:
  - { name: id, type: integer }
checks:
  - { name: not_null_orders_id, field: id, description: never null, test: not_null, severity: warn }
  - { name: refunds_are_negative, description: refunds are negative, type: unit }
