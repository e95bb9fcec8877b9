"""Ranks among any subset of a month's firms, from one sort of them all."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array, Mask


@dataclass(frozen=True)
class Ordered:
    """K variables of n firms. `places` (K, n) count from 1 up to `most`, and are 0 for NaN.

    Equal values share a place, and a higher value has a higher one.
    """

    places: NDArray[np.intp]
    most: int

    @classmethod
    def of(cls, values: Array) -> Self:
        """`values` is (n, K)."""
        values = np.ascontiguousarray(values.T)
        is_missing = np.isnan(values)
        # numpy's quick sort falls back on a slow one where it meets a NaN.
        values = np.where(is_missing, np.inf, values)
        order, places = values.argsort(axis=1), np.ones(values.shape, dtype=np.intp)
        in_order = np.take_along_axis(values, order, axis=1)
        places[:, 1:] = in_order[:, 1:] != in_order[:, :-1]
        np.put_along_axis(places, order, places.cumsum(axis=1), axis=1)
        return cls(places * ~is_missing, values.shape[1])

    def among(self, firms: np.ndarray) -> Self:
        return type(self)(self.places.take(firms, axis=1), self.most)

    def ranks(self, counted: Mask, tied_share: float = 0.5) -> Array:
        """(K, n): how many `counted` firms are lower, plus that share of those that tie; else 0."""
        slots = self.places * counted
        slots += np.arange(len(slots))[:, None] * (self.most + 1)
        tied = np.bincount(slots.ravel(), minlength=len(slots) * (self.most + 1))
        tied = tied.reshape(len(slots), -1)
        tied[:, 0] = 0
        ranks = np.multiply(tied, tied_share - 1, dtype=np.float64)
        ranks += tied.cumsum(axis=1)
        return ranks.take(slots)

    def shares(self, tied_share: float = 0.5) -> Array:
        """u (n, K), between 0 and 1, or NaN where the value is."""
        has_value = self.places > 0
        shares = ratio(self.ranks(has_value, tied_share), has_value.sum(axis=1, keepdims=True))
        return np.where(has_value, shares, np.nan).T


def rank_correlations(one: Ordered, other: Ordered) -> Array:
    """Spearman's (K,), among the firms that have both. Either may hold one variable for all K."""
    has_both = (one.places > 0) & (other.places > 0)
    x, y = one.ranks(has_both), other.ranks(has_both)
    # n ranks have the mean n / 2. They are multiples of a half, so up to n = 180,000 their sums are
    # exact, and a constant has no variance at all.
    of_means = np.count_nonzero(has_both, axis=1).astype(float) ** 3 / 4
    xy, xx, yy = (np.vecdot(*pair) - of_means for pair in ((x, y), (x, x), (y, y)))
    return ratio(xy, np.sqrt(xx * yy))


def lagged_rank_correlations(
    firms: Array, now: Ordered, before: tuple[Array, Ordered] | None, n_variables: int
) -> Array:
    """Of a month's values with those of an earlier month's firms. Both lists of firms ascend."""
    if before is None:
        return np.full(n_variables, np.nan)
    earlier_firms, earlier = before
    then = np.searchsorted(earlier_firms, firms).clip(max=len(earlier_firms) - 1)
    stayed = np.flatnonzero(earlier_firms[then] == firms)
    return rank_correlations(earlier.among(then[stayed]), now.among(stayed))
