-- depends_on: {{ ref('stg_guard') }}
select
    firm_key,
    firm_id
from {{ ref('stg_firms') }}
