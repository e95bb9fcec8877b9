{{ config(materialized='view') }}

with by_weighting as (
    select
        portfolio_key,
        month_index,
        firm_key,
        {{ stack_columns(
            ['weighting', 'weight'], [["'equal'", 'equal_weight'], ["'value'", 'value_weight']]
        ) }}
    from {{ ref('int_portfolio_weights') }}
),

-- Under overlapping cohorts, a firm can be in both legs of a spread.
netted as (
    select
        legs.sort,
        by_weighting.weighting,
        legs.portfolio,
        by_weighting.month_index,
        by_weighting.firm_key,
        sum(legs.exposure * by_weighting.weight) as weight
    from by_weighting
    inner join {{ ref('int_portfolio_legs') }} as legs
        on by_weighting.portfolio_key = legs.portfolio_key
    where by_weighting.weight > 0
    group by
        legs.sort,
        by_weighting.weighting,
        legs.portfolio,
        by_weighting.month_index,
        by_weighting.firm_key
)

select
    netted.sort,
    netted.weighting,
    netted.portfolio,
    {{ month_end('netted.month_index') }} as month,
    firms.firm_id,
    netted.weight
from netted
inner join {{ ref('int_portfolio_returns') }} as portfolios
    using (sort, weighting, portfolio, month_index)
inner join {{ ref('int_firms') }} as firms using (firm_key)
where portfolios.is_held
