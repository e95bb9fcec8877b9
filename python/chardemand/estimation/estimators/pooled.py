"""Least squares with an intercept; df = n - p - 1."""

from collections.abc import Iterator

import numpy as np

from chardemand.estimation.fit import Fit, Window
from chardemand.estimation.influence import Part
from chardemand.estimation.least_squares import solve
from chardemand.estimation.moments import Array
from chardemand.estimation.window_rows import WindowRows


def fit(window: Window) -> Fit:
    moments = window.sample.pooled
    solution = solve(moments.cross, moments.raw_squares, window.candidates)
    found = Fit.of(_PooledPart(window.sample, solution), window.candidates, n_constants=1)
    if found.is_solved:
        means = moments.mean[1:]
        leverage = 1 / moments.weight + means @ solution.inverse @ means
        found.intercept = moments.mean[0] - means @ found.slopes
        found.intercept_variance = float(found.variance * leverage)
    return found


class _PooledPart(Part):
    """Its rows are demeaned by the window's mean."""

    has_firm_effects = False

    def bread(self) -> Array:
        bread, moments = super().bread(), self.sample.pooled
        bread[0, 0], bread[0, 1:] = 1 / moments.weight, -moments.mean[1:] @ self.solution.inverse
        return bread

    def offsets(self, rows: WindowRows) -> Array:
        return rows.means - self.sample.pooled.mean

    def centres(self, rows: WindowRows) -> Array:
        return np.zeros_like(rows.deviations[0])

    def fill_month_scores(self, rows: WindowRows, scores: Array) -> Iterator[None]:
        """The months' own cross-products give these, without a visit to any row."""
        offsets, to_residual = self.offsets(rows), self.to_residual()
        totals = rows.totals * (offsets @ to_residual)
        scores[:] = rows.crosses @ to_residual + offsets * totals[:, None]
        scores[:, 0] = totals
        yield
