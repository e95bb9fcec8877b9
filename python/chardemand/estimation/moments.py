"""Means and centred cross-products, and how they add up over rolling windows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Item = TypeVar("Item")


@dataclass(frozen=True)
class FirmRows:
    """One row z = (return, regressors) for each firm: a month's, or the means over a window."""

    firms: NDArray[np.int64]
    weights: Array
    values: Array


@dataclass(frozen=True)
class Moments:
    """Of n rows z with weights w: Σ w, the mean (q,), and Σ w (z - mean)(z - mean)' (q, q)."""

    n: int
    weight: float
    mean: Array
    cross: Array

    @cached_property
    def raw_squares(self) -> Array:
        return self.cross.diagonal() + self.weight * self.mean**2


def moments_of(rows: Array, weights: Array | None = None) -> Moments:
    """The moments of `rows` (n, q). With no rows, all are 0."""
    weights = np.ones(len(rows)) if weights is None else weights
    total = weights.sum()
    mean = weights @ rows / (total or 1)
    centred = rows - mean
    if total != len(rows) or (weights != 1).any():
        centred *= np.sqrt(weights)[:, None]
    return Moments(len(rows), total, mean, centred.T @ centred)


@dataclass(frozen=True)
class Sample:
    """The rows of `n_months` months up to `end`: their moments, and their firms' means."""

    end: int
    n_months: int
    pooled: Moments
    firm_means: FirmRows

    @property
    def n_firms(self) -> int:
        return len(self.firm_means.firms)

    @cached_property
    def within_cross(self) -> Array:
        """The cross-products of the rows demeaned by firm."""
        return self.pooled.cross - moments_of(self.firm_means.values, self.firm_means.weights).cross


def merge(one: Moments, other: Moments) -> Moments:
    """The moments of two sets of rows together, centred on their joint mean."""
    if one.n == 0 or other.n == 0:
        return one if other.n == 0 else other
    weight = one.weight + other.weight
    shift = other.mean - one.mean
    cross = shift[:, None] * (shift * (one.weight * other.weight / weight))
    cross += one.cross
    cross += other.cross
    return Moments(one.n + other.n, weight, one.mean + shift * (other.weight / weight), cross)


def merge_firms(one: FirmRows, other: FirmRows) -> FirmRows:
    """The firms' means over two spans together."""
    if not len(one.firms) or not len(other.firms):
        return one if len(one.firms) else other
    weights = np.zeros(max(one.firms.max(), other.firms.max()) + 1)
    weights[one.firms] = one.weights
    weights[other.firms] += other.weights
    firms = np.flatnonzero(weights)

    def share_of(part: FirmRows) -> Array:
        places = np.full(len(weights), -1)
        places[part.firms] = np.arange(len(part.firms))
        places = places[firms]
        values = part.values.T.take(places, axis=1, mode="wrap")
        values *= np.where(places < 0, 0, part.weights[places] / weights[firms])
        return values

    means = share_of(one)
    means += share_of(other)
    return FirmRows(firms, weights[firms], means.T)


class Rolling(Generic[Item]):
    """Combines the last `length` items of a stream, at three combinations an item.

    A run is the tail of one block of `length` items and the head of the next. Nothing is ever
    subtracted, so an outlier leaves no trace in the runs that do not hold it.
    """

    def __init__(self, length: int, combine: Callable[[Item, Item], Item]) -> None:
        self._length, self._combine = length, combine
        self._block: list[Item] = []
        self._tails: list[Item] = []

    def add(self, item: Item) -> Item:
        """The run that ends with `item`; at the stream's start, a shorter one."""
        self._head: Item = self._combine(self._head, item) if self._block else item
        self._block.append(item)
        if len(self._block) == self._length:
            # Each item goes as its tail comes, so that the two lists never stand whole together.
            spent = (self._block.pop() for _ in range(self._length - 1))
            self._tails = list(accumulate(spent, self._combine))
            self._block = []
        elif self._tails:
            return self._combine(self._tails.pop(), self._head)
        return self._head


def rolling(
    items: Iterable[Item], length: int, combine: Callable[[Item, Item], Item]
) -> list[Item]:
    """Each full run of `length` consecutive items, combined."""
    return list(map(Rolling(length, combine).add, items))[length - 1 :]
