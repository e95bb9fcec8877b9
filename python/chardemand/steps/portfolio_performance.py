"""Each sorted portfolio's record, before and after trading costs."""

import pandas as pd
import pyarrow as pa

from chardemand.estimation.performance import performance
from chardemand.steps.arrow import COUNT, TEXT, numbers
from chardemand.steps.engine import Relation, collect, subset
from chardemand.study import Study

_KEY = ["sort", "weighting", "portfolio"]
_SERIES = ["month_index", "simple_return", "turnover", "net_return"]
PERFORMANCE = pa.schema(
    dict.fromkeys(_KEY, TEXT)
    | {"n_months": COUNT}
    | numbers("mean_n_firms", "mean_return", "t_stat", "annual_sharpe", "max_drawdown")
    | numbers("mean_turnover", "net_return", "net_t_stat", "break_even_cost")
)


def portfolio_performance(study: Study, portfolio_returns: Relation) -> pa.Table:
    if not study.settings.sorts:
        return PERFORMANCE.empty_table()
    earned = subset(portfolio_returns, "simple_return is not null", *_KEY, *_SERIES, "n_firms")
    rows = []
    for key, its in collect(earned).sort_by("month_index").to_pandas().groupby(_KEY):
        months, returns, turnover, net_returns = (its[name].to_numpy() for name in _SERIES)
        record = performance(months, returns, turnover, net_returns, study.settings.newey_west_lags)
        rows.append(dict(zip(_KEY, key, strict=True), mean_n_firms=its.n_firms.mean(), **record))
    frame = pd.DataFrame(rows, columns=PERFORMANCE.names)
    return pa.Table.from_pandas(frame, PERFORMANCE, preserve_index=False)
