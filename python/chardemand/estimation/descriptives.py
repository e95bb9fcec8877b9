"""One month's summary statistics and correlations, of columns that may hold NaN."""

import numpy as np
from numpy.typing import NDArray

from chardemand.estimation.least_squares import COLLINEAR_SHARE, ratio
from chardemand.estimation.moments import Array, Mask

Ranks = NDArray[np.intp]
STATISTICS = ("n_firms", "mean", "std_dev", "p10", "p50", "p90")
_SHARES = np.array([[0.1], [0.5], [0.9]])


def describe(values: Array) -> Array:
    """STATISTICS (6, K) of `values` (n, K): the divisor n - 1, and interpolated percentiles."""
    counts = (~np.isnan(values)).sum(axis=0)
    means = ratio(np.nansum(values, axis=0), counts)
    variances = ratio(np.nansum((values - means) ** 2, axis=0), np.maximum(counts - 1, 0))
    positions = _SHARES * np.maximum(counts - 1, 0)
    in_order = np.sort(values, axis=0)  # NaN last
    below, above = (
        np.take_along_axis(in_order, rounded(positions).astype(int), axis=0)
        for rounded in (np.floor, np.ceil)
    )
    percentiles = below + (above - below) * (positions % 1)
    return np.vstack([np.where(counts, counts, np.nan), means, np.sqrt(variances), percentiles])


def pairwise_correlations(values: Array) -> Array:
    """Pearson's (K, K), each over the rows that have both columns; NaN where one is constant."""
    is_present = (~np.isnan(values)).astype(float)
    centred = np.nan_to_num(values - ratio(np.nansum(values, axis=0), is_present.sum(axis=0)))
    counts, sums = is_present.T @ is_present, centred.T @ is_present
    squares = (centred**2).T @ is_present
    spreads = squares - ratio(sums**2, counts)
    spreads = np.where(spreads > COLLINEAR_SHARE * squares, spreads, np.nan)
    covariations = centred.T @ centred - ratio(sums * sums.T, counts)
    return ratio(covariations, np.sqrt(spreads * spreads.T)).clip(-1, 1)


def dense_ranks(values: Array) -> Ranks:
    """(K, n): how many distinct values of its column lie below each value, or -1 for NaN."""
    order = np.argsort(np.where(np.isnan(values.T), np.inf, values.T))  # NaN slows a sort
    in_order = np.take_along_axis(values.T, order, axis=1)
    steps = (np.diff(in_order, prepend=in_order[:, :1]) > 0).cumsum(axis=1)
    ranks = np.empty_like(order)
    np.put_along_axis(ranks, order, np.where(np.isnan(in_order), -1, steps), axis=1)
    return ranks


def rank_correlations(one: Ranks, other: Ranks) -> Array:
    """Spearman's (K,) from two sets of dense ranks (K, n), among the firms that have both."""
    has_both = (one >= 0) & (other >= 0)
    x, y = _centred_ranks(one, has_both), _centred_ranks(other, has_both)
    return ratio(np.vecdot(x, y), np.sqrt(np.vecdot(x, x) * np.vecdot(y, y)))


def _centred_ranks(dense: Ranks, is_kept: Mask) -> Array:
    """Ranks among the kept firms, by counting. Ties share their mean rank, and the rest get 0."""
    n_columns, n_ranks = len(dense), dense.max(initial=0) + 1
    cells = np.maximum(dense, 0) + n_ranks * np.arange(n_columns)[:, None]
    counts = np.bincount(cells[is_kept], minlength=n_columns * n_ranks).reshape(n_columns, -1)
    up_to = counts.cumsum(axis=1)
    ranks: Array = (up_to - (counts + up_to[:, -1:]) / 2).take(cells) * is_kept
    return ranks
