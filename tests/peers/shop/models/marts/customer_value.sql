select
    customers.customer_id,
    customers.name,
    count(distinct orders.order_id) as order_count,
    sum(payments.amount) as total_paid,
    avg(payments.amount) as mean_payment,
    max(payments.paid_at) as last_paid_at,
    list(distinct orders.status) as statuses
from {{ ref('stg_customers') }} as customers
left join {{ ref('stg_orders') }} as orders on orders.customer_id = customers.customer_id
left join {{ ref('stg_payments') }} as payments on payments.order_id = orders.order_id
group by customers.customer_id, customers.name
