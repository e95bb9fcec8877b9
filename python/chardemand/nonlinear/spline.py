"""Additive demands: a natural cubic spline in each score, or a straight line."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chardemand.estimation.least_squares import solve
from chardemand.estimation.moments import Array
from chardemand.nonlinear.demand import Demand, Function
from chardemand.nonlinear.rows import Integers, Rows, TooFewObservationsError

_KNOT_QUANTILES = (0.025, 0.25, 0.5, 0.75, 0.975)


def basis(score: Array, knots: Array) -> Array:
    """The score, then the natural spline that is 1 at each inner knot; straight past the ends."""
    from scipy.interpolate import CubicSpline

    if len(knots) < 3:
        return score[:, None]
    splines = CubicSpline(knots, np.eye(len(knots))[:, 1:-1], bc_type="natural")
    inside = np.clip(score, knots[0], knots[-1])
    end_slopes = splines(knots[[0, -1]], nu=1)[(score > inside).astype(int)]
    return np.column_stack([score, splines(inside) + end_slopes * (score - inside)[:, None]])


@dataclass(frozen=True)
class Curves:
    """A sum of one curve for each score."""

    knots: list[Array]
    coefficients: list[Array]

    def one(self, position: int, score: Array) -> Array:
        return basis(score, self.knots[position]) @ self.coefficients[position]

    def __call__(self, scores: Array) -> Array:
        return sum((self.one(*pair) for pair in enumerate(scores.T)), np.zeros(len(scores)))


@dataclass(frozen=True)
class AdditiveDemand(Demand):
    """One score moves one curve, which makes each summary K times cheaper."""

    current: Curves
    past: Curves | None

    def shuffled_residuals(self, rows: Rows, residuals: Array, order: Integers) -> Iterator[Array]:
        for position in range(rows.current.shape[1]):
            part = self.current.one(position, rows.current[:, position])
            if self.past is not None and rows.past is not None:
                part -= self.past.one(position, rows.past[:, position])
            yield residuals + part - part[order]

    def dependence(self, function: Function, rows: Rows, position: int, grid: Array) -> Array:
        assert isinstance(function, Curves)
        return function.one(position, grid)


def fit_linear(rows: Rows, agents: int) -> Demand:
    return _fit(rows, [np.empty(0)] * rows.current.shape[1])


def fit_spline(rows: Rows, agents: int) -> Demand:
    quantiles = np.quantile(rows.current, _KNOT_QUANTILES, axis=0, method="nearest")
    return _fit(rows, [np.unique(column) for column in quantiles.T])


def _fit(rows: Rows, knots: list[Array]) -> Demand:
    """The within fit on B(c(t)) and B(c(t)) - B(c(t-1)), whose slopes are β and η for curves."""
    edges = np.cumsum([max(1, len(one) - 1) for one in knots])

    def expand(scores: Array) -> Array:
        return np.hstack([basis(*pair) for pair in zip(scores.T, knots, strict=True)])

    def design(chunk: Rows) -> Array:
        levels = expand(chunk.current)
        return levels if chunk.past is None else np.hstack([levels, levels - expand(chunk.past)])

    width = edges[-1] * (1 if rows.past is None else 2)
    products = rows.within_products(design, width)
    # The scores are standardized, so the raw sum of squares of each is n.
    solution = solve(products, np.full(width + 1, len(rows)), np.ones(width, dtype=bool))
    if rows.within_df <= solution.kept.sum():
        raise TooFewObservationsError

    def curves(coefficients: Array) -> Curves:
        return Curves(knots, np.split(coefficients, edges[:-1]))

    if rows.past is None:
        return AdditiveDemand(curves(solution.slopes), None)
    beta, eta = np.split(solution.slopes, 2)
    return AdditiveDemand(curves(beta + eta), curves(eta))
