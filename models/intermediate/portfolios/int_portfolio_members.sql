{{ config(materialized='ephemeral') }}

with sort_values as (select * from {{ ref('int_sort_values') }}),

breakpoints as (select * from {{ ref('int_breakpoints') }}),

earnings as (
    select
        firm_key,
        month_index,
        simple_return
    from {{ ref('stg_firm_months') }}
    where simple_return is not null
)

select
    sort_values.sort_key,
    breakpoints.portfolio_key,
    sort_values.firm_key,
    sort_values.month_index,
    earnings.simple_return,
    case
        when sort_values.weight > 0 and earnings.simple_return is not null then sort_values.weight
    end as weight
from sort_values
left join breakpoints
    on
        sort_values.sort_key = breakpoints.sort_key
        and sort_values.month_index = breakpoints.month_index
        and sort_values.first_value > breakpoints.first_above
        and sort_values.first_value <= breakpoints.first_up_to
        and sort_values.second_value > breakpoints.second_above
        and sort_values.second_value <= breakpoints.second_up_to
left join earnings
    on sort_values.firm_key = earnings.firm_key and sort_values.month_index = earnings.month_index
