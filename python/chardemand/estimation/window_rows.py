"""The rows of a rolling window as dense arrays, for the sums that must visit them."""

import numpy as np

from chardemand.estimation.moments import Array, FirmRows, Moments

_SPARE_CELLS = 4_000_000


class WindowRows:
    """The last `length` months. A firm holds one of N columns until the window has passed it.

    `deviations` (months, q, N) are the rows less their month's `means` (months, q), and `weights`
    (months, N) their weights; both are 0 where a firm is not `present`. `crosses` (months, q, q)
    are the months' own cross-products.
    """

    def __init__(self, length: int, width: int, n_firms: int) -> None:
        self.length, self.end = length, 0
        # Spare months let the window slide for a while before its rows must move.
        n_months = length + min(length, 8, 1 + _SPARE_CELLS // (width * n_firms))
        self._deviations, self._weights = np.zeros((n_months, width, 0)), np.zeros((n_months, 0))
        self._present = np.zeros_like(self._weights)
        self._means, self._crosses = np.zeros((n_months, width)), np.zeros((n_months, width, width))
        self._stop = 0
        self._column_of = np.full(n_firms + 1, -1)
        self._last_seen = np.full(n_firms + 1, -1)

    def add(self, month: int, rows: FirmRows, moments: Moments) -> None:
        self.end = month
        self._seat(rows.firms)
        buffers: list[Array]
        buffers = [self._deviations, self._weights, self._present, self._means, self._crosses]
        if self._stop == len(self._weights):
            first, self._stop = self._stop - self.length + 1, self.length - 1
            for buffer in buffers:
                # In pieces that do not overlap, numpy needs no copy in between.
                for start in range(0, self._stop, first):
                    stop = min(start + first, self._stop)
                    buffer[start:stop] = buffer[start + first : stop + first]
        deviations = self.in_columns(rows.firms, rows.values - moments.mean)
        weights = self.in_columns(rows.firms, rows.weights)
        latest = deviations, weights, weights > 0, moments.mean, moments.cross
        for buffer, value in zip(buffers, latest, strict=True):
            buffer[self._stop] = value
        self._stop += 1
        held = slice(max(self._stop - self.length, 0), self._stop)
        self.deviations, self.weights, self.present, self.means, self.crosses = (
            one[held] for one in buffers
        )

    def in_columns(self, firms: np.ndarray, values: Array) -> Array:
        """`values` (firms, ...) as (..., N), with 0 for every other firm."""
        spread = np.zeros((*values.shape[1:], self._weights.shape[1]))
        spread[..., self._column_of[firms]] = values.T
        return spread

    def months(self, n_months: int, end: int) -> slice:
        """Where the `n_months` months up to `end` stand in a full window."""
        stop = self.length - (self.end - end)
        return slice(stop - n_months, stop)

    def _seat(self, firms: np.ndarray) -> None:
        self._last_seen[firms] = self.end
        newcomers = firms[self._column_of[firms] < 0]
        if not len(newcomers):
            return
        self._column_of[self._last_seen <= self.end - self.length] = -1
        taken = self._column_of[self._column_of >= 0]
        lacking = len(taken) + len(newcomers) - self._weights.shape[1]
        if lacking > 0:
            more = (0, lacking + len(taken) // 16)
            self._deviations = np.pad(self._deviations, ((0, 0), (0, 0), more))
            self._weights = np.pad(self._weights, ((0, 0), more))
            self._present = np.pad(self._present, ((0, 0), more))
        free = np.delete(np.arange(self._weights.shape[1]), taken)
        self._column_of[newcomers] = free[: len(newcomers)]
