{{ config(materialized='ephemeral') }}

select
    observations.*,  -- noqa: AM04
    windows.specification,
    windows.window_months,
    windows.end_index,
    windows.window_end,
    firms.firm_id,
    {{ month_end('observations.month_index') }} as month
from {{ ref('int_windows') }} as windows
inner join {{ ref('int_observations') }} as observations
    on
        windows.specification_key = observations.specification_key
        and windows.end_index >= observations.month_index
        and windows.end_index - windows.window_months < observations.month_index
inner join {{ ref('int_firms') }} as firms on observations.firm_key = firms.firm_key
