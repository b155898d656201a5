checks:
  - { name: not_null_orders_id, description: every order has a number }
  - { name: reconciled, description: agrees with the ledger }
