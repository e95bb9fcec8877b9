"""One month's sorted portfolios: their legs, their spreads and the spreads' Gaussian limits."""

import numpy as np
from scipy.special import ndtri

from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array


def gaussian_spread(fraction: float) -> float:
    """g = 2 φ(z_f) / f: the spread of a standard normal score between legs of share f."""
    return float(2 * np.exp(-(ndtri(fraction) ** 2) / 2) / np.sqrt(2 * np.pi) / fraction)


def legs(returns: Array, weights: Array) -> Array:
    """For each sort (K, 4): the firms in the high and the low leg, and each leg's return."""
    high = np.maximum(weights, 0)
    low = high - weights
    counts = [np.count_nonzero(leg, axis=0) for leg in (high, low)]
    return np.column_stack([*counts, returns @ high, returns @ low])


def sort_correlations(variables: Array, ranks: Array) -> tuple[Array, Array]:
    """corr(variable, sort's normal score) and sd(variable), both (K, variables).

    Each is taken over the firms that have the sort's rank; sd divides by n - 1.
    """
    has_rank = ~np.isnan(ranks)
    scores = np.clip(ndtri(ranks), -3, 3)
    if has_rank.all():
        sample = np.ones((len(ranks), 1))
    else:
        sample, scores = has_rank.astype(float), np.where(has_rank, scores, 0)
    n = np.maximum(sample.sum(axis=0), 1)
    scores = (scores - scores.sum(axis=0) / n) * sample
    centred = variables - variables.mean(axis=0)
    squares = np.maximum(sample.T @ centred**2 - (sample.T @ centred) ** 2 / n[:, None], 0)
    norms = np.sqrt(np.einsum("nk,nk->k", scores, scores)[:, None] * squares)
    # A constant has no correlation, and no spread either.
    correlations = np.nan_to_num(ratio(scores.T @ centred, norms))
    deviations = np.sqrt(squares / np.maximum(n - 1, 1)[:, None])
    return correlations, np.broadcast_to(deviations, correlations.shape)
