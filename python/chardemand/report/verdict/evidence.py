"""One test from the estimates of many overlapping windows. Arrays in, figures out."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtr

# A weak instrument shifts each window's t by up to a quarter. Unlike noise, that does not average
# out, so a long run of short windows must not count as more than this many separate ones.
MAX_SEPARATE_WINDOWS = 20


@dataclass(frozen=True)
class Evidence:
    estimate: float = math.nan
    std_error: float = math.nan
    p_value: float = math.nan

    @property
    def t_stat(self) -> float:
        return self.estimate / self.std_error


def separate_windows(ends: ArrayLike, length: int) -> float:
    """How many independent windows those that end in the months `ends` are worth.

    Two windows' t's are taken to correlate by the share of months that they have in common. With
    c(m) of the n windows holding month m, their mean t then has the variance Σ c(m)² / (n² W).
    """
    months = np.asarray(ends)
    holding = np.convolve(np.bincount(months - months.min()), np.ones(length))
    return min(len(months) ** 2 * length / float(holding @ holding), MAX_SEPARATE_WINDOWS)


def combine(ends: ArrayLike, estimates: ArrayLike, errors: ArrayLike, length: int) -> Evidence:
    """The mean of the estimates, weighted by 1 / error, so that a wild window counts for little.

    Its t is the windows' mean t times √(separate windows). That uses each window's own error and
    never the spread between windows, so the true value may move. The p-value is Student's with one
    window's W - 1 degrees of freedom: exact for one window, and cautious for many.
    """
    weights = 1 / np.asarray(errors)
    estimate = float(np.average(np.asarray(estimates), weights=weights))
    std_error = 1 / (float(weights.mean()) * math.sqrt(separate_windows(ends, length)))
    return Evidence(estimate, std_error, float(2 * stdtr(length - 1, -abs(estimate) / std_error)))


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    """Holm's adjustment, which holds under any dependence. A NaN is no test, and stays NaN."""
    raw = np.asarray(p_values, dtype=float)
    order = np.argsort(raw)[: np.isfinite(raw).sum()]
    adjusted = np.full_like(raw, np.nan)
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
