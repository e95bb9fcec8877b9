{% set weightings = ['equal', 'value'] %}

-- The date is stored, for a filter on it in portfolio_holdings to reach this table.
with shares as (
    select
        *,
        {{ month_end('month_index') }} as month
    from {{ ref('int_cohort_shares') }}
),

portfolios as (select * from {{ ref('int_portfolios') }}),

legs as (select * from {{ ref('int_portfolio_legs') }}),

by_weighting as (
    select
        portfolio_key,
        month_index,
        {{ stack_columns(
            ['weighting', 'share'], [["'equal'", 'equal_share'], ["'value'", 'value_share']]
        ) }}
    from shares
),

-- Ties can leave groups empty, so a spread's ends are the outermost groups that hold a firm.
ends as (
    select
        portfolios.sort_key,
        case when portfolios.is_double then portfolios.first_group else 1 end as pool,
        by_weighting.weighting,
        by_weighting.month_index,
        min(portfolios.portfolio_key) as low_key,
        max(portfolios.portfolio_key) as high_key
    from by_weighting
    inner join portfolios on by_weighting.portfolio_key = portfolios.portfolio_key
    where by_weighting.share > 0
    group by
        portfolios.sort_key,
        case when portfolios.is_double then portfolios.first_group else 1 end,
        by_weighting.weighting,
        by_weighting.month_index
),

-- A mean that left out a first group with firms in it would not control for the first.
placed as (
    select
        *,
        row_number() over (partition by sort_key, weighting, month_index order by pool) as place,
        count(*) over sort_month as n_pools,
        bool_and(low_key < high_key) over sort_month as has_every_spread
    from ends
    window sort_month as (partition by sort_key, weighting, month_index)
),

choices as (
    select
        legs.leg_key,
        placed.weighting,
        case when legs.is_high then placed.high_key else placed.low_key end as portfolio_key,
        case when legs.is_mean then 1e0 / placed.n_pools else 1e0 end as part,
        placed.month_index as chosen_in,
        {{ each_integer('placed.month_index', 'placed.month_index + 1') }} as month_index
    from placed
    inner join legs on placed.sort_key = legs.sort_key
    where
        (not legs.is_mean and legs.pool = placed.pool and placed.low_key < placed.high_key)
        or (legs.is_mean and legs.pool = placed.place and placed.has_every_spread)
),

-- A leg holds this month's choice, and sells what is left of last month's.
parts as (
    select
        {% for weighting in weightings %}
            sum(case when weighting = '{{ weighting }}' and chosen_in = month_index then part end)
                as {{ weighting }}_part,
            sum(case when weighting = '{{ weighting }}' and chosen_in < month_index then part end)
                as {{ weighting }}_old_part,
        {% endfor %}
        leg_key,
        portfolio_key,
        month_index
    from choices
    group by leg_key, portfolio_key, month_index
)

select
    {% for weighting in weightings %}
        {{ weighting }}_share,
        {{ weighting }}_old_share,
    {% endfor %}
    portfolio_key as leg_key,
    portfolio_key,
    weight_key,
    formed_index,
    month_index,
    month
from shares

union all

select
    {% for weighting in weightings %}
        shares.{{ weighting }}_share * parts.{{ weighting }}_part as {{ weighting }}_share,
        shares.{{ weighting }}_old_share * parts.{{ weighting }}_old_part
            as {{ weighting }}_old_share,
    {% endfor %}
    parts.leg_key,
    shares.portfolio_key,
    shares.weight_key,
    shares.formed_index,
    shares.month_index,
    shares.month
from shares
inner join parts
    on shares.portfolio_key = parts.portfolio_key and shares.month_index = parts.month_index
