select id as order_id, customer_id, ordered_on, status, is_gift
from {{ ref('orders') }}
