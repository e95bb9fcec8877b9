with windows as (select * from {{ ref('int_windows') }}),

sums as (select * from {{ ref('int_window_sums') }})

select
    windows.specification,
    windows.window_months,
    windows.window_end,
    sums.n_firms,
    sums.return_std_dev as std_dev
from windows
inner join sums
    on
        windows.specification_key = sums.specification_key
        and windows.window_months = sums.window_months
        and windows.end_index = sums.end_index
