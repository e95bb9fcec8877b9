"""Robust variances, with pyfixest's small-sample corrections."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from chardemand.estimation.estimators import Fit
from chardemand.estimation.influence import firm_and_row_squares, month_influences
from chardemand.estimation.moments import Array
from chardemand.estimation.window_rows import WindowRows

# Why an error is null, by code.
NULL_REASONS = (
    None,
    "there is no estimate",
    "there are too few clusters or observations",
    "the term differs from zero in one month only",
    "the errors cancel by construction, as over two months with firm effects",
    "the variance is negative",
)
# Of the variance that unexplained returns would give. Below it there is only rounding.
_CANCELLED_SHARE = 1e-14
_BY_MONTH = ("by_month", "by_firm_and_month", "driscoll_kraay")
_BY_FIRM = ("by_firm", "by_firm_and_month")


@dataclass(frozen=True)
class RobustErrors:
    """Of the intercept and the slopes (q,). `reasons` index NULL_REASONS."""

    std_errors: Array
    df: int
    reasons: np.ndarray


@dataclass(frozen=True)
class _Clusters:
    rows_by_month: Array
    n_firms: int


def robust_errors(
    rows: WindowRows, fits: Collection[Fit], kinds: Collection[str]
) -> Iterator[list[RobustErrors]]:
    """For each fit of the window that `rows` holds, its errors of each kind."""
    present = (rows.weights > 0).astype(float)
    stays = present.sum(axis=0)
    # Firm effects absorb the firms seen once, so only a pooled fit counts them.
    everyone, stayers = (_Clusters(present @ (stays > n), (stays > n).sum()) for n in (0, 1))
    is_lone = np.count_nonzero([one.raw_squares for one in rows.moments], axis=0) < 2
    is_lone[0] = False
    by_row = "heteroskedastic" in kinds or "by_firm_and_month" in kinds
    for fit in fits:
        if not fit.is_solved:
            nothing = np.full(len(is_lone), np.nan)
            yield [RobustErrors(nothing, 0, np.ones(len(nothing), dtype=int))] * len(kinds)
            continue
        clusters = everyone if fit.estimator == "pooled" else stayers
        months = month_influences(rows, fit)[clusters.rows_by_month > 0]
        squares = {"month": (months**2).sum(axis=0)}
        if by_row or "by_firm" in kinds:
            squares["firm"], squares["row"] = firm_and_row_squares(rows, fit, by_row)
        yield [_errors(kind, fit, clusters, months, squares, is_lone) for kind in kinds]


def _errors(
    kind: str,
    fit: Fit,
    clusters: _Clusters,
    months: Array,
    squares: dict[str, Array],
    is_lone: np.ndarray,
) -> RobustErrors:
    """With c(G, K) = G / (G - 1) · (n - 1) / (n - K): heteroskedastic errors are scaled by
    n / (n - K), clusters by c(G, K), both ways by c(min(N, T), K), and Driscoll-Kraay by c(T, K).
    K counts the slopes, and the effects that are not nested in the clusters.
    """
    n, n_firms, n_months = clusters.rows_by_month.sum(), clusters.n_firms, len(months)
    k = fit.kept.sum() + 1
    if fit.estimator != "pooled" and kind not in _BY_FIRM:
        k += n_firms - 1
    if fit.estimator == "two_way" and kind not in ("by_month", "by_firm_and_month"):
        k += n_months - 1

    if kind == "heteroskedastic":
        meat = least = squares["row"]
        factor, df = n, n - k
    else:
        if kind == "by_firm_and_month":
            meat = squares["firm"] + squares["month"] - squares["row"]
            least, n_clusters = (
                np.minimum(squares["firm"], squares["month"]),
                min(n_firms, n_months),
            )
        elif kind == "by_firm":
            meat, least, n_clusters = squares["firm"], squares["firm"], n_firms
        else:
            lags = int(n_months**0.25 + 1e-9) if kind == "driscoll_kraay" else 0
            meat, least, n_clusters = bartlett_sum(months, lags), squares["month"], n_months
        factor, df = (n - 1) * n_clusters / max(n_clusters - 1, 1), n_clusters - 1

    solution, moments = fit.parts[0].solution, fit.sample.pooled
    scale = np.concatenate([[1 / moments.weight], solution.inverse.diagonal()])
    faults = (
        np.isnan(fit.estimates),
        df <= 0 or n <= k,
        is_lone & (kind in _BY_MONTH),
        least <= _CANCELLED_SHARE * scale * solution.total_squares / moments.n,
        meat < 0,
    )
    reasons = np.zeros(len(meat), dtype=int)
    for code, is_faulty in reversed(list(enumerate(faults, start=1))):
        reasons[is_faulty] = code
    variances = np.where(reasons, np.nan, meat * factor / max(n - k, 1))
    return RobustErrors(np.sqrt(variances), int(df), reasons)


def bartlett_sum(series: Array, lags: int) -> Array:
    """Σ s² + 2 Σ over l ≤ lags of (1 - l / (lags + 1)) Σ s(t) s(t - l), for each column."""
    total = (series**2).sum(axis=0)
    for lag in range(1, min(lags, len(series) - 1) + 1):
        total += 2 * (1 - lag / (lags + 1)) * (series[lag:] * series[:-lag]).sum(axis=0)
    return total
