"""The recursive estimator: firm effects without Nickell's bias.

Let z be a row's regressors less their month's mean, times its weight, and k(t) the number of the
window's calendar months after t. A row's instrument is z(t) - Σ over the firm's rows s ≤ t of
z(s) / (k(s) + 1), and w is that less its share of the month's sum. Then b = B Σ w r, with
B = (Σ w x')⁻¹.

w holds nothing that was unknown at its month's start, so it is valid even where prices move the
regressors. That is why k counts months, and not the firm's own later rows: how long a firm will
stay depends on its returns.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import daxpy

from chardemand.estimation.fit import Fit, Window
from chardemand.estimation.influence import Part
from chardemand.estimation.least_squares import among, independent_terms, widened
from chardemand.estimation.moments import Array
from chardemand.estimation.window_rows import WindowRows

# Running sums start afresh once the months that have left outweigh the window so many times.
_MOST_DEPARTED = 8


def fit(window: Window) -> Fit:
    """The classical variance is s² B (Σ k/(k+1) z z') B', with s² from the residuals at b.

    A term that `within` drops is dropped, and so is one without an instrument, such as a value
    that all firms share.
    """
    within, moments, rows = window.fit("within"), window.sample.pooled, window.rows
    assert rows is not None
    if not within.is_solved:
        return within
    if "recursive" not in window.memory:
        window.memory["recursive"] = _ForwardSums(rows)
    cross, squares = window.memory["recursive"].cross_products()
    mean_weight = moments.weight / moments.n
    kept = independent_terms(squares, moments.raw_squares * mean_weight, within.kept)[0]
    whole = within if np.array_equal(kept, within.kept) else window.among(kept).fit("within")

    scale = np.sqrt(squares.diagonal()[1:][kept])
    scales = scale[:, None] * scale
    try:
        inverse = widened(np.linalg.inv(among(cross[1:, 1:], kept) / scales) / scales, kept)
    except np.linalg.LinAlgError:
        return within.unsolved()
    found = whole.at_slopes(inverse @ cross[1:, 0], window.candidates)
    found.variance = found.residual_squares / mean_weight / found.df_resid
    found.unscaled_covariance = inverse @ squares[1:, 1:] @ inverse.T
    found.parts = (
        _InstrumentedPart(window.sample, whole.parts[0].solution, found.slopes, inverse),
    )
    return found


class _ForwardSums:
    """Σ w d' over a rolling window, at two cross-products a month.

    With d a row less its month's mean, and S(t) a firm's running sum of d,
    Σ w d' = Σ z d' - Σ z(s) (S(end) - S(s-1))' / (k(s) + 1).
    k is the same for every firm, so each month's Σ z S(s-1)' serves every window that holds it.
    """

    def __init__(self, rows: WindowRows) -> None:
        self._rows, self._end = rows, rows.end
        self._start_afresh()

    def _start_afresh(self) -> None:
        rows = self._rows
        self._running = np.zeros_like(rows.deviations[0])
        self._sizes, self._departed = np.zeros_like(rows.means), np.zeros_like(rows.means[0])
        self._with_past = np.zeros_like(rows.crosses)
        self._squares = np.zeros_like(rows.crosses) if rows.is_weighted else rows.crosses
        for month in rows.in_order.tolist():
            self._add(month)

    def cross_products(self) -> tuple[Array, Array]:
        """Σ w d' and Σ k/(k+1) z z' of the window that the rows now hold, both (q, q)."""
        self._catch_up()
        rows, shares = self._rows, 1 / (self._rows.n_later + 1)
        carried = rows.weighted_sum(shares)
        cross = rows.crosses.sum(axis=0) + np.tensordot(shares, self._with_past, 1)
        return cross - carried @ self._running.T, np.tensordot(1 - shares, self._squares, 1)

    def _catch_up(self) -> None:
        rows = self._rows
        n_months, self._end = rows.end - self._end, rows.end
        if n_months == 1:
            # A firm that takes over a column inherits its S, which cancels in the differences.
            if n_new := rows.n_columns - self._running.shape[1]:
                self._running = np.pad(self._running, ((0, 0), (0, n_new)))
            self._departed += self._sizes[rows.in_order[-1]]
            self._add(rows.in_order[-1])
        # An outlier that has left the window would blur the differences.
        if n_months > 1 or (self._departed > _MOST_DEPARTED * self._sizes.sum(axis=0)).any():
            self._start_afresh()

    def _add(self, month: int) -> None:
        deviations, z = self._rows.deviations[month], self._rows.weighted(month)
        self._with_past[month] = z @ self._running.T
        if self._rows.is_weighted:
            self._squares[month] = z @ z.T
        self._running += deviations
        self._sizes[month] = np.vecdot(deviations, deviations)


@dataclass
class _InstrumentedPart(Part):
    """A row's influence is B w e, with e its residual at `slopes`, demeaned by firm."""

    slopes: Array
    inverse: Array

    def bread(self) -> Array:
        bread = super().bread()
        bread[1:, 1:] = self.inverse
        return bread

    def to_residual(self) -> Array:
        return np.concatenate([[1.0], -self.slopes])

    def fill_month_scores(self, rows: WindowRows, scores: Array) -> Iterator[None]:
        """Centring e in each month gives the same sums as centring the instrument, for less."""
        carried = _carried(rows)
        for months, residuals in self.residuals(rows, self.centres(rows)):
            sums = np.vecdot(residuals, rows.weights[months])
            residuals -= (sums / np.where(rows.totals[months] > 0, rows.totals[months], 1))[:, None]
            residuals *= rows.present[months]
            scores[months] = np.matvec(rows.weighted(months), residuals)
            for score, of_month in zip(scores[months], residuals, strict=True):
                score -= next(carried) @ of_month
            yield

    def row_scores(self, rows: WindowRows) -> Iterator[Array]:
        by_month = (one for _, some in self.residuals(rows, self.centres(rows)) for one in some)
        months = rows.in_order.tolist()
        for month, carried, residuals in zip(months, _carried(rows), by_month, strict=True):
            instruments = (rows.weighted(month) - carried) * rows.present[month]
            shares = rows.weights[month] / (rows.totals[month] or 1)
            instruments -= instruments.sum(axis=1, keepdims=True) * shares
            yield instruments * residuals


def _carried(rows: WindowRows) -> Iterator[Array]:
    """For each month t in order, Σ over s ≤ t of z(s) / (k(s) + 1), in one array (q, N)."""
    carried = np.zeros_like(rows.deviations[0])
    for month in rows.in_order.tolist():
        # In place, where numpy would write each product out first.
        daxpy(rows.weighted(month).ravel(), carried.ravel(), a=1 / (rows.n_later[month] + 1))
        yield carried
