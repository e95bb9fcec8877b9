"""One month's plain and clean fits, on the sample of every path.

The groups of firms are nested, and one set of columns holds both fits and both returns. So each
weighting takes one cross-product of the month's rows.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from chardemand.estimation.least_squares import solve
from chardemand.estimation.moments import Array, Mask, Moments, merge, moments_of
from chardemand.estimation.verdict.paths import RETURNS, Choices

PLAIN, CLEAN = 0, 1
SLOPE, INFORMATION = 0, 1
Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Columns:
    """Where things stand in a month's rows.

    The log and the simple return come first. Then come the K levels and, if changes are fitted,
    the K changes, last month's return, and the L price parts and L news parts of the
    characteristics at the positions `linked`.
    """

    n_characteristics: int
    has_changes: bool
    linked: tuple[int, ...] = ()

    @cached_property
    def plain(self) -> Positions:
        """The levels, then the changes."""
        return len(RETURNS) + np.arange(self.n_characteristics * (2 if self.has_changes else 1))

    @cached_property
    def clean(self) -> Positions:
        """The levels, last month's return, the price parts, then the changes or their news."""
        levels, changes = np.split(self.plain.copy(), 2)
        last_return, n_linked = changes[-1] + 1, len(self.linked)
        price_parts = last_return + 1 + np.arange(n_linked)
        changes[list(self.linked)] = price_parts + n_linked
        return np.concatenate([levels, [last_return], price_parts, changes])

    def clean_candidates(self, candidates: Mask) -> Mask:
        levels, changes = np.split(candidates, 2)
        return np.concatenate([levels, [True], changes[list(self.linked)], changes])


def fit_paths(
    rows: Array,
    columns: Columns,
    candidates: Mask,
    choices: Choices,
    size_groups: Array,
    value_weights: Array,
) -> Array:
    """Axes: term, PLAIN or CLEAN, SLOPE or INFORMATION, and those of `choices.shape`.

    The terms are the plain fit's. A term without a slope is NaN.
    """
    found = np.full((len(columns.plain), 2, 2, *choices.shape), np.nan)
    k = columns.n_characteristics
    clean_candidates = columns.clean_candidates(candidates) if columns.has_changes else None
    for weighting, weights in enumerate([np.ones(len(rows)), value_weights][: choices.shape[1]]):
        for firms, moments in enumerate(_nested_moments(rows, weights, size_groups, choices)):
            found[:, PLAIN, :, firms, weighting] = _fit(moments, columns.plain, candidates)
            if clean_candidates is not None:
                clean = _fit(moments, columns.clean, clean_candidates)
                found[:k, CLEAN, :, firms, weighting] = clean[:k]
                found[k:, CLEAN, :, firms, weighting] = clean[-k:]
    return found


def _nested_moments(rows: Array, weights: Array, groups: Array, choices: Choices) -> list[Moments]:
    """Of each size group together with the larger ones. A row without a weight is in none."""
    members = [(groups == group) & (weights > 0) for group in range(len(choices.firms))]
    parts = [moments_of(rows if one.all() else rows[one], weights[one]) for one in members]
    return list(accumulate(parts[::-1], merge))[::-1]


def _fit(moments: Moments, terms: Positions, candidates: Mask) -> Array:
    """Each term's slope and information (terms, 2, returns), with an intercept.

    The information is 1 / [(X'WX)⁻¹]jj, with the weights scaled to a mean of 1.
    """
    found = np.full((len(terms), 2, len(RETURNS)), np.nan)
    used = np.concatenate([[0], terms])
    solution = solve(
        moments.cross.take(used, 0).take(used, 1), moments.raw_squares[used], candidates
    )
    kept = solution.kept
    if moments.n >= kept.sum() + 2:
        found[kept, SLOPE] = (solution.inverse @ moments.cross[terms, : len(RETURNS)])[kept]
        information = moments.n / moments.weight / solution.inverse.diagonal()[kept]
        found[kept, INFORMATION] = information[:, None]
    return found
