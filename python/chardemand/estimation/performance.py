"""What a portfolio's monthly returns and turnover come to."""

import numpy as np

from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array
from chardemand.estimation.time_series import series_mean

# Drifted weights miss unchanged ones by about 1e-16, which is no trade.
_NO_TURNOVER = 1e-12


def performance(
    months: np.ndarray, returns: Array, turnover: Array, net_returns: Array, lags: int | None
) -> dict[str, float]:
    """All are (T,), in order of month. Turnover and net returns may hold NaN.

    The break-even cost is the mean return over the mean traded value, which is twice the turnover,
    both over the months that have turnover.
    """
    gross, net = series_mean(months, returns, lags), series_mean(months, net_returns, lags)
    volatility = returns.std(ddof=1) if len(returns) > 1 else np.nan
    is_traded = ~np.isnan(turnover)
    mean_turnover = float(ratio(turnover[is_traded].sum(), is_traded.sum()))
    is_costly = mean_turnover > _NO_TURNOVER
    return {
        "n_months": gross.n_months,
        "mean_return": gross.mean,
        "t_stat": gross.t_stat,
        "annual_sharpe": float(ratio(gross.mean * np.sqrt(12), volatility)),
        "max_drawdown": max_drawdown(returns),
        "mean_turnover": mean_turnover,
        "net_return": net.mean,
        "net_t_stat": net.t_stat,
        "break_even_cost": returns[is_traded].mean() / (2 * mean_turnover) if is_costly else np.nan,
    }


def max_drawdown(returns: Array) -> float:
    """The largest share of an earlier peak that was lost. A loss of 100% or more ends it all."""
    values = np.cumprod(np.maximum(1 + returns, 0))
    return float((1 - values / np.maximum.accumulate(np.maximum(values, 1))).max())
