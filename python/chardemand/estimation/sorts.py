"""Sorted portfolios: their legs, their spreads and the spreads' Gaussian limits.

A sort is on the normal quantile of the firms' ranks, which is NaN for a firm that has no rank.
"""

import numpy as np
from scipy.special import ndtri

from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array

# A rank that lies on a leg's edge may miss it by the rounding of its quantile.
_EDGE_TOLERANCE = 1e-12


def gaussian_spread(fraction: float) -> float:
    """g = 2 φ(z_f) / f: the spread of a standard normal score between legs of share f."""
    return float(2 * np.exp(-(ndtri(fraction) ** 2) / 2) / np.sqrt(2 * np.pi) / fraction)


def leg_members(quantiles: Array, fraction: float) -> tuple[Array, Array]:
    """As 1 and 0 (n, K): the ranks above 1 - fraction, and the ranks up to fraction."""
    edge = ndtri(fraction)
    is_high, is_low = quantiles > _EDGE_TOLERANCE - edge, quantiles <= _EDGE_TOLERANCE + edge
    return is_high.astype(float), is_low.astype(float)


def legs(members: tuple[Array, Array], stakes: Array, returns: Array) -> tuple[Array, Array]:
    """Of one month's sorts: each leg's firms and return (K, 4), and 1 over its stakes (2, K).

    The high leg comes first. A sort with an empty leg has only zeros.
    """
    summands = np.array([stakes > 0, stakes, stakes * returns])
    counts, totals, gains = np.stack([summands @ leg for leg in members], axis=1)
    has_legs = counts.all(axis=0)
    scales = np.divide(1, totals, out=np.zeros_like(totals), where=has_legs)
    return np.vstack([counts * has_legs, gains * scales]).T, scales


def leg_weights(members: tuple[Array, Array], stakes: Array, scales: Array) -> Array:
    """One month's weights (n, K), which sum to 1 in the high leg and to -1 in the low one."""
    weights = members[0] * scales[0]
    weights -= members[1] * scales[1]
    weights *= stakes[:, None]
    return weights


def held_effects(to_date: Array, effects: Array, ends: np.ndarray, lengths: np.ndarray) -> Array:
    """For each fit and sort (fits, K): Σ weight · fixed effect, over its window's months and firms.

    `to_date` (1 + months, firms, K) holds the weights' running sums, from a row of zeros, and
    `ends` index it. `effects` is (fits, firms).
    """
    sums = np.zeros((len(effects), to_date.shape[2]))
    for fit in np.flatnonzero(effects.any(axis=1)):
        end, start = ends[fit], ends[fit] - lengths[fit]
        sums[fit] = effects[fit] @ (to_date[end] - to_date[start])
    return sums


def sort_correlations(variables: Array, quantiles: Array) -> tuple[Array, Array]:
    """corr(variable, sort's normal score) and sd(variable), both (K, variables).

    Each is taken over the firms that have the sort's rank; sd divides by n - 1.
    """
    has_rank = ~np.isnan(quantiles)
    scores = np.clip(quantiles, -3, 3)
    if has_rank.all():
        sample = np.ones((len(quantiles), 1))
    else:
        sample, scores = has_rank.astype(float), np.where(has_rank, scores, 0)
    n = np.maximum(sample.sum(axis=0), 1)
    scores = (scores - scores.sum(axis=0) / n) * sample
    centred = variables - variables.mean(axis=0)
    squares = np.maximum(sample.T @ centred**2 - (sample.T @ centred) ** 2 / n[:, None], 0)
    return correlate(scores.T @ centred, np.einsum("nk,nk->k", scores, scores), squares, n[:, None])


def correlate(
    products: Array, score_squares: Array, squares: Array, n: Array | int
) -> tuple[Array, Array]:
    """What `sort_correlations` gives, from the centred products and squares of n firms."""
    # A constant has no correlation, and no spread either.
    correlations = np.nan_to_num(ratio(products, np.sqrt(score_squares[:, None] * squares)))
    deviations = np.sqrt(squares / np.maximum(n - 1, 1))
    return correlations, np.broadcast_to(deviations, correlations.shape)
