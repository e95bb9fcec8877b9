-- depends_on: {{ ref('stg_guard') }}
select distinct
    firm_key,
    firm_id
from {{ ref('stg_firm_months') }}
