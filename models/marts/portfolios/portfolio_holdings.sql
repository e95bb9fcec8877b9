{{ config(materialized='view') }}

select
    positions.sort,
    positions.weighting,
    positions.portfolio,
    positions.month,
    firms.firm_id,
    positions.weight
from {{ ref('int_positions') }} as positions
inner join {{ ref('int_firms') }} as firms on positions.firm_key = firms.firm_key
where positions.is_held
