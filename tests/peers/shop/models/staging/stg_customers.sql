select id as customer_id, name, email, joined_on
from {{ ref('customers') }}
