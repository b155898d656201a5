description: One row for each order.
platform: postgres
owners: [{ id: platform, type: on_call }]
