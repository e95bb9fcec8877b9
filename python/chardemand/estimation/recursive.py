"""The recursive estimator: firm effects without Nickell's bias.

A row's forward deviation is its value less the mean of that row and the firm's k later ones in the
window. No earlier return enters it, so the row's own regressors are valid instruments, even where
prices move them. The instrument z is the regressors less their month's mean, times the weight.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from chardemand.estimation.estimators import Fit, Instruments, Part, fit_within, unsolved
from chardemand.estimation.least_squares import among, solve, widened
from chardemand.estimation.moments import Array
from chardemand.estimation.window_rows import WindowRows

# About what a core's cache holds.
_CELLS_AT_ONCE = 60_000


class ForwardSums:
    """Σ z · forward deviation' over a rolling window, at a few cross-products a month.

    With S(t) a firm's running sum, the forward mean at t is (S(end) - S(t-1)) / (k + 1). For a firm
    that stays to the end, k is the number of later months, whoever it is, so each month's
    Σ z S(t-1)' serves every window. Only the firms that miss a month are visited again.
    """

    def __init__(self, rows: WindowRows, is_weighted: bool) -> None:
        self._rows, self._is_weighted = rows, is_weighted
        # Month m stands at m modulo the length.
        self._with_past = self._squares = np.zeros(0)
        self._running: Array = np.zeros((0, 0))
        # S starts from 0 in a month that the window holds, so no outlier outlives its windows.
        self._zero_month = -rows.length

    def advance(self) -> None:
        """Take in the month that the rows have just gained."""
        rows = self._rows
        if len(rows.means) < rows.length:
            return
        if not len(self._with_past):
            self._with_past = np.zeros_like(rows.crosses)
            self._squares = np.zeros_like(rows.crosses) if self._is_weighted else self._squares
        if rows.end - self._zero_month < rows.length:
            # A column changes hands only once its firm has left the window, when its S is 0.
            if n_new := rows.weights.shape[1] - self._running.shape[1]:
                self._running = np.pad(self._running, ((0, 0), (0, n_new)))
            self._store(-1, self._running)
            self._running += self._rows_of(-1)
            return
        self._zero_month, self._running = rows.end, np.zeros_like(rows.deviations[0])
        before = np.zeros_like(self._running)
        for month in range(-1, -rows.length - 1, -1):
            before -= self._rows_of(month)
            self._store(month, before)

    def cross_products(self) -> tuple[Array, Array, Array]:
        """Σ z · forward deviation' and Σ k/(k+1) z z' (q, q), and each row's weight / (k + 1)."""
        rows = self._rows
        shares = rows.present.copy()
        _sum_later(shares)
        np.divide(rows.weights, np.maximum(shares, 1, out=shares), out=shares)
        usual = 1 / np.arange(rows.length, 0, -1)
        usual_shares = rows.weights * usual[:, None]
        in_places = 1 / ((rows.end - np.arange(rows.length)) % rows.length + 1)

        cross = rows.crosses.sum(axis=0) + _weighted_sum(in_places, self._with_past)
        if self._is_weighted:
            cross -= np.einsum("tn,tqn->qn", usual_shares, rows.deviations) @ self._running.T
            squares = _weighted_sum(1 - in_places, self._squares)
        else:
            cross -= _weighted_sum(usual, rows.deviations) @ self._running.T
            squares = _weighted_sum(1 - usual, rows.crosses)

        # A row's share is the usual one unless its firm misses a later month.
        firms = np.flatnonzero((rows.present[:-1] > rows.present[1:]).any(axis=0))
        # In order of leaving, so that a group of them can skip the months after its last.
        stops = rows.length - rows.present[::-1, firms].argmax(axis=0)
        order, step = np.argsort(stops, kind="stable"), _CELLS_AT_ONCE // rows.means.size + 32
        for group in (order[start : start + step] for start in range(0, len(order), step)):
            months, some = slice(stops[group[-1]]), firms[group]
            deviations = rows.deviations[months].take(some, axis=2).swapaxes(0, 1)
            excess = np.maximum(shares[months, some] - usual_shares[months, some], 0)
            later = np.multiply(
                rows.means[months].T[..., None], rows.present[months, some], order="C"
            )
            later += deviations
            _sum_later(later.swapaxes(0, 1))
            cross -= _scaled(deviations, excess) @ later.reshape(len(later), -1).T
            roots = _scaled(deviations, np.sqrt(excess * rows.weights[months, some]))
            squares -= roots @ roots.T
        return cross, squares, shares

    def _store(self, month: int, before: Array) -> None:
        """Keep the sums of a month, counted back from the end, given S in the month before it."""
        rows = self._rows
        instruments, place = rows.deviations[month], (rows.end + 1 + month) % rows.length
        if self._is_weighted:
            instruments = instruments * rows.weights[month]
            self._squares[place] = instruments @ instruments.T
        self._with_past[place] = instruments @ before.T

    def _rows_of(self, month: int) -> Array:
        """(q, N), with 0 for an absent firm."""
        values = self._rows.means[month, :, None] * self._rows.present[month]
        values += self._rows.deviations[month]
        return values


def _weighted_sum(weights: Array, months: Array) -> Array:
    return (weights @ months.reshape(len(months), months.shape[1] * months.shape[2])).reshape(
        months.shape[1:]
    )


def _scaled(values: Array, scales: Array) -> Array:
    """`values` (q, months, firms) times `scales` (months, firms), as (q, months · firms)."""
    return np.multiply(values, scales, order="C").reshape(len(values), -1)


def _sum_later(values: Array) -> None:
    """In place, each month plus all later ones. np.cumsum is several times slower on this axis."""
    for month in reversed(range(len(values) - 1)):
        values[month] += values[month + 1]


def fit_recursive(within: Fit, sums: ForwardSums) -> Fit:
    """b = B Σ w r with B = (Σ w x')⁻¹, and the classical variance s² B (Σ w w') B'.

    w is what `carried_instruments` leaves of z. A term that `within` drops is dropped, and so is
    one without an instrument, such as a value that all firms share.
    """
    if not within.is_solved:
        return replace(within, estimator="recursive")
    cross, squares, shares = sums.cross_products()
    sample, moments = within.sample, within.sample.pooled
    mean_weight = moments.weight / moments.n
    kept = solve(squares, moments.raw_squares * mean_weight, within.kept).kept
    whole = within if (kept == within.kept).all() else fit_within(sample, kept)

    scale = np.sqrt(squares.diagonal()[1:][kept])
    scales = scale[:, None] * scale
    try:
        inverse = widened(np.linalg.inv(among(cross[1:, 1:], kept) / scales) / scales, kept)
    except np.linalg.LinAlgError:
        return unsolved(replace(within, estimator="recursive"))
    fit = whole.at_slopes("recursive", inverse @ cross[1:, 0], within.candidates)
    fit.variance = fit.residual_squares / mean_weight / fit.df_resid
    fit.parts = (
        Part(sample, whole.parts[0].solution, instruments=Instruments(fit.slopes, inverse, shares)),
    )
    fit.unscaled_covariance = inverse @ squares[1:, 1:] @ inverse.T
    return fit


def carried_instruments(deviations: Array, shares: Array) -> Iterator[tuple[slice, Array]]:
    """A few months t at a time: Σ over s ≤ t of z(s) / (k(s) + 1), (months, q, N)."""
    step, latest = _CELLS_AT_ONCE // deviations[0].size + 1, np.zeros_like(deviations[0])
    for months in (slice(start, start + step) for start in range(0, len(deviations), step)):
        carried = deviations[months] * shares[months, None]
        for month in carried:
            month += latest
            latest = month
        yield months, carried
