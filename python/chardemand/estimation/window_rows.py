"""The rows of a rolling window as dense arrays, for the sums that must visit them."""

from collections import deque

import numpy as np

from chardemand.estimation.moments import Array, FirmRows, Moments


class WindowRows:
    """The last `length` months. A firm holds one of N columns until the window has passed it.

    `deviations` (months, q, N) are the rows less their month's mean, and `weights` (months, N)
    their weights. Both are 0 where a firm is absent.
    """

    def __init__(self, length: int, width: int, n_firms: int) -> None:
        self.length, self.end = length, 0
        self.moments: deque[Moments] = deque(maxlen=length)
        # Spare months let the window slide for a while before its rows must move.
        self._deviations = np.zeros((length + min(length, 8), width, 0))
        self._weights = np.zeros((len(self._deviations), 0))
        self._stop = 0
        self._column_of = np.full(n_firms + 1, -1)
        self._last_seen = np.full(n_firms + 1, -1)

    def add(self, month: int, rows: FirmRows, moments: Moments) -> None:
        self.end = month
        self.moments.append(moments)
        self._seat(rows.firms)
        if self._stop == len(self._weights):
            for target, source in enumerate(range(self._stop - self.length + 1, self._stop)):
                self._deviations[target] = self._deviations[source]
                self._weights[target] = self._weights[source]
            self._stop = self.length - 1
        self._deviations[self._stop] = self.in_columns(rows.firms, rows.values - moments.mean)
        self._weights[self._stop] = self.in_columns(rows.firms, rows.weights)
        self._stop += 1

        held = slice(max(self._stop - self.length, 0), self._stop)
        self.deviations, self.weights = self._deviations[held], self._weights[held]
        self.means = np.array([one.mean for one in self.moments])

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
            more = (0, lacking + len(taken) // 32)
            self._deviations = np.pad(self._deviations, ((0, 0), (0, 0), more))
            self._weights = np.pad(self._weights, ((0, 0), more))
        free = np.delete(np.arange(self._weights.shape[1]), taken)
        self._column_of[newcomers] = free[: len(newcomers)]
