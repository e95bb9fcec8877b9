with windows as (select * from {{ ref('int_windows') }}),

months as (select * from {{ ref('int_month_coverage') }}),

levels as (
    select * from {{ ref('int_terms') }}
    where term = 'beta' and specification_key in (select months.specification_key from months)
)

-- A window's coverage is the least of its months'. A window without a row fits nothing.
select
    windows.specification_key,
    windows.window_months,
    windows.end_index,
    levels.term_key as sort_key,
    levels.characteristic,
    min(months.coverage) as coverage,
    coalesce(bool_and(months.is_included), false) as is_included
from windows
inner join levels on windows.specification_key = levels.specification_key
left join months
    on
        windows.specification_key = months.specification_key
        and levels.term_key = months.sort_key
        and windows.end_index - months.month_index between 0 and windows.window_months - 1
group by
    windows.specification_key, windows.window_months, windows.end_index,
    levels.term_key, levels.characteristic
