"""The least-squares estimators of one window, from its sufficient statistics."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from chardemand.estimation.least_squares import Solution, solve
from chardemand.estimation.moments import Array, FirmRows, Mask, Moments, moments_of
from chardemand.estimation.window_rows import WindowRows


@dataclass
class Sample:
    """The rows of `n_months` months up to `end`: their moments, and what firm means leave."""

    end: int
    n_months: int
    pooled: Moments
    firm_means: FirmRows
    within_cross: Array

    @classmethod
    def of(cls, end: int, n_months: int, pooled: Moments, firm_means: FirmRows) -> Self:
        between = moments_of(firm_means.values, firm_means.weights)
        return cls(end, n_months, pooled, firm_means, pooled.cross - between.cross)

    @property
    def n_firms(self) -> int:
        return len(self.firm_means.firms)


@dataclass(frozen=True)
class Instruments:
    """What takes the place of least squares in a recursive fit. `shares` is (months, N)."""

    slopes: Array
    inverse: Array
    shares: Array


@dataclass
class Part:
    """One solved system inside an estimate.

    Its rows are demeaned by their mean if it is pooled, and otherwise by firm, after any
    `month_effects` (n_months, q) are taken out.
    """

    sample: Sample
    solution: Solution
    is_pooled: bool = False
    month_effects: Array | None = None
    instruments: Instruments | None = None
    month_influences: Array | None = None


@dataclass
class Fit:
    """`slopes` and their classical `variances` are 0 off the `kept` terms."""

    estimator: str
    parts: tuple[Part, ...]
    candidates: Mask
    kept: Mask
    slopes: Array
    variance: float
    unscaled_covariance: Array
    df_resid: int
    residual_squares: float
    is_solved: bool
    part_weights: tuple[float, ...] = (1.0,)
    intercept: float = np.nan
    intercept_variance: float = np.nan

    @property
    def sample(self) -> Sample:
        return self.parts[0].sample

    @property
    def variances(self) -> Array:
        return self.variance * self.unscaled_covariance.diagonal()

    @property
    def status(self) -> str:
        if not self.is_solved:
            return "too_few_observations"
        return (
            "ok"
            if np.count_nonzero(self.kept) == np.count_nonzero(self.candidates)
            else "collinear"
        )

    def at_slopes(self, estimator: str, slopes: Array, candidates: Mask) -> Self:
        """This within fit, with the sum of squares that another estimator's slopes leave."""
        shift = slopes - self.slopes
        squares = self.residual_squares + shift @ self.sample.within_cross[1:, 1:] @ shift
        return replace(
            self,
            estimator=estimator,
            slopes=slopes,
            candidates=candidates,
            residual_squares=float(squares),
        )


def _single_fit(estimator: str, part: Part, candidates: Mask, n_constants: int) -> Fit:
    solution = part.solution
    df_resid = part.sample.pooled.n - n_constants - int(np.count_nonzero(solution.kept))
    variance = solution.residual_squares / max(df_resid, 1)
    fit = Fit(
        estimator,
        (part,),
        candidates,
        solution.kept,
        solution.slopes,
        variance,
        solution.inverse,
        max(df_resid, 0),
        solution.residual_squares,
        is_solved=True,
    )
    return fit if df_resid > 0 else unsolved(fit)


def unsolved(fit: Fit) -> Fit:
    kept, slopes = np.zeros_like(fit.kept), np.zeros_like(fit.slopes)
    return replace(fit, kept=kept, slopes=slopes, residual_squares=np.nan, is_solved=False)


def fit_pooled(sample: Sample, candidates: Mask) -> Fit:
    """Least squares with an intercept; df = n - p - 1."""
    moments = sample.pooled
    solution = solve(moments.cross, moments.raw_squares, candidates)
    fit = _single_fit("pooled", Part(sample, solution, is_pooled=True), candidates, 1)
    if not fit.is_solved:
        return fit
    means = moments.mean[1:]
    variance = fit.variance * (1 / moments.weight + means @ fit.unscaled_covariance @ means)
    fit.intercept, fit.intercept_variance = moments.mean[0] - means @ fit.slopes, float(variance)
    return fit


def fit_within(sample: Sample, candidates: Mask) -> Fit:
    """Least squares on rows demeaned by firm; df = n - N - p."""
    solution = solve(sample.within_cross, sample.pooled.raw_squares, candidates)
    return _single_fit("within", Part(sample, solution), candidates, sample.n_firms)


def fit_jackknife(full: Fit, earlier: Fit, later: Fit) -> Fit:
    """2 b - (b1 + b2) / 2 from three within fits, with variance s² (B1 + B2) / 4.

    A term that any of the three cannot fit is left out of all. The sum of squares is that of
    the full window's demeaned rows, at the jackknife's own slopes.
    """
    candidates, fits = full.candidates, [full, earlier, later]
    while any((fit.kept != fits[0].kept).any() for fit in fits) and all(f.is_solved for f in fits):
        common = np.logical_and.reduce([fit.kept for fit in fits])
        fits = [fit_within(fit.sample, common) for fit in fits]
    if not all(fit.is_solved for fit in fits):
        return unsolved(replace(full, estimator="jackknife"))
    whole, weights = fits[0], (2.0, -0.5, -0.5)
    parts = tuple(fit.parts[0] for fit in fits)
    slopes = np.array(weights) @ [fit.slopes for fit in fits]
    fit = whole.at_slopes("jackknife", slopes, candidates)
    fit.parts, fit.part_weights = parts, weights
    fit.unscaled_covariance = (parts[1].solution.inverse + parts[2].solution.inverse) / 4
    return fit


def fit_two_way(sample: Sample, candidates: Mask, rows: WindowRows) -> Fit:
    """Absorb firm and month effects exactly; df = n - N - T - p + connected groups.

    With D the month dummies and Z the rows, both demeaned by firm, `links` is D'D, which is not 0
    where two months share a firm, and `totals` is D'Z.
    """
    from scipy.sparse.csgraph import connected_components

    weights, means = rows.weights, sample.firm_means
    by_firm, by_month = weights.sum(axis=0), weights.sum(axis=1)
    links = np.diag(by_month) - weights / np.where(by_firm > 0, by_firm, 1) @ weights.T
    totals = by_month[:, None] * rows.means - weights @ rows.in_columns(means.firms, means.values).T
    _, groups = connected_components(links != 0, directed=False)
    # One month of each group is the reference; an empty month is a group of its own.
    is_free = np.ones(sample.n_months, dtype=bool)
    is_free[np.unique(groups, return_index=True)[1]] = False
    effects = np.zeros_like(totals)
    effects[is_free] = np.linalg.solve(links[is_free][:, is_free], totals[is_free])
    cross = sample.within_cross - totals.T @ effects
    part = Part(sample, solve(cross, sample.pooled.raw_squares, candidates), month_effects=effects)
    return _single_fit("two_way", part, candidates, sample.n_firms + int(is_free.sum()))
