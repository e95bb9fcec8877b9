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
        eigenvalues = lapack.dsyevd(_unit_diagonal(self.cross, self.kept)[0], compute_v=False)[0]
        # Rounding can push the smallest eigenvalue of a barely regular matrix to zero.
        return eigenvalues[-1] / max(eigenvalues[0], np.finfo(float).eps)


def among(matrix: Array, terms: Mask) -> Array:
    """The rows and columns of those terms."""
    return matrix if terms.all() else matrix[terms][:, terms]


def widened(matrix: Array, terms: Mask) -> Array:
    """The reverse of `among`, with 0 for every other term."""
    if len(matrix) == len(terms):
        return matrix
    wide = np.zeros((len(terms), len(terms)))
    wide[np.ix_(terms, terms)] = matrix
    return wide


def _unit_diagonal(cross: Array, terms: Mask) -> tuple[Array, Array]:
    """The terms' cross-products, divided by their scales, and those scales."""
    own = among(cross[1:, 1:], terms)
    scale = np.sqrt(own.diagonal())
    return own / (scale[:, None] * scale), scale


def solve(cross: Array, raw_squares: Array, candidates: Mask) -> Solution:
    """Regress the first variable of the demeaned cross-products (q, q) on the candidate others.

    In order, a term is left out if it keeps at most COLLINEAR_SHARE of its raw sum of squares
    after the kept terms before it. What it keeps is its squared Cholesky pivot.
    """
    floor = COLLINEAR_SHARE * raw_squares[1:]
    kept = candidates & (cross.diagonal()[1:] > floor)
    slopes = np.zeros(len(kept))
    while kept.any():
        unit, scale = _unit_diagonal(cross, kept)
        factor, failed_at = lapack.dpotrf(unit, lower=True)
        is_spent = (factor.diagonal() * scale) ** 2 <= floor[kept]
        if failed_at:
            is_spent[failed_at - 1] = True
        if is_spent.any():
            kept[np.flatnonzero(kept)[is_spent.argmax()]] = False
            continue
        root = lapack.dtrtri(factor, lower=True)[0] / scale
        projected = root @ cross[1:, 0][kept]
        slopes[kept] = projected @ root
        residual = max(cross[0, 0] - projected @ projected, 0.0)
        return Solution(kept, slopes, widened(root.T @ root, kept), residual, cross[0, 0], cross)
    return Solution(kept, slopes, np.diag(slopes), max(cross[0, 0], 0.0), cross[0, 0], cross)


def ratio(numerator: Array | float, denominator: Array | float) -> Array:
    """The quotient, or NaN where it is not finite."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        quotient = np.divide(numerator, denominator)
    return np.where(np.isfinite(quotient), quotient, np.nan)
