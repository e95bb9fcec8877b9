select
    sort,
    weighting,
    portfolio,
    {{ month_end('month_index') }} as month,
    n_firms,
    simple_return,
    turnover
from {{ ref('int_portfolio_returns') }}
where simple_return is not null
