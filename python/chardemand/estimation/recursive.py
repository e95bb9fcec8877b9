"""The recursive estimator: firm effects without Nickell's bias.

A row's forward deviation is its value less the mean of that row and the firm's k later ones in the
window. No earlier return enters it, so the row's own regressors are valid instruments, even where
prices move them. The instrument z is the regressors less their month's mean, times the weight.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from chardemand.estimation.estimators import Fit, Instruments, fit_within, unsolved
from chardemand.estimation.least_squares import solve
from chardemand.estimation.moments import Array
from chardemand.estimation.window_rows import WindowRows

_CELLS_AT_ONCE = 1_000_000


class ForwardSums:
    """Σ z · forward deviation' over a rolling window, at a few cross-products a month.

    With S(t) a firm's running sum, the forward mean at t is (S(end) - S(t-1)) / (k + 1). For a firm
    that stays to the end, k is the number of later months, whoever it is, so each month's
    Σ z S(t-1)' serves every window. Only the firms that miss a month are visited again.
    """

    def __init__(self, rows: WindowRows, is_weighted: bool) -> None:
        self._rows, self._is_weighted = rows, is_weighted
        self._with_past: deque[Array] = deque(maxlen=rows.length)
        self._squares: deque[Array] = deque(maxlen=rows.length)
        # S starts from 0 in a month that the window holds, so no outlier outlives its windows.
        self._months_since_zero = rows.length

    def advance(self) -> None:
        """Take in the month that the rows have just gained."""
        rows = self._rows
        latest = self._instruments(-1)
        self._squares.append(latest @ latest.T if self._is_weighted else rows.moments[-1].cross)
        self._months_since_zero += 1
        if len(rows.moments) < rows.length:
            return
        if self._months_since_zero < rows.length:
            before = self._totals(slice(-self._months_since_zero, -1))
            self._with_past.append(latest @ before.T)
            self._running = before + self._totals(slice(-1, None))
            return
        self._months_since_zero, self._running = 0, np.zeros_like(latest)
        before = np.zeros_like(latest)
        for month in reversed(range(rows.length)):
            before -= self._totals(slice(month, month + 1))
            self._with_past.appendleft(self._instruments(month) @ before.T)

    def cross_products(self) -> tuple[Array, Array, Array]:
        """Σ z · forward deviation' and Σ k/(k+1) z z' (q, q), and each row's weight / (k + 1)."""
        rows = self._rows
        n_later = _sum_later((rows.weights > 0).astype(float))
        shares = rows.weights / np.maximum(n_later, 1)
        usual = np.arange(rows.length, 0, -1)

        cross = -np.einsum("tn,tqn->qn", shares, rows.deviations) @ self._running.T
        squares = np.zeros_like(cross)
        for n, moments, with_past, own in zip(
            usual, rows.moments, self._with_past, self._squares, strict=True
        ):
            cross += moments.cross + with_past / n
            squares += own * (1 - 1 / n)

        is_short = (n_later != usual[:, None]) & (rows.weights > 0)
        firms, step = np.flatnonzero(is_short.any(axis=0)), _CELLS_AT_ONCE // rows.means.size + 32
        for start in range(0, len(firms), step):
            some = firms[start : start + step]
            months, places = np.nonzero(is_short[:, some])
            deviations, weights = rows.deviations.take(some, axis=2), rows.weights[:, some]
            later = _sum_later(deviations + rows.means[:, :, None] * (weights > 0)[:, None])
            before = self._running.T[some[places]] - later[months, :, places]
            z = deviations[months, :, places] * weights[months, places, None]
            extra = z * (1 / n_later[months, some[places]] - 1 / usual[months])[:, None]
            cross += extra.T @ before
            squares -= extra.T @ z
        return cross, squares, shares

    def _instruments(self, month: int) -> Array:
        deviations = self._rows.deviations[month]
        return deviations * self._rows.weights[month] if self._is_weighted else deviations

    def _totals(self, months: slice) -> Array:
        """Each firm's sum (q, N) over those months."""
        rows = self._rows
        return rows.deviations[months].sum(axis=0) + rows.means[months].T @ (
            rows.weights[months] > 0
        )


def _sum_later(values: Array) -> Array:
    """In place, each month plus all later ones. np.cumsum is several times slower on this axis."""
    for month in reversed(range(len(values) - 1)):
        values[month] += values[month + 1]
    return values


def fit_recursive(within: Fit, sums: ForwardSums) -> Fit:
    """b = B Σ w r with B = (Σ w x')⁻¹, and the classical variance s² B (Σ w w') B'.

    w is what `carried_instruments` leaves of z. A term that `within` drops is dropped, and so is
    one without an instrument, such as a value that all firms share.
    """
    failure = unsolved(replace(within, estimator="recursive"))
    if not within.is_solved:
        return failure
    cross, squares, shares = sums.cross_products()
    sample, moments = within.sample, within.sample.pooled
    mean_weight = moments.weight / moments.n
    kept = solve(squares, moments.raw_squares * mean_weight, within.kept).kept
    whole = within if (kept == within.kept).all() else fit_within(sample, kept)

    terms, inverse = np.ix_(kept, kept), np.zeros_like(within.covariance)
    scales = np.outer(*[squares.diagonal()[1:][kept] ** 0.5] * 2)
    try:
        inverse[terms] = np.linalg.inv(cross[1:, 1:][terms] / scales) / scales
    except np.linalg.LinAlgError:
        return failure
    fit = whole.at_slopes("recursive", inverse @ cross[1:, 0], within.candidates)
    variance = fit.residual_squares / mean_weight / fit.df_resid
    part = replace(whole.parts[0], instruments=Instruments(fit.slopes, inverse, shares))
    return replace(fit, parts=(part,), covariance=variance * inverse @ squares[1:, 1:] @ inverse.T)


def carried_instruments(deviations: Array, shares: Array) -> Iterator[Array]:
    """For each month t, Σ over s ≤ t of z(s) / (k(s) + 1), (q, N). The array is reused."""
    carried, added = np.zeros_like(deviations[0]), np.zeros_like(deviations[0])
    for month, share in zip(deviations, shares, strict=True):
        carried += np.multiply(month, share, out=added)
        yield carried
