description: One row for each order.
origin: { tool: dbt, id: model.shop.orders, path: models/marts/orders.sql }
