"""Absorb firm and month effects exactly; df = n - N - T - p + connected groups."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from chardemand.estimation.fit import Fit, Window
from chardemand.estimation.influence import Part
from chardemand.estimation.least_squares import solve
from chardemand.estimation.moments import Array
from chardemand.estimation.window_rows import WindowRows


def fit(window: Window) -> Fit:
    """With D the month dummies and Z the rows, both demeaned by firm, `links` is D'D, which is
    not 0 where two months share a firm, and `totals` is D'Z.
    """
    sample, rows = window.sample, window.rows
    assert rows is not None
    links = np.diag(rows.totals) - _firm_shares(rows) @ rows.weights.T
    totals = rows.totals[:, None] * rows.means - rows.weights @ rows.in_columns(sample.firm_means).T
    _, groups = connected_components(links != 0, directed=False)
    # One month of each group is the reference; an empty month is a group of its own.
    is_free = np.ones(sample.n_months, dtype=bool)
    is_free[np.unique(groups, return_index=True)[1]] = False
    effects = np.zeros_like(totals)
    effects[is_free] = np.linalg.solve(links[is_free][:, is_free], totals[is_free])
    cross = sample.within_cross - totals.T @ effects
    solution = solve(cross, sample.pooled.raw_squares, window.candidates)
    n_constants = sample.n_firms + int(is_free.sum())
    return Fit.of(_TwoWayPart(sample, solution, effects), window.candidates, n_constants)


def _firm_shares(rows: WindowRows) -> Array:
    """Each row's share of its firm's weight, (months, N)."""
    by_firm = rows.weights.sum(axis=0)
    return rows.weights / np.where(by_firm > 0, by_firm, 1)


@dataclass
class _TwoWayPart(Part):
    """Its rows are demeaned by firm after the `month_effects` (months, q) are taken out."""

    month_effects: Array
    has_month_effects = True

    def offsets(self, rows: WindowRows) -> Array:
        return rows.means - self.month_effects

    def centres(self, rows: WindowRows) -> Array:
        return super().centres(rows) - self.month_effects.T @ _firm_shares(rows)
