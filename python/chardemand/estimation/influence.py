"""Each row's influence on a window's estimates, summed by month, by firm and by row.

A row's influence is Σ weight · B x e over a fit's parts, with x and e demeaned as in that part.
Vectors here have q = p + 1 entries: the intercept, which only `pooled` has, then the slopes.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from chardemand.estimation.estimators import Fit, Part
from chardemand.estimation.moments import Array
from chardemand.estimation.recursive import carried_instruments
from chardemand.estimation.window_rows import WindowRows


def bread_of(part: Part) -> Array:
    """The map (q, q) from a row's (e, x e) to its influence."""
    inverse, moments = (part.instruments or part.solution).inverse, part.sample.pooled
    bread = np.zeros((len(inverse) + 1,) * 2)
    bread[1:, 1:] = inverse
    if part.is_pooled:
        bread[0, 0], bread[0, 1:] = 1 / moments.weight, -moments.mean[1:] @ inverse
    return bread


class _PartRows:
    """A part's rows. Demeaned, they are deviations + offsets (months, q) - centres (q, N)."""

    def __init__(self, rows: WindowRows, part: Part) -> None:
        self.rows, self.part = rows, part
        self.months = rows.months(part.sample.n_months, part.sample.end)
        self.deviations, self.weights = rows.deviations[self.months], rows.weights[self.months]
        self.to_residual = np.concatenate([[1.0], -(part.instruments or part.solution).slopes])
        self.offsets = rows.means[self.months]
        if part.is_pooled:
            self.offsets = self.offsets - part.sample.pooled.mean
        elif part.month_effects is not None:
            self.offsets = self.offsets - part.month_effects

    @cached_property
    def centres(self) -> Array:
        if self.part.is_pooled:
            return np.zeros_like(self.deviations[0])
        means, effects = self.part.sample.firm_means, self.part.month_effects
        centres = self.rows.in_columns(means.firms, means.values)
        if effects is not None:
            totals = self.weights.sum(axis=0)
            centres -= effects.T @ self.weights / np.where(totals > 0, totals, 1)
        return centres

    @cached_property
    def residuals(self) -> Array:
        """(months, N), times the weight, unless the instruments carry it; 0 for an absent firm."""
        residuals = self.to_residual @ self.deviations
        residuals += (self.offsets @ self.to_residual)[:, None]
        residuals -= self.to_residual @ self.centres
        residuals *= self.rows.present if self.part.instruments else self.weights
        return residuals

    def month_scores(self) -> Array:
        """Each month's Σ (e, x e), (months, q)."""
        if self.part.is_pooled:
            totals = self.weights.sum(axis=1) * (self.offsets @ self.to_residual)
            scores = self.rows.crosses @ self.to_residual + self.offsets * totals[:, None]
            scores[:, 0] = totals
            return scores
        residuals, instruments = self.residuals, self.part.instruments
        if instruments is None:
            scores = np.matvec(self.deviations, residuals) - residuals @ self.centres.T
            return scores + self.offsets * residuals.sum(axis=1)[:, None]
        scores = np.empty_like(self.offsets)
        for months, carried in carried_instruments(self.deviations, instruments.shares):
            scores[months] = np.matvec(
                self.deviations[months], residuals[months] * self.weights[months]
            )
            scores[months] -= np.matvec(carried, residuals[months])
        return scores

    def row_scores(self) -> Iterator[Array]:
        """For each month, each firm's (e, x e), (q, N)."""
        instruments = self.part.instruments
        pieces = carried_instruments(self.deviations, instruments.shares) if instruments else ()
        carried = (month for _, piece in pieces for month in piece)
        for month, deviations in enumerate(self.deviations):
            if instruments:
                scores = deviations * self.weights[month] - next(carried)
            else:
                scores = deviations - self.centres
                scores += self.offsets[month, :, None]
            scores[0] = 1
            scores *= self.residuals[month]
            yield scores


def month_influences(rows: WindowRows, fit: Fit) -> Array:
    """Each month's influence (months, q). A part keeps its own, since other fits share it."""
    total = np.zeros_like(rows.means)
    for weight, part in zip(fit.part_weights, fit.parts, strict=True):
        if part.month_influences is None:
            part.month_influences = _PartRows(rows, part).month_scores() @ bread_of(part).T
        total[rows.months(part.sample.n_months, part.sample.end)] += weight * part.month_influences
    return total


def firm_and_row_squares(rows: WindowRows, fit: Fit, by_row: bool) -> tuple[Array, Array]:
    """The squared influences (q,), summed by firm and, at a far higher cost, by row."""
    parts = [_PartRows(rows, part) for part in fit.parts]
    breads = [w * bread_of(part) for w, part in zip(fit.part_weights, fit.parts, strict=True)]
    scores = [part.row_scores() for part in parts]
    of_firms, row_squares = np.zeros_like(rows.deviations[0]), np.zeros(rows.means.shape[1])
    if not by_row:
        of_firms += sum(bread @ sum(own) for bread, own in zip(breads, scores, strict=True))
    for month in range(rows.length if by_row else 0):
        of_rows, *of_half = (
            bread @ next(own)
            for part, bread, own in zip(parts, breads, scores, strict=True)
            if part.months.start <= month < part.months.stop
        )
        for more in of_half:
            of_rows += more
        of_firms += of_rows
        row_squares += np.vecdot(of_rows, of_rows)
    return np.vecdot(of_firms, of_firms), row_squares
