"""Robust variances from each row's influence on the estimates.

A row's influence is Σ weight · B x e over a fit's parts, with x and e demeaned as in that part.
Vectors here have q = p + 1 entries: the intercept, which only `pooled` has, then the slopes.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from chardemand.estimation.estimators import Fit, Part
from chardemand.estimation.firm_blocks import FirmBlock, firm_means
from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array

_MOST_NEIGHBOURS = 12


@dataclass(frozen=True)
class Influence:
    """What a block of firms needs to know of a part.

    `weights` (q,) maps a demeaned row to its residual e, and `bread` (q, q) maps (e, x e) to its
    influence.
    """

    end: int
    n_months: int
    weights: Array
    bread: Array
    centre: Array | None
    month_effects: Array | None


@dataclass(frozen=True)
class Recipe:
    """The weighted parts of one window's estimates, by estimator. The first spans the window."""

    end: int
    n_months: int
    parts: dict[str, list[tuple[float, Influence]]]


def recipes_of(windows: Iterable[dict[str, Fit]]) -> list[Recipe]:
    """One recipe for each window with a solved fit. Fits that share a part share its Influence."""
    known: dict[int, tuple[Part, Influence]] = {}
    recipes = []
    for fits in windows:
        solved = [fit for fit in fits.values() if fit.is_solved]
        for part in (part for fit in solved for part in fit.parts):
            # The part is kept with its influence, so that its solution's id stays its own.
            if id(part.solution) not in known:
                known[id(part.solution)] = part, _influence_of(part)
        if solved:
            parts = {
                fit.estimator: [(part.weight, known[id(part.solution)][1]) for part in fit.parts]
                for fit in solved
            }
            recipes.append(Recipe(solved[0].sample.end, solved[0].sample.n_months, parts))
    return recipes


def _influence_of(part: Part) -> Influence:
    solution, sample = part.solution, part.sample
    bread = np.zeros((len(solution.slopes) + 1,) * 2)
    bread[1:, 1:] = solution.inverse
    if part.centre is not None:
        bread[0, 0] = 1 / sample.pooled.n
        bread[0, 1:] = -part.centre[1:] @ solution.inverse
    weights = np.concatenate([[1.0], -solution.slopes])
    return Influence(sample.end, sample.n_months, weights, bread, part.centre, part.month_effects)


def influence_sums(
    block: FirmBlock, recipes: list[Recipe], kinds: Collection[str]
) -> dict[Any, Array]:
    """A block's share of each window's sums, keyed (length, end, name).

    Under an estimator's name: the influence of each month, then the squared influences summed
    by firm and by row (n_months + 2, q). Under "counts": the rows of each month, and the firms,
    with and without the firms seen once (2, n_months + 1).
    """
    by_row = bool({"heteroskedastic", "by_firm_and_month"} & set(kinds))
    sums: dict[Any, Array] = {}
    of_months = _month_influences(block, recipes)
    for recipe in recipes:
        _, present = block.window(recipe.n_months, recipe.end)
        stays = present.sum(axis=0)
        if not stays.any():
            continue
        start = recipe.end - recipe.n_months
        counted = np.array([stays > 0, stays > 1], dtype=float)
        sums[recipe.n_months, recipe.end, "counts"] = np.column_stack(
            [counted @ present.T, counted.sum(axis=1)]
        )
        for estimator, parts in recipe.parts.items():
            total = np.zeros((recipe.n_months + 2, block.values.shape[1]))
            for weight, part in parts:
                months = slice(part.end - part.n_months - start, part.end - start)
                total[months] += weight * of_months[id(part)]
            if by_row:
                total[-2:] = _firm_and_row_squares(block, parts)
            elif "by_firm" in kinds:
                of_firms = sum(weight * _firm_influences(block, part) for weight, part in parts)
                total[-2] = np.square(of_firms).sum(axis=1)
            sums[recipe.n_months, recipe.end, estimator] = total
    return sums


def _month_influences(block: FirmBlock, recipes: Iterable[Recipe]) -> dict[int, Array]:
    """By a part's id, the influence of each of its months (n_months, q)."""
    parts = {id(one): one for r in recipes for parts in r.parts.values() for _, one in parts}
    scores: dict[int, Array] = {}
    neighbours: dict[tuple[int, int], list[Influence]] = {}
    for key, part in parts.items():
        if part.centre is not None:
            scores[key] = _pooled_month_scores(block, part, part.centre)
        else:
            # Parts that end close together share most rows, which are then read once for all.
            stretch = part.end // min(max(part.n_months // 4, 4), _MOST_NEIGHBOURS)
            neighbours.setdefault((part.n_months, stretch), []).append(part)
    for some in neighbours.values():
        scores.update(zip(map(id, some), _within_month_scores(block, some), strict=True))
    return {key: scores[key] @ part.bread.T for key, part in parts.items()}


def _pooled_month_scores(block: FirmBlock, part: Influence, centre: Array) -> Array:
    """Each month's Σ (e, x e), (n_months, q), which its moments determine."""
    counts, means, cross = (one[block.months(part.n_months, part.end)] for one in block.moments)
    totals = counts * ((means - centre) @ part.weights)
    scores = cross @ part.weights + (means - centre) * totals[:, None]
    scores[:, 0] = totals
    return scores


