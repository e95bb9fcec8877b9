"""Whether a column foretells the next return too well. `init` and the guard both ask."""

import numpy as np
from numpy.typing import NDArray

SAMPLE_MONTHS = 24
MIN_FIRMS = 5
# Known predictors stay under 0.1. A 12-month forward return reaches about 1 / sqrt(12).
MAX_CORRELATION = 0.2
MIN_T_STAT = 4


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
