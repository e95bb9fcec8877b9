"""The mean of a monthly series, with Newey-West errors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from chardemand.estimation.least_squares import ratio
from chardemand.estimation.robust import bartlett_sum


@dataclass(frozen=True)
class SeriesMean:
    n_months: int
    mean: float
    std_error: float
    t_stat: float


def series_mean(month_indexes: ArrayLike, series: ArrayLike, lags: int | None) -> SeriesMean:
    """Bartlett weights and the divisor T (T - 1); by default floor(4 (T / 100)^(2/9)) lags.

    NaN values are left out. Lags go by the calendar, so nothing is paired across a gap.
    """
    values = np.asarray(series, dtype=float)
    months, values = np.asarray(month_indexes)[~np.isnan(values)], values[~np.isnan(values)]
    n = len(values)
    if n < 2:
        return SeriesMean(n, values[0] if n else np.nan, np.nan, np.nan)
    deviations = np.zeros((months.max() - months.min() + 1, 1))
    deviations[months - months.min(), 0] = values - values.mean()
    lags = int(4 * (n / 100) ** (2 / 9)) if lags is None else lags
    std_error = np.sqrt(max(bartlett_sum(deviations, lags)[0], 0.0) / (n * (n - 1)))
    return SeriesMean(n, values.mean(), std_error, float(ratio(values.mean(), std_error)))
