sources:
  - name: till
    schema: raw
    tables:
      - name: payments
        description: One row for each payment that the till took.
        columns:
          - name: cents
            description: The amount, in cents.

models:
  - name: stg_customers
    description: One row for each customer.
    columns:
      - name: customer_id
        description: Identifies the customer.
        data_tests: [unique, not_null]
      - name: email
        config:
          meta: { pii: true }
  - name: stg_orders
    description: One row for each order.
    columns:
      - name: order_id
        data_tests: [unique, not_null]
      - name: customer_id
        data_tests:
          - relationships:
              arguments: { to: "ref('stg_customers')", field: customer_id }
