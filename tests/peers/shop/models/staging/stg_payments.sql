select id as payment_id, order_id, cast(cents / 100 as decimal(10, 2)) as amount, paid_at, "Method" as method
from {{ source('till', 'payments') }}
