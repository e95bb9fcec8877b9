with sort_values as {{ inlined() }} (
    select * from {{ ref('int_sort_values') }}
    where is_in_subset
),

portfolios as (select * from {{ ref('int_portfolios') }}),

first_samples as (
    select
        sort_key,
        formed_index,
        array_sort(array_agg(first_value)) as in_order,
        count(*) as n_values
    from sort_values
    group by sort_key, formed_index
),

first_ranges as (
    select
        portfolios.*,
        first_samples.formed_index,
        {{ breakpoint('first_samples', 'portfolios.first_from', '-inf') }} as first_above,
        {{ breakpoint('first_samples', 'portfolios.first_to', 'inf') }} as first_up_to
    from first_samples
    inner join portfolios on first_samples.sort_key = portfolios.sort_key
),

-- A dependent sort has a sample inside each first group. An independent one has one in all.
second_pools as (
    select distinct
        sort_key,
        formed_index,
        case when is_dependent then first_group else 0 end as pool,
        case when is_dependent then first_above else cast('-inf' as double) end as first_above,
        case when is_dependent then first_up_to else cast('inf' as double) end as first_up_to
    from first_ranges
    where is_double
),

second_samples as (
    select
        second_pools.sort_key,
        second_pools.formed_index,
        second_pools.pool,
        array_sort(array_agg(sort_values.second_value)) as in_order,
        count(*) as n_values
    from sort_values
    inner join second_pools
        on
            sort_values.sort_key = second_pools.sort_key
            and sort_values.formed_index = second_pools.formed_index
            and sort_values.first_value > second_pools.first_above
            and sort_values.first_value <= second_pools.first_up_to
    group by second_pools.sort_key, second_pools.formed_index, second_pools.pool
)

select
    portfolio_key,
    sort_key,
    formed_index,
    first_above,
    first_up_to,
    cast('-inf' as double) as second_above,
    cast('inf' as double) as second_up_to
from first_ranges
where not is_double

union all

select
    first_ranges.portfolio_key,
    first_ranges.sort_key,
    first_ranges.formed_index,
    first_ranges.first_above,
    first_ranges.first_up_to,
    {{ breakpoint('second_samples', 'first_ranges.second_from', '-inf') }} as second_above,
    {{ breakpoint('second_samples', 'first_ranges.second_to', 'inf') }} as second_up_to
from second_samples
inner join first_ranges
    on
        second_samples.sort_key = first_ranges.sort_key
        and second_samples.formed_index = first_ranges.formed_index
        and second_samples.pool
        = case when first_ranges.is_dependent then first_ranges.first_group else 0 end
