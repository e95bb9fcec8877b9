"""The portfolio of an agent who believes that characteristics drive returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from chardemand.estimation.moments import Array
from chardemand.theory.arrays import covariance_matrix, finite, one_each, positive


@dataclass(frozen=True)
class Portfolio:
    """weights = constant_part + (scores * loadings).sum(axis=1), over N firms and K scores."""

    weights: Array  # (N,)
    constant_part: Array  # (N,): the paper's f1
    loadings: Array  # (N, K): the paper's f2


def mean_variance_weights(
    scores: ArrayLike,
    expected_slopes: ArrayLike,
    slope_covariance: ArrayLike,
    residual_variances: ArrayLike,
    risk_aversion: float = 5.0,
    budget: float = 1.0,
) -> Portfolio:
    """w = V⁻¹(C E[β] + δ) / γ, with V = C Σ C' + diag(σ²) and δ such that w sums to `budget`.

    C has shape (N, K). By Woodbury's identity the work is O(N K²), and Σ may be singular. With
    D = diag(σ²), G = C'D⁻¹C and h = C'D⁻¹1, the tilt t = E[β] - γΣC'w solves

        (I + ΣG) t = E[β] - δ Σh,

    and then w = f1 + c·f2 with f1 = δ / (γσ²) and f2 = t / (γσ²).
    """
    scores = finite("scores", scores, (None, None))
    n_firms, n_scores = scores.shape
    expected = finite("expected_slopes", expected_slopes, (n_scores,))
    covariance = covariance_matrix("slope_covariance", slope_covariance, n_scores)
    variances = one_each("residual_variances", residual_variances, n_firms)
    precision = 1 / positive("residual_variances", variances)
    aversion = positive("risk_aversion", risk_aversion, ())

    exposure = precision @ scores
    system = np.eye(n_scores) + covariance @ (scores.T * precision) @ scores
    wanted, hedge = np.linalg.solve(system, np.column_stack([expected, covariance @ exposure])).T
    delta = (aversion * finite("budget", budget, ()) - exposure @ wanted) / (
        precision.sum() - exposure @ hedge
    )
    tilt = wanted - delta * hedge
    scale = precision / aversion
    return Portfolio(scale * (delta + scores @ tilt), scale * delta, np.outer(scale, tilt))
