"""Means and centred cross-products, and how they add up over rolling windows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Item = TypeVar("Item")


@dataclass(frozen=True)
class Moments:
    """Of n rows z = (return, regressors): their mean (q,), and Σ (z - mean)(z - mean)' (q, q)."""

    n: int
    mean: Array
    cross: Array

    @property
    def raw_squares(self) -> Array:
        return np.diag(self.cross) + self.n * self.mean**2


def no_moments(width: int) -> Moments:
    return Moments(0, np.zeros(width), np.zeros((width, width)))


def moments_of(rows: Array, counts: Array | None = None) -> Moments:
    """The moments of `rows` (n, q), each standing for `counts` equal rows."""
    if counts is None:
        mean = rows.mean(axis=0)
        centred = rows - mean
        return Moments(len(rows), mean, centred.T @ centred)
    mean = counts @ rows / counts.sum()
    centred = rows - mean
    centred *= np.sqrt(counts)[:, None]
    return Moments(int(counts.sum()), mean, centred.T @ centred)


def merge(one: Moments, other: Moments) -> Moments:
    """The moments of two sets of rows together, centred on their joint mean."""
    if one.n == 0 or other.n == 0:
        return one if other.n == 0 else other
    n = one.n + other.n
    shift = other.mean - one.mean
    cross = shift[:, None] * (shift * (one.n * other.n / n))
    cross += one.cross
    cross += other.cross
    return Moments(n, one.mean + shift * (other.n / n), cross)


def rolling(
    items: Sequence[Item], length: int, combine: Callable[[Item, Item], Item]
) -> Iterator[Item]:
    """Combine each run of `length` consecutive items, at three combinations a run.

    A run is the tail of one block of `length` items and the head of the next. Nothing is ever
    subtracted, so an outlier leaves no trace in the runs that do not hold it.
    """
    for start in range(0, len(items) - length + 1, length):
        block = items[start : start + length]
        tails = list(accumulate(reversed(block), combine))
        yield tails.pop()
        for head in accumulate(items[start + length : start + 2 * length - 1], combine):
            yield combine(tails.pop(), head)
