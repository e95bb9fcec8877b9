select
    sort,
    weighting,
    portfolio,
    n_months,
    mean_n_firms,
    mean_return,
    t_stat,
    annual_sharpe,
    max_drawdown,
    mean_turnover,
    net_return,
    net_t_stat,
    break_even_cost
from {{ ref('int_portfolio_performance') }}
