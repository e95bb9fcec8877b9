"""The rows of a rolling window as dense arrays, for the sums that must visit them."""

from collections.abc import Iterator

import numpy as np

from chardemand.estimation.moments import Array, FirmRows, Moments

# A few months that are read twice in a row are still in the cache the second time.
_CACHED_CELLS = 200_000


class WindowRows:
    """The last `length` months. A firm holds one of N columns until the window has passed it.

    `deviations` (months, q, N) are the rows less their month's `means` (months, q), and `weights`
    (months, N) their weights; both are 0 where a firm is not `present`. `totals` and `crosses`
    (months, q, q) are the months' own weights and cross-products.

    Month m stands at m modulo the length, so that nothing moves as the window rolls. `in_order`
    lists the places from the earliest month's, and `n_later` counts the months after each.
    """

    def __init__(self, length: int, width: int, n_firms: int, is_weighted: bool) -> None:
        self.length, self.is_weighted, self.end = length, is_weighted, 0
        self.deviations, self.weights = np.zeros((length, width, 1)), np.zeros((length, 1))
        self.present, self.totals = np.zeros_like(self.weights), np.zeros(length)
        self.means, self.crosses = np.zeros((length, width)), np.zeros((length, width, width))
        self._column_of = np.full(n_firms + 1, -1)
        self._last_seen = np.full(n_firms + 1, -1)

    @property
    def n_columns(self) -> int:
        return self.weights.shape[1]

    def add(self, month: int, rows: FirmRows, moments: Moments) -> None:
        self.end, place = month, month % self.length
        self.in_order = (month + 1 + np.arange(self.length)) % self.length
        self.n_later = (month - np.arange(self.length)) % self.length
        self._seat(rows.firms)
        self.weights[place] = 0
        self.weights[place, self._column_of[rows.firms]] = rows.weights
        self.present[place] = self.weights[place] > 0
        deviations = self.deviations[place]
        np.subtract(self.in_columns(rows), moments.mean[:, None], out=deviations)
        deviations *= self.present[place]
        self.totals[place], self.means[place] = moments.weight, moments.mean
        self.crosses[place] = moments.cross

    def in_columns(self, rows: FirmRows) -> Array:
        """The rows' values as (q, N). Other firms' columns hold finite numbers of no meaning."""
        if not len(rows.firms):
            return np.zeros_like(self.deviations[0])
        sources = np.zeros(self.n_columns, dtype=np.intp)
        sources[self._column_of[rows.firms]] = np.arange(len(rows.firms))
        return rows.values.T.take(sources, axis=1, mode="wrap")

    def weighted(self, months: int | slice) -> Array:
        """The deviations times their weights."""
        deviations = self.deviations[months]
        return deviations * self.weights[months, None] if self.is_weighted else deviations

    def weighted_sum(self, shares: Array) -> Array:
        """Over the months, of the weighted deviations times `shares` (months,): (q, N)."""
        if self.is_weighted:
            return np.einsum("tqn,tn->qn", self.deviations, shares[:, None] * self.weights)
        return np.tensordot(shares, self.deviations, 1)

    def runs(self, n_months: int, end: int) -> Iterator[slice]:
        """The places of the `n_months` months up to `end`, in order, a few at a time.

        Every span is cut at the same months, so a run that lies outside it is empty.
        """
        month, most = self.end + 1 - self.length, _CACHED_CELLS // self.deviations[0].size + 1
        while month <= self.end:
            place = month % self.length
            size = min(self.end + 1 - month, self.length - place, most)
            first, stop = (min(max(end + 1 - n - month, 0), size) for n in (n_months, 0))
            yield slice(place + first, place + stop)
            month += size

    def _seat(self, firms: np.ndarray) -> None:
        self._last_seen[firms] = self.end
        newcomers = firms[self._column_of[firms] < 0]
        if not len(newcomers):
            return
        self._column_of[self._last_seen <= self.end - self.length] = -1
        taken = self._column_of[self._column_of >= 0]
        lacking = len(taken) + len(newcomers) - self.n_columns
        if lacking > 0:
            more = (0, lacking + len(taken) // 8)
            self.deviations = np.pad(self.deviations, ((0, 0), (0, 0), more))
            self.weights = np.pad(self.weights, ((0, 0), more))
            self.present = np.pad(self.present, ((0, 0), more))
        free = np.delete(np.arange(self.n_columns), taken)
        self._column_of[newcomers] = free[: len(newcomers)]
