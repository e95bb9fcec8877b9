"""Solve the normal equations, leaving out the terms that earlier ones already explain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from chardemand.estimation.moments import Array, Mask

COLLINEAR_SHARE = 1e-10


@dataclass(frozen=True)
class Solution:
    """`slopes` (p,) and `inverse` (p, p), the inverse cross-products, are 0 off the kept terms."""

    kept: Mask
    slopes: Array
    inverse: Array
    residual_squares: float
    total_squares: float
    cross: Array

    @cached_property
    def condition_number(self) -> float:
        """Of the kept terms' cross-products, scaled to a unit diagonal. It costs several fits."""
        if not self.kept.any():
            return np.nan
        eigenvalues = np.linalg.eigvalsh(_unit_diagonal(self.cross, np.flatnonzero(self.kept))[0])
        # Rounding can push the smallest eigenvalue of a barely regular matrix to zero.
        return eigenvalues[-1] / max(eigenvalues[0], np.finfo(float).eps)


def _unit_diagonal(cross: Array, terms: np.ndarray) -> tuple[Array, Array]:
    """The terms' cross-products, divided by their scales, and those scales."""
    own = cross[1:, 1:] if len(terms) == len(cross) - 1 else cross[terms + 1][:, terms + 1]
    scale = np.sqrt(np.diag(own))
    return own / (scale[:, None] * scale), scale


def solve(cross: Array, raw_squares: Array, candidates: Mask) -> Solution:
    """Regress the first variable of the demeaned cross-products (q, q) on the candidate others.

    In order, a term is left out if it keeps at most COLLINEAR_SHARE of its raw sum of squares
    after the kept terms before it. What it keeps is its squared Cholesky pivot.
    """
    squares, floor = np.diag(cross)[1:], COLLINEAR_SHARE * raw_squares[1:]
    kept = candidates & (squares > floor)
    slopes, inverse = np.zeros(len(kept)), np.zeros((len(kept), len(kept)))
    while kept.any():
        terms = np.flatnonzero(kept)
        unit, scale = _unit_diagonal(cross, terms)
        factor, failed_at = lapack.dpotrf(unit, lower=True)
        is_spent = (np.diag(factor) * scale) ** 2 <= floor[terms]
        if failed_at:
            is_spent[failed_at - 1] = True
        if is_spent.any():
            kept[terms[is_spent.argmax()]] = False
            continue
        root, _ = lapack.dtrtri(factor, lower=True)
        projected = root @ (cross[terms + 1, 0] / scale)
        slopes[terms] = projected @ root / scale
        root /= scale
        inverse[np.outer(kept, kept)] = (root.T @ root).ravel()
        residual = max(cross[0, 0] - projected @ projected, 0.0)
        return Solution(kept, slopes, inverse, residual, cross[0, 0], cross)
    return Solution(kept, slopes, inverse, max(cross[0, 0], 0.0), cross[0, 0], cross)


def ratio(numerator: Array | float, denominator: Array | float) -> Array:
    """The quotient, or NaN where it is not finite."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        quotient = np.divide(numerator, denominator)
    return np.where(np.isfinite(quotient), quotient, np.nan)