def _within_month_scores(block: FirmBlock, parts: list[Influence]) -> list[Array]:
    """For each of P equally long parts, each month's Σ x e, (n_months, q)."""
    length, ends = parts[0].n_months, np.array([part.end for part in parts])
    spans = [slice(start, start + length) for start in ends - ends.min()]
    values, present = block.window(length + np.ptp(ends), ends.max())  # (T, q, N) and (T, N)
    holds = np.zeros((len(parts), len(values)))
    effects = np.zeros((len(parts), *values.shape[:2]))
    for row, (part, span) in enumerate(zip(parts, spans, strict=True)):
        holds[row, span] = 1
        effects[row, span] = 0 if part.month_effects is None else part.month_effects

    weights = np.array([part.weights for part in parts])
    residuals = weights @ values  # (T, P, N)
    means = (holds @ values.reshape(len(values), -1)).reshape(len(parts), *values.shape[1:])
    if effects.any():
        means -= effects.mT @ present
        residuals -= (effects @ weights[:, :, None]).swapaxes(0, 1)
    means /= np.maximum(holds @ present, 1)[:, None]
    residuals -= (weights[:, None] @ means)[:, 0]
    residuals *= present[:, None]

    # With month effects, a month's residuals sum to zero over all blocks, so x may keep them.
    scores = (residuals @ values.mT).swapaxes(0, 1) - residuals.swapaxes(0, 1) @ means.mT
    return [one[span] for one, span in zip(scores, spans, strict=True)]


def _firm_influences(block: FirmBlock, part: Influence) -> Array:
    """Each firm's influence (q, firms). It is far cheaper than that of each row."""
    values, centres, residuals = _residuals(block, part)
    totals = residuals.sum(axis=0)
    scores = np.einsum("tqf,tf->qf", values, residuals) - centres * totals
    scores[0] = totals
    return part.bread @ scores


def _firm_and_row_squares(block: FirmBlock, parts: list[tuple[float, Influence]]) -> Array:
    """The squared influences (2, q), summed by firm and by row."""
    (weight, whole), *halves = parts
    rows, start = _row_influences(block, whole, weight), whole.end - whole.n_months
    for weight, part in halves:
        months = slice(part.end - part.n_months - start, part.end - start)
        rows[months] += _row_influences(block, part, weight)
    return np.array([(rows.sum(axis=0) ** 2).sum(axis=1), np.einsum("tqf,tqf->q", rows, rows)])


def _row_influences(block: FirmBlock, part: Influence, weight: float) -> Array:
    """Each row's weighted influence (months, q, firms), and 0 where a firm is absent."""
    values, centres, residuals = _residuals(block, part)
    scores = values - centres
    scores[:, 0] = 1
    scores *= residuals[:, None, :]
    return (weight * part.bread) @ scores


def _residuals(block: FirmBlock, part: Influence) -> tuple[Array, Array, Array]:
    """The part's rows less any month effects, the means that it takes from them, and e."""
    values, present = block.window(part.n_months, part.end)
    if part.month_effects is not None:
        values = values - part.month_effects[:, :, None] * present[:, None, :]
    centres = firm_means(values, present) if part.centre is None else part.centre[:, None]
    residuals = part.weights @ values
    residuals -= part.weights @ centres
    residuals *= present
    return values, centres, residuals


def robust_variance(kind: str, fit: Fit, sums: Array, counts: Array) -> tuple[Array, int]:
    """The estimates' variances (q,) and their degrees of freedom; NaN where there is none.

    With c(G, K) = G / (G - 1) · (n - 1) / (n - K): heteroskedastic errors are scaled by
    n / (n - K), clusters by c(G, K), both ways by c(min(N, T), K), and Driscoll-Kraay by c(T, K).
    K counts the slopes, and the effects that are not nested in the clusters. Unless the fit is
    pooled, firms seen once are not counted.
    """
    *rows, n_firms = counts[0 if fit.estimator == "pooled" else 1]
    months = sums[:-2][np.array(rows) > 0]
    firm_squares, row_squares, month_squares = sums[-2], sums[-1], (months**2).sum(axis=0)
    n, n_months = sum(rows), len(months)

    k = fit.kept.sum() + 1
    if fit.estimator != "pooled" and kind not in ("by_firm", "by_firm_and_month"):
        k += n_firms - 1
    if fit.estimator == "two_way" and kind not in ("by_month", "by_firm_and_month"):
        k += n_months - 1

    if kind == "heteroskedastic":
        variance, df = row_squares * n, n - k
    else:
        meat, clusters = {
            "by_firm": (firm_squares, n_firms),
            "by_month": (month_squares, n_months),
            "by_firm_and_month": (
                firm_squares + month_squares - row_squares,
                min(n_firms, n_months),
            ),
            "driscoll_kraay": (month_squares, n_months),
        }[kind]
        if kind == "driscoll_kraay":
            meat = bartlett_sum(months, int(n_months**0.25 + 1e-9))
        variance, df = meat * (n - 1) * clusters / max(clusters - 1, 1), clusters - 1
    is_defined = (variance >= 0) & (df > 0) & (n > k)
    return np.where(is_defined, ratio(variance, n - k), np.nan), int(df)


def bartlett_sum(series: Array, lags: int) -> Array:
    """Σ s² + 2 Σ over l ≤ lags of (1 - l / (lags + 1)) Σ s(t) s(t - l), for each column."""
    total = (series**2).sum(axis=0)
    for lag in range(1, min(lags, len(series) - 1) + 1):
        total += 2 * (1 - lag / (lags + 1)) * (series[lag:] * series[:-lag]).sum(axis=0)
    return total
