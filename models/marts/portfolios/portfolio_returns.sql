select
    sort,
    weighting,
    portfolio,
    {{ month_end('month_index') }} as month,
    n_firms,
    simple_return,
    turnover,
    net_return,
    {{ compounded('simple_return', 'so_far') }} as gross_value,
    -- Leaving out a month without a cost, such as the first, could lift this above the gross value.
    case
        when count(net_return) over (partition by sort, weighting, portfolio) > 0
            then {{ compounded('coalesce(net_return, simple_return)', 'so_far') }}
    end as net_value
from {{ ref('int_portfolio_returns') }}
where simple_return is not null
window so_far as (partition by sort, weighting, portfolio order by month_index)
