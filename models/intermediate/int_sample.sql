-- Result views read these rows, so they wait for the guard.
-- depends_on: {{ ref('stg_guard') }}
select
    specification_key,
    firm_key,
    month_index,
    outcome
from {{ ref('stg_sample') }}
