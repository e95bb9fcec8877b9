"""The loops that a competent user would write without chardemand."""

import shutil
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyfixest
from scipy.special import ndtri

# From the rows, the length, the ends and whether errors are robust: the seconds and the estimates.
Fitter = Callable[[pd.DataFrame, int, range, bool], tuple[float, pd.DataFrame]]
_KEY = ["specification", "window_months", "t", "estimator", "name"]


@dataclass(frozen=True)
class Loop:
    """`seconds` is the preparation, plus the time of those fitted, scaled up to all."""

    seconds: float
    n_fitted: int
    n_in_all: int
    estimates: pd.DataFrame


def prepare(panel_file: str, names: list[str], with_size: bool = False) -> pd.DataFrame:
    """Log returns beside the previous month's Gaussian scores and their changes."""
    panel = pd.read_parquet(panel_file)
    dates = pd.to_datetime(panel["date"])
    keys = pd.DataFrame(
        {"firm": panel["firm"].factorize()[0], "t": 12 * dates.dt.year + dates.dt.month}
    )
    by_month = panel[names].groupby(keys["t"])
    scores = ndtri((by_month.rank() - 0.5) / by_month.transform("count")).clip(-3, 3)

    def earlier(months: int, values: pd.DataFrame = scores) -> pd.DataFrame:
        shifted = values.set_axis(pd.MultiIndex.from_frame(keys.assign(t=keys["t"] + months)))
        return shifted.reindex(pd.MultiIndex.from_frame(keys)).set_axis(keys.index)

    levels = earlier(1)
    parts = [keys, np.log1p(panel["ret"]), levels.add_prefix("beta_")]
    if with_size:
        sizes = panel["size"].groupby(keys["t"])
        rank = (sizes.rank() - 0.5) / sizes.transform("count")
        known = panel[["size"]].assign(size_rank=rank, last_return=np.log1p(panel["ret"]))
        parts.append(earlier(1, known))
    return pd.concat([*parts, (levels - earlier(2)).add_prefix("eta_")], axis=1).dropna()


def with_pyfixest(
    rows: pd.DataFrame, length: int, ends: range, is_robust: bool
) -> tuple[float, pd.DataFrame]:
    """Pooled and within with its fixed effects; if robust, by month, and the jackknife's halves."""
    terms, months = list(rows.columns[3:]), rows["t"].to_numpy()

    def fit(effects: str, after: int, last: int) -> Any:
        first, stop = np.searchsorted(months, [after, last], side="right")
        vcov: Any = {"CRV1": "t"} if is_robust else "iid"
        return pyfixest.feols(f"ret ~ {' + '.join(terms)}{effects}", rows[first:stop], vcov=vcov)

    def fit_window(end: int) -> pd.DataFrame:
        start, middle = end - length, end - length // 2
        fits = {"pooled": fit("", start, end), "within": fit("| firm", start, end)}
        fits["within"].fixef()
        found = {
            name: {"estimate": one.coef(), "std_error": one.se()} for name, one in fits.items()
        }
        if is_robust:
            halves = fit("| firm", start, middle).coef() + fit("| firm", middle, end).coef()
            found["jackknife"] = {"estimate": 2 * fits["within"].coef() - halves / 2}
        return pd.concat({name: pd.DataFrame(one).loc[terms] for name, one in found.items()})

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It announces firms seen once.
        fit("| firm", months[0] - 1, months[0] + 2).fixef()  # Its set-up is not scaled up.
        began = time.perf_counter()
        found = pd.concat({end: fit_window(end) for end in ends}, names=_KEY[2:])
        return time.perf_counter() - began, found


def with_fixest(
    rows: pd.DataFrame, length: int, ends: range, is_robust: bool
) -> tuple[float, pd.DataFrame]:
    return in_r("fixest_loop.R", _KEY[2:], rows, [length, is_robust, *ends])


def in_r(
    script: str, key: list[str], rows: pd.DataFrame, arguments: Iterable[Any]
) -> tuple[float, pd.DataFrame]:
    """A loop in R. Starting it and handing it the rows are not timed."""
    with tempfile.TemporaryDirectory() as folder:
        rows.to_numpy(dtype=float).T.tofile(Path(folder, "rows.bin"))
        Path(folder, "columns.txt").write_text("\n".join(rows.columns) + "\n")
        command = ["Rscript", *map(str, [Path(__file__).with_name(script), folder, *arguments])]
        seconds = float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        return seconds, pd.read_csv(Path(folder, "estimates.csv"), index_col=key)


def installed(in_python: Any, with_r: Any) -> dict[str, Any]:
    if shutil.which("Rscript") is None:
        print("R's fixest is left out: put an Rscript that has it on the PATH.")
        return {"pyfixest": in_python}
    return {"pyfixest": in_python, "fixest": with_r}


def fitters() -> dict[str, Fitter]:
    return installed(with_pyfixest, with_fixest)


def run_loop(study: dict[str, Any], fitter: Fitter, every: int) -> Loop:
    """Fit every `every`-th window of each specification and length."""
    began = time.perf_counter()
    rows = prepare(study["panel"], study["characteristics"]).sort_values("t", kind="stable")
    seconds, n_fitted, n_windows, results = time.perf_counter() - began, 0, 0, {}
    is_robust = study.get("standard_errors") != []
    for name, specification in study["specifications"].items():
        used = specification["characteristics"]
        own = rows[["firm", "t", "ret", *(f"{k}_{one}" for k in ("beta", "eta") for one in used)]]
        for length in study["windows"]:
            ends = range(own["t"].min() + length - 1, own["t"].max() + 1)
            some = ends[every // 2 :: every]
            taken, results[name, length] = fitter(own, length, some, is_robust)
            seconds += taken * len(ends) / len(some)
            n_fitted, n_windows = n_fitted + len(some), n_windows + len(ends)
    return Loop(seconds, n_fitted, n_windows, pd.concat(results, names=_KEY[:2]))
