"""Warn of a characteristic that predicts the next return too well to have been known before it."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from chardemand.guard.issues import Issue
from chardemand.guard.profile import Profile

SAMPLE_MONTHS = 24
SAMPLE_FIRMS = 250
MIN_FIRMS = 5
# Known predictors stay under 0.1. A 12-month forward return reaches about 1 / sqrt(12).
MAX_CORRELATION = 0.2
MIN_T_STAT = 4


def sample_condition(profile: Profile) -> str:
    """SQL that picks, from stg_firm_months, a bounded set of months and the month after each."""
    usable = np.intersect1d(profile.months_with("n_firms"), profile.months_with("n_returns") - 1)
    picks = np.linspace(0, len(usable) - 1, min(len(usable), SAMPLE_MONTHS)).round().astype(int)
    months = ", ".join(map(str, np.union1d(usable[picks], usable[picks] + 1))) or "null"
    step = -(-int(profile.months["n_firms"].max()) // SAMPLE_FIRMS)
    return f"month_index in ({months}) and firm_key % {step} = 0"


def look_ahead_issues(profile: Profile, sample: pa.Table) -> Iterator[Issue]:
    """`sample` holds firm_key, month_index, is_scored, outcome and every raw_k."""
    earned = sample.select(["firm_key", "outcome"]).append_column(
        "month_index", pc.subtract(sample["month_index"], pa.scalar(1, pa.int32()))
    )
    scored = sample.filter(sample["is_scored"]).drop_columns("outcome")
    pairs = scored.join(earned.drop_null(), ["firm_key", "month_index"], join_type="inner")
    months, returns = pairs["month_index"].to_numpy(), pairs["outcome"].to_numpy()
    sections = [np.flatnonzero(months == month) for month in np.unique(months)]

    for name, key in profile.study.characteristic_keys.items():
        if not profile.study.characteristics[name].input_columns:
            continue
        values = pairs[f"raw_{key}"].to_numpy()
        if mean := suspect_correlation(values, returns, sections):
            example = f"its rank correlation with the next month's return is {mean:.2f}"
            action = "kept; check that it was known at the time, and check `return_timing`"
            n_rows = int((~np.isnan(values)).sum())
            yield Issue("look_ahead", name, "warning", n_rows, example, action)


def suspect_correlation(values: NDArray, returns: NDArray, sections: list[NDArray]) -> float | None:
    """The mean rank correlation, if too high to be honest. `sections` are each month's rows."""
    known = (rows[~np.isnan(values[rows])] for rows in sections)
    mean, t_stat = mean_rank_correlation([(values[rows], returns[rows]) for rows in known])
    return mean if abs(mean) > MAX_CORRELATION and abs(t_stat) > MIN_T_STAT else None


def mean_rank_correlation(months: list[tuple[NDArray, NDArray]]) -> tuple[float, float]:
    """The mean of the months' Spearman correlations, and its t.

    The standard error is the larger of the one across months and the one under independence,
    in which a month of n firms has the variance 1 / (n - 1).
    """
    correlations, null_variances = [], []
    for values, returns in months:
        if len(values) < MIN_FIRMS:
            continue
        x, y = _centred_ranks(values), _centred_ranks(returns)
        if scale := np.sqrt((x @ x) * (y @ y)):
            correlations.append(x @ y / scale)
            null_variances.append(1 / (len(values) - 1))
    if not correlations:
        return 0.0, 0.0
    mean = float(np.mean(correlations))
    variance = max(float(np.var(correlations)), float(np.mean(null_variances)))
    return mean, mean / np.sqrt(variance / len(correlations))


def _centred_ranks(values: NDArray) -> NDArray:
    ordered = np.sort(values)
    twice_ranks = np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")
    return (twice_ranks - len(values)).astype(float)
