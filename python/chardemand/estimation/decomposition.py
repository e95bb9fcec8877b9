"""Split the return of each sorted portfolio into the terms of a within fit.

Arrays run over (windows, K sorts, ...). The p regressors are K levels, then K changes if fitted.
"""

from dataclasses import dataclass

import numpy as np

from chardemand.estimation.moments import Array, Mask

TERMS = (
    "mean_return",
    "fixed_effect_term",
    "own_level_term",
    "own_change_term",
    "cross_level_term",
    "cross_change_term",
    "residual_term",
)


@dataclass(frozen=True)
class WindowSpreads:
    """Spreads averaged over the window's months in which the sort has two legs.

    `rows` (windows, K, 1 + p) is the spread of the return and of the regressors, and `effects`
    (windows, K) that of the fit's fixed effects. `correlations` (windows, K, p) holds the large-N
    lemma's ρ for the levels and ρ · sd for the changes.
    """

    has_legs: Mask
    rows: Array
    effects: Array
    correlations: Array


def _levels_and_changes(values: Array, n_sorts: int) -> tuple[Array, Array]:
    levels, changes = values[..., :n_sorts], values[..., n_sorts:]
    return levels, changes if changes.shape[-1] else np.zeros_like(levels)


def decompose(spreads: WindowSpreads, slopes: Array, gaussian_spread: float) -> dict[str, Array]:
    """Each term (windows, K), from the slopes (windows, p), which are 0 where they are null.

    A residual is what the effect and the slopes leave of a return, and so is Ξ of the spread.
    """
    n_sorts = spreads.rows.shape[1]
    mean_return, effects = spreads.rows[:, :, 0], spreads.effects
    levels, changes = _levels_and_changes(spreads.rows[:, :, 1:] * slopes[:, None, :], n_sorts)
    others = 1 - np.eye(n_sorts)
    explained = [
        effects,
        np.einsum("wkk->wk", levels),
        np.einsum("wkk->wk", changes),
        (levels * others).sum(axis=2),
        (changes * others).sum(axis=2),
    ]
    loading = gaussian_spread * slopes[:, :n_sorts]
    return {
        **dict(zip(TERMS, [mean_return, *explained, mean_return - sum(explained)], strict=True)),
        "gaussian_loading": loading,
        "gaussian_remainder": mean_return - effects - loading,
    }


def summarise(
    spreads: WindowSpreads, slopes: Array, gaussian_spread: float, is_second_identity: bool
) -> dict[str, Array]:
    """Means over the windows (K,), the covariance parts of the cross terms, and the lemma.

    The lemma is Λ + g (β + cov(Σ β, Σ ρ) + cov(Σ η, Σ ρ · sd)), with sums over the other
    characteristics and the first identity's η. Covariances divide by the number of windows.
    """
    n_sorts = spreads.rows.shape[1]
    shares = spreads.has_legs / np.maximum(spreads.has_legs.sum(axis=0), 1)
    others = 1 - np.eye(n_sorts)

    def mean(values: Array) -> Array:
        return np.einsum("wk,wk...->k...", shares, values)

    def covariance(one: Array, other: Array) -> Array:
        return mean((one - mean(one)) * (other - mean(other)))

    terms = decompose(spreads, slopes, gaussian_spread)
    summary = {name: mean(terms[name]) for name in TERMS}
    by_sort = np.broadcast_to(slopes[:, None, :], spreads.correlations.shape)
    parts = _levels_and_changes(covariance(by_sort, spreads.rows[:, :, 1:]), n_sorts)
    summary["cross_level_covariance"] = (parts[0] * others).sum(axis=1)
    summary["cross_change_covariance"] = (parts[1] * others).sum(axis=1)

    beta, eta = _levels_and_changes(slopes, n_sorts)
    demands = (beta, eta - beta if is_second_identity else eta)
    interactions = sum(
        covariance(demand @ others, (correlation * others).sum(axis=2))
        for demand, correlation in zip(
            demands, _levels_and_changes(spreads.correlations, n_sorts), strict=True
        )
    )
    lemma = summary["fixed_effect_term"] + gaussian_spread * (mean(beta) + interactions)
    return {**summary, "lemma_approximation": lemma}
