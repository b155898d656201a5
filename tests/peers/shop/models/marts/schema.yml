models:
  - name: customer_value
    description: What each customer has ordered and paid.
    # Only some columns are listed, and in another order than the table's.
    columns:
      - name: total_paid
        description: The sum of the customer's payments.
      - name: customer_id
        data_tests: [unique, not_null]
