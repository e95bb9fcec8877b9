"""The loops that a competent user would write without chardemand."""

import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyfixest
from scipy.special import ndtri

# By estimator: each regressor's `estimate`, and its `std_error` if the loop computes one.
Estimates = dict[str, pd.DataFrame]
Fitter = Callable[[pd.DataFrame, list[str]], Estimates]


@dataclass(frozen=True)
class Loop:
    """`seconds` is the preparation, plus the fitted windows' time scaled up to all windows."""

    seconds: float
    n_fitted: int
    n_windows: int
    estimates: pd.DataFrame


def prepare(panel_file: str, names: list[str]) -> pd.DataFrame:
    """Log returns beside the previous month's Gaussian scores and their changes."""
    panel = pd.read_parquet(panel_file)
    dates = pd.to_datetime(panel["date"])
    keys = pd.DataFrame(
        {"firm": panel["firm"].factorize()[0], "t": 12 * dates.dt.year + dates.dt.month}
    )
    by_month = panel[names].groupby(keys["t"])
    scores = ndtri((by_month.rank() - 0.5) / by_month.transform("count")).clip(-3, 3)

    def earlier(months: int) -> pd.DataFrame:
        shifted = scores.set_axis(pd.MultiIndex.from_frame(keys.assign(t=keys["t"] + months)))
        return shifted.reindex(pd.MultiIndex.from_frame(keys)).set_axis(keys.index)

    levels = earlier(1)
    parts = [keys, np.log1p(panel["ret"]), levels.add_prefix("beta_")]
    return pd.concat([*parts, (levels - earlier(2)).add_prefix("eta_")], axis=1).dropna()


def bare(rows: pd.DataFrame, terms: list[str]) -> Estimates:
    """pandas and lstsq: slopes only."""
    values = rows[["ret", *terms]]
    demeaned = (values - values.groupby(rows["firm"]).transform("mean")).to_numpy()
    with_intercept = np.column_stack([rows[terms], np.ones(len(rows))])
    slopes = {
        "pooled": np.linalg.lstsq(with_intercept, rows["ret"])[0][:-1],
        "within": np.linalg.lstsq(demeaned[:, 1:], demeaned[:, 0])[0],
    }
    return {name: pd.DataFrame({"estimate": found}, terms) for name, found in slopes.items()}


def with_pyfixest(
    rows: pd.DataFrame, terms: list[str], *, vcov: Any = "iid", fixed_effects: bool = False
) -> Estimates:
    formula = f"ret ~ {' + '.join(terms)}"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It announces firms seen once, and negative variances.
        fits = {
            "pooled": pyfixest.feols(formula, rows, vcov=vcov),
            "within": pyfixest.feols(f"{formula} | firm", rows, vcov=vcov),
        }
        if fixed_effects:
            fits["within"].fixef()
        return {
            name: pd.DataFrame({"estimate": fit.coef(), "std_error": fit.se()}).loc[terms]
            for name, fit in fits.items()
        }


def run_loop(study: dict[str, Any], fitter: Fitter, every: int) -> Loop:
    """Fit every `every`-th window of each specification and length."""
    start = time.perf_counter()
    rows = prepare(study["panel"], study["characteristics"]).sort_values("t", kind="stable")
    seconds, n_windows, results = time.perf_counter() - start, 0, {}
    months = rows["t"].to_numpy()
    for name, specification in study["specifications"].items():
        used = specification["characteristics"]
        terms = [f"{kind}_{one}" for kind in ("beta", "eta") for one in used]
        columns = rows[["firm", "t", "ret", *terms]]
        fitter(columns[months < months[0] + 3], terms)  # A first call's set-up is not scaled up.
        for length in study["windows"]:
            ends = range(months[0] + length - 1, months[-1] + 1)
            start = time.perf_counter()
            for end in ends[every // 2 :: every]:
                first, stop = np.searchsorted(months, [end - length, end], side="right")
                for estimator, found in fitter(columns.iloc[first:stop], terms).items():
                    results[name, length, end, estimator] = found
            seconds += (time.perf_counter() - start) * len(ends) / len(ends[every // 2 :: every])
            n_windows += len(ends)
    index = ["specification", "window_months", "t", "estimator", "name"]
    return Loop(seconds, len(results) // 2, n_windows, pd.concat(results, names=index))
