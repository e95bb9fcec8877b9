"""Each sorted portfolio's alphas and loadings, and each sort's GRS tests."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from chardemand.estimation.factor_models import fit_factor_model, grs_test
from chardemand.estimation.least_squares import ratio
from chardemand.settings.factors import ALPHA_TERM, MARKET, MEAN_MODEL, RISK_FREE
from chardemand.settings.sorts import SPREAD
from chardemand.steps.arrow import COUNT, INT, TEXT, numbers
from chardemand.steps.engine import Relation, collect, subset
from chardemand.study import Study

FACTOR_FITS = pa.schema(
    dict.fromkeys(("sort", "weighting", "model", "portfolio", "term", "lacking_files"), TEXT)
    | {"n_months": COUNT, "n_months_lost": COUNT, "first_month_lost": INT, "better_lag": INT}
    | numbers("estimate", "std_error", "t_stat", "f_stat", "p_value")
)
Row = dict[str, Any]
# Stocks follow their own month's market closely, and another month's hardly at all.
_MONTHS_TO_JUDGE, _CLEAR_CORRELATION = 24, 0.6


@dataclass(frozen=True)
class _Model:
    """`factors` and `risk_free` are by month index. Without a rate to take off, it is None."""

    name: str
    factors: pd.DataFrame
    risk_free: pd.Series | None
    months_held: dict[str, pd.Index]  # by file, those with all that the model takes from it


def factor_fits(study: Study, portfolio_returns: Relation) -> pa.Table:
    """A row for each portfolio and term, and for each model a row without them: its GRS test."""
    sorts = study.settings.sorts
    if not sorts:
        return FACTOR_FITS.empty_table()
    columns = ("sort", "weighting", "portfolio", "month_index", "simple_return")
    earned = collect(subset(portfolio_returns, "simple_return is not null", *columns)).to_pandas()
    models, rows = list(_models(study)), []
    better_lag = _better_lag(earned, models, study.settings.factor_lag_months)
    for (sort, weighting), its in earned.groupby(["sort", "weighting"]):
        returns = its.pivot(index="month_index", columns="portfolio", values="simple_return")
        n_long = int(np.prod(sorts[str(sort)].shape))
        for model in models:
            key = {
                "sort": sort,
                "weighting": weighting,
                "model": model.name,
                "better_lag": better_lag,
            }
            rows += [key | row for row in _fit(returns, n_long, model, study)]
    arrays = [
        pa.array([row.get(field.name) for row in rows], field.type, from_pandas=True)
        for field in FACTOR_FITS
    ]
    return pa.Table.from_arrays(arrays, schema=FACTOR_FITS)


def _models(study: Study) -> Iterator[_Model]:
    read = study.source.get("factors") or {"models": {MEAN_MODEL: {}}, "files": []}
    files = [pd.DataFrame(one["columns"], one["months"], dtype=float) for one in read["files"]]
    for name, holders in read["models"].items():
        columns = {factor: files[holder][factor] for factor, holder in holders.items()}
        risk_free = columns.pop(RISK_FREE, None)
        months_held = {
            read["files"][at]["name"]: files[at][own].dropna().index
            for at in sorted(set(holders.values()))
            if (own := [factor for factor, holder in holders.items() if holder == at])
        }
        yield _Model(name, pd.DataFrame(columns), risk_free, months_held)


def _better_lag(earned: pd.DataFrame, models: list[_Model], lag: int) -> int | None:
    """The `factor_lag_months` at which the market fits the portfolios, if it is not `lag`."""
    market = next((one.factors[MARKET] for one in models if MARKET in one.factors), None)
    if market is None:
        return None
    long_only = earned[~earned["portfolio"].str.endswith(SPREAD)]
    average = long_only.groupby("month_index")["simple_return"].mean()
    fits = {
        step: average.corr(market.set_axis(market.index + step), min_periods=_MONTHS_TO_JUDGE)
        for step in (-1, 0, 1)
    }
    clear = (step for step in (-1, 1) if fits[step] > max(_CLEAR_CORRELATION, 2 * fits[0]))
    return next((lag + step for step in clear), None)


def _fit(returns: pd.DataFrame, n_long: int, model: _Model, study: Study) -> Iterator[Row]:
    months, names = returns.index.to_numpy(), returns.columns.to_numpy()
    is_long = ~returns.columns.str.endswith(SPREAD)
    excess, factors = returns.to_numpy(copy=True), model.factors.reindex(months).to_numpy(float)
    if model.risk_free is not None:
        excess[:, is_long] -= model.risk_free.reindex(months).to_numpy()[:, None]
    is_usable = ~np.isnan(excess) & ~np.isnan(factors).any(axis=1, keepdims=True)

    # Portfolios with the same months share one regression.
    alike: dict[bytes, list[int]] = {}
    for position, kept in enumerate(is_usable.T):
        alike.setdefault(kept.tobytes(), []).append(position)
    terms, lags = [ALPHA_TERM, *model.factors.columns], study.settings.newey_west_lags
    for positions in alike.values():
        kept = is_usable[:, positions[0]]
        fit = fit_factor_model(months[kept], excess[kept][:, positions], factors[kept], lags)
        t_stats = ratio(fit.estimates, fit.std_errors)
        for cell in np.ndindex(fit.estimates.shape):
            yield {
                "term": terms[cell[0]],
                "portfolio": names[positions[cell[1]]],
                "n_months": kept.sum(),
                "estimate": fit.estimates[cell],
                "std_error": fit.std_errors[cell],
                "t_stat": t_stats[cell],
            }

    is_complete = is_usable[:, is_long].sum(axis=1) == n_long
    f_stat, p_value = grs_test(excess[is_complete][:, is_long], factors[is_complete])
    lost = months[~is_usable[:, is_long].any(axis=1)]
    lacking = [name for name, held in model.months_held.items() if not np.isin(lost, held).all()]
    yield {
        "n_months": is_complete.sum(),
        "f_stat": f_stat,
        "p_value": p_value,
        "n_months_lost": len(lost),
        "first_month_lost": min(lost, default=None),
        "lacking_files": " or ".join(lacking) or None,
    }
