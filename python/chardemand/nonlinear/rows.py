"""One window's observations, and the firm-level algebra that every model shares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from chardemand.estimation.moments import Array, Mask

Integers = NDArray[np.int64]

_HELD_OUT_SHARE = 0.2
_CHUNK_CELLS = 4_000_000


class TooFewObservationsError(Exception):
    """The window cannot support the model."""


@dataclass(frozen=True)
class Rows:
    """n observations of K scores, sorted by firm and then by month."""

    firms: Integers
    months: Integers
    outcome: Array
    current: Array  # (n, K)
    past: Array | None  # (n, K); None in a model of levels only

    def __len__(self) -> int:
        return len(self.firms)

    def take(self, which: Mask | slice) -> Self:
        return type(self)(
            self.firms[which],
            self.months[which],
            self.outcome[which],
            self.current[which],
            None if self.past is None else self.past[which],
        )

    def with_scores(self, change: Callable[[Array], Array]) -> Self:
        past = None if self.past is None else change(self.past)
        return replace(self, current=change(self.current), past=past)

    @cached_property
    def starts(self) -> Integers:
        """The first row of each firm."""
        return np.flatnonzero(np.diff(self.firms, prepend=self.firms[:1] - 1))

    @cached_property
    def counts(self) -> Integers:
        return np.diff(self.starts, append=len(self))

    @property
    def within_df(self) -> int:
        return len(self) - len(self.starts)

    def firm_means(self, values: Array) -> Array:
        return (np.add.reduceat(values, self.starts).T / self.counts).T

    def demeaned(self, values: Array) -> Array:
        return values - np.repeat(self.firm_means(values), self.counts, axis=0)

    def of_firms_in(self, other: "Rows") -> Self:
        return self.take(np.isin(self.firms, other.firms[other.starts]))

    def forecast_loss(self, residuals: Array, later: "Rows", later_residuals: Array) -> Array:
        """The squared errors of the later rows, summed, with their firms' constants from these."""
        positions = np.searchsorted(self.firms[self.starts], later.firms)
        return ((later_residuals - self.firm_means(residuals)[positions]) ** 2).sum(axis=0)

    def hold_out(self) -> tuple[Self, Self]:
        """The earlier rows to train on, and their firms' rows in the last fifth of the months."""
        months = np.unique(self.months)
        is_early = self.months < months[-max(1, round(_HELD_OUT_SHARE * len(months)))]
        training = self.take(is_early)
        held_out = self.take(~is_early).of_firms_in(training)
        if training.within_df <= self.current.shape[1] or not len(held_out):
            raise TooFewObservationsError
        return training, held_out

    def within_products(self, design: Callable[["Rows"], Array], width: int) -> Array:
        """Z'Z, where Z is the outcome and then the `width` columns of `design`, all demeaned."""
        products = np.zeros((width + 1, width + 1))
        for chunk in self._chunks(max(1, _CHUNK_CELLS // width)):
            values = chunk.demeaned(np.column_stack([chunk.outcome, design(chunk)]))
            products += values.T @ values
        return products

    def applied(self, design: Callable[["Rows"], Array], coefficients: Array) -> Array:
        """`design` times `coefficients`."""
        chunks = self._chunks(max(1, _CHUNK_CELLS // len(coefficients)))
        return np.concatenate([design(chunk) @ coefficients for chunk in chunks])

    def _chunks(self, size: int) -> Iterator[Self]:
        """Runs of whole firms with about `size` rows, so that a wide design stays small."""
        _, firsts = np.unique(self.starts // size, return_index=True)
        for start, stop in pairwise([*self.starts[firsts], len(self)]):
            yield self.take(slice(start, stop))
