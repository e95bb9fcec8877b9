"""The verdict's monthly fits, as the loops that a user would write without chardemand."""

import time
import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import pyfixest

from peers import Loop, in_r, installed, prepare

# From the rows and the months to fit: the seconds, and the estimates by KEY less its first part.
Fitter = Callable[[pd.DataFrame, range], tuple[float, pd.DataFrame]]
KEY = ["specification", "t", "name", "is_clean", "firms", "is_weighted", "outcome"]
_LOWEST_RANKS = (0, 0.2, 0.5)


def with_pyfixest(rows: pd.DataFrame, months: range) -> tuple[float, pd.DataFrame]:
    terms = [name for name in rows if name.startswith(("beta_", "eta_"))]

    def fit_month(month: pd.DataFrame) -> pd.Series:
        found = {}
        for is_clean, firms, is_weighted in product(range(2), range(3), range(2)):
            formula = f"ret + simple ~ {' + '.join(terms + ['last_return'] * is_clean)}"
            sample = month[month["size_rank"] > _LOWEST_RANKS[firms]]
            fits: Any = pyfixest.feols(formula, sample, weights="size" if is_weighted else None)
            for outcome, fit in enumerate(fits.to_list()):
                found[is_clean, firms, is_weighted, outcome] = fit.coef()[terms]
        return pd.concat(found, names=[*KEY[3:], "name"])

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit_month(rows[rows["t"] == months[0]])  # Its set-up is not scaled up.
        began, by_month = time.perf_counter(), rows.groupby("t")
        found = pd.concat({t: fit_month(by_month.get_group(t)) for t in months}, names=["t"])
        return time.perf_counter() - began, found.reorder_levels(KEY[1:]).to_frame("estimate")


def fitters() -> dict[str, Fitter]:
    return installed(with_pyfixest, partial(in_r, "fixest_months.R", KEY[1:]))


def run_loop(study: dict[str, Any], fitter: Fitter, every: int) -> Loop:
    """Fit every `every`-th month of each specification. The means over months are left out."""
    began = time.perf_counter()
    rows = prepare(study["panel"], study["characteristics"][:-1], with_size=True)
    rows["simple"] = np.expm1(rows["ret"])
    seconds, n_fitted, n_months, results = time.perf_counter() - began, 0, 0, {}
    for name, specification in study["specifications"].items():
        terms = [f"{k}_{one}" for k in ("beta", "eta") for one in specification["characteristics"]]
        own = rows[["t", "ret", "simple", "size", "size_rank", "last_return", *terms]]
        months = range(own["t"].min(), own["t"].max() + 1)
        some = months[every // 2 :: every]
        taken, results[name] = fitter(own, some)
        seconds += taken * len(months) / len(some)
        n_fitted, n_months = n_fitted + len(some), n_months + len(months)
    return Loop(seconds, n_fitted, n_months, pd.concat(results, names=KEY[:1]))
