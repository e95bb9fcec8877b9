"""Split the return of one sorted portfolio into the terms of each window's fit."""

from dataclasses import dataclass

import numpy as np

from chardemand.estimation.moments import Array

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
    """A sort's spreads, averaged over each window's months in which it has two legs.

    `mean_return` is (windows,). The others are (windows, K), and 0 for changes that are not fitted.
    `lemma_psi` is what the large-N lemma takes for the limit of Ψ.
    """

    mean_return: Array
    psi: Array
    phi: Array
    gaussian_psi: Array
    gaussian_phi: Array
    lemma_psi: Array


def decompose(
    spreads: WindowSpreads,
    own: int,
    effects: Array,
    beta: Array,
    eta: Array,
    normal_spread: float | None,
    is_second_identity: bool,
) -> dict[str, Array]:
    """Each window's terms, from Λ (windows,) and the slopes (windows, K), 0 where they are null.

    The sort is on characteristic `own`. `normal_spread` is the paper's g, or None where scores are
    not unit-normal and the sort's own Gaussian limit takes its place.

    The covariances and the lemma are each window's share, so that their means over the windows are
    the summary. The lemma is Λ + g β + cov(Σ β, Σ g ρ) + cov(Σ η, Σ g ρ sd), with sums over the
    other characteristics and the first identity's η.
    """
    others = (np.arange(beta.shape[1]) != own).astype(float)

    def covariance(one: Array, other: Array) -> Array:
        return (one - one.mean(axis=0)) * (other - other.mean(axis=0))

    levels, changes = beta * spreads.psi, eta * spreads.phi
    explained = [effects, levels[:, own], changes[:, own], levels @ others, changes @ others]
    # A residual is what the effect and the slopes leave of a return, and so is Ξ of the spread.
    terms = [spreads.mean_return, *explained, spreads.mean_return - sum(explained)]
    loading = beta[:, own] * (normal_spread or spreads.gaussian_psi[:, own])
    demand = eta - beta if is_second_identity else eta
    return {
        **dict(zip(TERMS, terms, strict=True)),
        "gaussian_loading": loading,
        "gaussian_remainder": spreads.mean_return - effects - loading,
        "cross_level_covariance": covariance(beta, spreads.psi) @ others,
        "cross_change_covariance": covariance(eta, spreads.phi) @ others,
        "lemma_approximation": effects
        + beta[:, own] * (normal_spread or spreads.lemma_psi[:, own])
        + covariance(beta @ others, spreads.lemma_psi @ others)
        + covariance(demand @ others, spreads.gaussian_phi @ others),
    }
