with sort_values as (select * from {{ ref('int_sort_values') }}),

breakpoints as (select * from {{ ref('int_breakpoints') }})

select
    sort_values.sort_key,
    breakpoints.portfolio_key,
    sort_values.formed_index,
    sort_values.firm_key
from sort_values
left join breakpoints
    on
        sort_values.sort_key = breakpoints.sort_key
        and sort_values.formed_index = breakpoints.formed_index
        and sort_values.first_value > breakpoints.first_above
        and sort_values.first_value <= breakpoints.first_up_to
        and sort_values.second_value > breakpoints.second_above
        and sort_values.second_value <= breakpoints.second_up_to
