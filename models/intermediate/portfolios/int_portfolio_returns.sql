with months as (select * from {{ ref('int_portfolio_months') }}),

portfolios as (select * from {{ ref('int_portfolios') }}),

sorts as (
    select
        sort_key,
        sort,
        has_weights,
        max(first_group) as n_first_groups
    from portfolios
    group by sort_key, sort, has_weights
),

by_weighting as (
    select
        sort_key,
        portfolio_key,
        month_index,
        n_members,
        {{ stack_columns(['weighting', 'n_firms', 'simple_return', 'turnover'], [
            ["'equal'", 'n_equal', 'equal_return', 'equal_turnover'],
            ["'value'", 'n_value', 'value_return', 'value_turnover'],
        ]) }}
    from months
),

long_only as (
    select
        by_weighting.*,
        sorts.sort,
        sorts.n_first_groups,
        portfolios.portfolio,
        portfolios.spread,
        portfolios.leg,
        portfolios.is_double
    from by_weighting
    inner join sorts on by_weighting.sort_key = sorts.sort_key
    left join portfolios on by_weighting.portfolio_key = portfolios.portfolio_key
    where by_weighting.weighting = 'equal' or sorts.has_weights
),

spreads as (
    select
        sort,
        weighting,
        spread,
        month_index,
        is_double,
        n_first_groups,
        sum(n_firms) as n_firms,
        sum(leg * simple_return) as simple_return,
        case when count(turnover) = 2 then sum(turnover) end as turnover
    from long_only
    where leg != 0
    group by sort, weighting, spread, month_index, is_double, n_first_groups
    having count(simple_return) = 2
),

-- A mean over the first groups that happen to have a spread would not control for the first.
mean_spreads as (
    select
        sort,
        weighting,
        month_index,
        sum(n_firms) as n_firms,
        avg(simple_return) as simple_return,
        case when count(turnover) = count(*) then avg(turnover) end as turnover
    from spreads
    where is_double
    group by sort, weighting, month_index, n_first_groups
    having count(*) = n_first_groups
)

select
    sort,
    weighting,
    portfolio,
    month_index,
    n_members,
    n_firms,
    case when portfolio is not null then simple_return end as simple_return,
    turnover
from long_only

union all

select
    sort,
    weighting,
    spread as portfolio,
    month_index,
    null as n_members,
    cast(n_firms as bigint) as n_firms,
    simple_return,
    turnover
from spreads

union all

select
    sort,
    weighting,
    'high_minus_low' as portfolio,
    month_index,
    null as n_members,
    cast(n_firms as bigint) as n_firms,
    simple_return,
    turnover
from mean_spreads
