"""Newey-West errors, and the mean of a monthly series with its own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array
from chardemand.estimation.robust import bartlett_sum


@dataclass(frozen=True)
class SeriesMean:
    n_months: int
    mean: float
    std_error: float
    t_stat: float


def default_lags(n_months: ArrayLike) -> np.ndarray:
    """floor(4 (T / 100)^(2/9))."""
    return (4 * (np.asarray(n_months) / 100) ** (2 / 9)).astype(int)


def newey_west_errors(
    months: np.ndarray, influences: Array, n_terms: int, lags: int | None
) -> Array:
    """The errors of estimates to which each of T `months` adds a row of `influences` (T, q).

    Bartlett weights, and the factor T / (T - n_terms).
    Lags go by the calendar, so nothing is paired across a gap.
    """
    n = len(months)
    if n <= n_terms:
        return np.full(influences.shape[1], np.nan)
    by_calendar = np.zeros((months.max() - months.min() + 1, influences.shape[1]))
    by_calendar[months - months.min()] = influences
    lags = int(default_lags(n)) if lags is None else lags
    return np.sqrt(np.maximum(bartlett_sum(by_calendar, lags), 0.0) * n / (n - n_terms))


def series_mean(month_indexes: ArrayLike, series: ArrayLike, lags: int | None) -> SeriesMean:
    """NaN values are left out."""
    values = np.asarray(series, dtype=float)
    months, values = np.asarray(month_indexes)[~np.isnan(values)], values[~np.isnan(values)]
    n = len(values)
    if n == 0:
        return SeriesMean(0, np.nan, np.nan, np.nan)
    mean = values.mean()
    std_error = newey_west_errors(months, (values - mean)[:, None] / n, 1, lags)[0]
    return SeriesMean(n, mean, std_error, float(ratio(mean, std_error)))
