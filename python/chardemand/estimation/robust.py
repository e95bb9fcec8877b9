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


@dataclass(frozen=True)
class Influence:
    """What a block of firms needs to know of a part. `bread` (q, q) maps (e, x e) to influence."""

    end: int
    n_months: int
    slopes: Array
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
    return Influence(
        sample.end, sample.n_months, solution.slopes, bread, part.centre, part.month_effects
    )


def influence_sums(
    block: FirmBlock, recipes: Iterable[Recipe], kinds: Collection[str]
) -> dict[Any, Array]:
    """A block's share of each window's sums, keyed (length, end, name).

    Under an estimator's name: the influence of each month, then the squared influences summed
    by firm and by row (n_months + 2, q). Under "counts": the rows of each month, and the firms,
    with and without the firms seen once (2, n_months + 1).
    """
    by_firm = bool({"by_firm", "by_firm_and_month"} & set(kinds))
    by_row = bool({"heteroskedastic", "by_firm_and_month"} & set(kinds))
    sums: dict[Any, Array] = {}
    recent: dict[int, tuple[Influence, Array, Array]] = {}
    for recipe in recipes:
        _, present = block.window(recipe.n_months, recipe.end)
        stays = present.sum(axis=0)
        if not stays.any():
            continue
        start = recipe.end - recipe.n_months
        recent = {key: one for key, one in recent.items() if one[0].end > start}
        counted = np.array([stays > 0, stays > 1], dtype=float)
        sums[recipe.n_months, recipe.end, "counts"] = np.column_stack(
            [counted @ present.T, counted.sum(axis=1)]
        )
        for estimator, parts in recipe.parts.items():
            total = np.zeros((recipe.n_months + 2, block.values.shape[1]))
            firms: Any = 0.0
            for weight, part in parts:
                if id(part) not in recent:
                    recent[id(part)] = part, *_clustered_influence(block, part, by_firm)
                _, of_months, of_firms = recent[id(part)]
                total[part.end - part.n_months - start : part.end - start] += weight * of_months
                firms = firms + weight * of_firms
            total[-2] = (firms**2).sum(axis=1)
            if by_row:
                total[-1] = _row_squares(block, parts)
            sums[recipe.n_months, recipe.end, estimator] = total
    return sums


def _residuals(block: FirmBlock, part: Influence) -> tuple[Array, Array, Array]:
    """A part's rows (months, q, firms), centres (q, firms) and residuals (months, firms)."""
    values, present = block.window(part.n_months, part.end)
    if part.month_effects is not None:
        values = values - part.month_effects[:, :, None] * present[:, None, :]
    if part.centre is None:
        centres = firm_means(values, present)
    else:
        centres = np.repeat(part.centre[:, None], present.shape[1], axis=1)
    weights = np.concatenate([[1.0], -part.slopes])
    residuals = weights @ values
    residuals -= weights @ centres
    residuals *= present
    return values, centres, residuals


def _clustered_influence(block: FirmBlock, part: Influence, by_firm: bool) -> tuple[Array, Array]:
    """The influence of each month (months, q), and of each firm (q, firms) if asked for."""
    values, centres, residuals = _residuals(block, part)
    months = (values @ residuals[:, :, None])[:, :, 0] - residuals @ centres.T
    months[:, 0] = residuals.sum(axis=1)
    if not by_firm:
        return months @ part.bread.T, np.zeros((len(centres), 1))
    firm_residuals = residuals.sum(axis=0)
    firms = np.einsum("tqf,tf->qf", values, residuals) - centres * firm_residuals
    firms[0] = firm_residuals
    return months @ part.bread.T, part.bread @ firms


def _row_squares(block: FirmBlock, parts: list[tuple[float, Influence]]) -> Array:
    start = parts[0][1].end - parts[0][1].n_months
    total: Any = None
    for weight, part in parts:
        values, centres, residuals = _residuals(block, part)
        rows = values - centres
        rows[:, 0] = 1
        rows *= residuals[:, None, :]
        rows = weight * part.bread @ rows
        if total is None:
            total = rows
        else:
            total[part.end - part.n_months - start : part.end - start] += rows
    return np.einsum("tqf,tqf->q", total, total)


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
