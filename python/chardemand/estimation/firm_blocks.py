"""The whole history of some firms as a dense array, for the sums that must visit a window's rows.

Such sums add up over firms, so a panel is cut into blocks that fit in memory, on any engine.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from chardemand.estimation.moments import Array


@dataclass(frozen=True)
class FirmBlock:
    """`values` (months, q, firms) holds the return, then the regressors; 0 where `present` is 0."""

    first_month: int
    values: Array
    present: Array

    @classmethod
    def from_rows(cls, firms: Array, months: Array, rows: Array, calendar: range) -> Self:
        _, columns = np.unique(firms, return_inverse=True)
        times = months.astype(np.int64) - calendar.start
        values = np.zeros((len(calendar), rows.shape[1], columns.max() + 1))
        present = np.zeros((len(calendar), values.shape[2]))
        values[times, :, columns] = rows
        present[times, columns] = 1
        return cls(calendar.start, values, present)

    def months(self, n_months: int, end: int) -> slice:
        return slice(end - self.first_month - n_months + 1, end - self.first_month + 1)

    def window(self, n_months: int, end: int) -> tuple[Array, Array]:
        months = self.months(n_months, end)
        return self.values[months], self.present[months]

    @cached_property
    def moments(self) -> tuple[Array, Array, Array]:
        """Each month's count, means (months, q) and centred cross-products (months, q, q)."""
        counts = self.present.sum(axis=1)
        means = self.values.sum(axis=2) / np.maximum(counts, 1)[:, None]
        centred = self.values - means[:, :, None]
        centred *= self.present[:, None]
        return counts, means, centred @ centred.mT


def firm_means(values: Array, present: Array) -> Array:
    """Each firm's mean (q, firms) over a window's months; 0 for an absent firm."""
    sums = np.ones(len(values)) @ values.reshape(len(values), -1)
    return sums.reshape(values.shape[1:]) / np.maximum(present.sum(axis=0), 1)


def month_dummy_cross(values: Array, present: Array) -> Array:
    """D'[D, Z] for the month dummies D and the rows Z, both demeaned by firm."""
    shares = present / np.maximum(present.sum(axis=0), 1)
    links = np.diag(present.sum(axis=1)) - shares @ present.T
    totals = values.sum(axis=2) - present @ firm_means(values, present).T
    return np.hstack([links, totals])
