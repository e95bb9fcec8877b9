"""What a mean-variance agent would learn from one window of returns and earlier scores."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chardemand.estimation.least_squares import COLLINEAR_SHARE, solve
from chardemand.estimation.moments import Array, moments_of

MIN_FIRM_OBSERVATIONS = 6


@dataclass(frozen=True)
class Beliefs:
    expected_slopes: Array  # (K,)
    slope_covariance: Array  # (K, K)
    pooled_variance: float
    own_variances: dict[int, float]  # by firm, for those with enough observations

    def residual_variances(self, firms: NDArray[np.int64]) -> Array:
        return np.array([self.own_variances.get(firm, self.pooled_variance) for firm in firms])


def estimate_beliefs(
    months: list[tuple[NDArray[np.int64], Array, Array]],
) -> Beliefs | None:
    """Fit each month's (firms, returns, scores) with an intercept, and summarize the fits.

    Every variance divides by its count less 1. A month with no degree of freedom is left out.
    None means that fewer than two months are left, or that the scores leave no risk.
    """
    fits = [
        (firms, returns, *_fit_month(returns, scores))
        for firms, returns, scores in months
        if len(firms) > scores.shape[1] + 1
    ]
    if len(fits) < 2:
        return None
    slopes = np.array([fit[2] for fit in fits])
    firms, returns, residuals = (np.concatenate([fit[part] for fit in fits]) for part in (0, 1, 3))
    # A smaller variance is rounding, not risk.
    floor = COLLINEAR_SHARE * np.mean(returns**2)
    pooled = float(residuals.var(ddof=1))
    if pooled <= floor:
        return None

    keys, groups, counts = np.unique(firms, return_inverse=True, return_counts=True)
    deviations = residuals - (np.bincount(groups, residuals) / counts)[groups]
    variances = np.bincount(groups, deviations**2) / np.maximum(counts - 1, 1)
    is_own = (counts >= MIN_FIRM_OBSERVATIONS) & (variances > floor)
    own = dict(zip(keys[is_own].tolist(), variances[is_own].tolist(), strict=True))
    return Beliefs(slopes.mean(axis=0), np.atleast_2d(np.cov(slopes.T)), pooled, own)


def _fit_month(returns: Array, scores: Array) -> tuple[Array, Array]:
    """Slopes, of which a collinear one is 0, and residuals."""
    moments = moments_of(np.column_stack([returns, scores]))
    slopes = solve(moments.cross, moments.raw_squares, np.ones(scores.shape[1], dtype=bool)).slopes
    return slopes, returns - moments.mean[0] - (scores - moments.mean[1:]) @ slopes
