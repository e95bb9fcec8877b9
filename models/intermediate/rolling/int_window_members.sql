{{ config(materialized='view') }}

-- A window of W months holds the observations of its last W return months. These are the rows
-- over which the paper's within estimator (eq:lsdv) sums.
select
    sample_rows.specification_key,
    windows.window_months,
    windows.end_index,
    sample_rows.firm_key,
    sample_rows.month_index,
    windows.specification,
    windows.window_end,
    firms.firm_id,
    {{ month_end('sample_rows.month_index') }} as month
from {{ ref('int_sample') }} as sample_rows
inner join {{ ref('int_windows') }} as windows
    on
        sample_rows.specification_key = windows.specification_key
        and sample_rows.month_index <= windows.end_index
        and sample_rows.month_index > windows.end_index - windows.window_months
inner join {{ ref('int_firms') }} as firms on sample_rows.firm_key = firms.firm_key
where sample_rows.outcome is not null
