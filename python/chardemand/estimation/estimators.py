"""The four estimators of one window, from its sufficient statistics."""

from dataclasses import dataclass, replace

import numpy as np

from chardemand.estimation.least_squares import Solution, solve
from chardemand.estimation.moments import Array, Mask, Moments


@dataclass(frozen=True)
class Sample:
    """The rows of `n_months` months up to `end`: their moments, and what firm means leave."""

    end: int
    n_months: int
    n_firms: int
    pooled: Moments
    within_cross: Array


@dataclass(frozen=True)
class Part:
    """One least-squares fit inside an estimate; the estimate is Σ weight · slopes over its parts.

    Its rows are demeaned by `centre` if that is set, and otherwise by firm, after `month_effects`
    (n_months, q) are taken out.
    """

    sample: Sample
    solution: Solution
    weight: float = 1.0
    centre: Array | None = None
    month_effects: Array | None = None


@dataclass(frozen=True)
class Fit:
    """`slopes` and their classical `covariance` are 0 off the `kept` terms."""

    estimator: str
    parts: tuple[Part, ...]
    candidates: Mask
    kept: Mask
    slopes: Array
    covariance: Array
    df_resid: int
    residual_squares: float
    is_solved: bool
    intercept: float = np.nan
    intercept_variance: float = np.nan

    @property
    def sample(self) -> Sample:
        return self.parts[0].sample

    @property
    def estimates(self) -> Array:
        """The intercept and the slopes, NaN where there is no estimate."""
        return np.concatenate([[self.intercept], np.where(self.kept, self.slopes, np.nan)])

    @property
    def is_reported(self) -> Mask:
        """Which of the intercept and the slopes the fit set out to estimate."""
        return np.concatenate([[self.estimator == "pooled"], self.candidates])

    @property
    def status(self) -> str:
        if not self.is_solved:
            return "too_few_observations"
        return "ok" if self.kept.sum() == self.candidates.sum() else "collinear"


def _single_fit(estimator: str, part: Part, candidates: Mask, n_constants: int) -> Fit:
    solution = part.solution
    df_resid = part.sample.pooled.n - n_constants - int(solution.kept.sum())
    variance = solution.residual_squares / max(df_resid, 1)
    fit = Fit(
        estimator,
        (part,),
        candidates,
        solution.kept,
        solution.slopes,
        variance * solution.inverse,
        max(df_resid, 0),
        solution.residual_squares,
        is_solved=True,
    )
    return fit if df_resid > 0 else _unsolved(fit)


def _unsolved(fit: Fit) -> Fit:
    kept, slopes = np.zeros_like(fit.kept), np.zeros_like(fit.slopes)
    return replace(fit, kept=kept, slopes=slopes, residual_squares=np.nan, is_solved=False)


def fit_pooled(sample: Sample, candidates: Mask) -> Fit:
    """Least squares with an intercept; df = n - p - 1."""
    moments = sample.pooled
    solution = solve(moments.cross, moments.raw_squares, candidates)
    fit = _single_fit("pooled", Part(sample, solution, centre=moments.mean), candidates, 1)
    if not fit.is_solved:
        return fit
    means = moments.mean[1:]
    variance = fit.residual_squares / fit.df_resid / moments.n + means @ fit.covariance @ means
    intercept = moments.mean[0] - means @ fit.slopes
    return replace(fit, intercept=intercept, intercept_variance=float(variance))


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
        return _unsolved(replace(full, estimator="jackknife"))
    whole = fits[0]
    parts = tuple(
        replace(fit.parts[0], weight=weight)
        for fit, weight in zip(fits, (2.0, -0.5, -0.5), strict=True)
    )
    slopes = np.sum([part.weight * part.solution.slopes for part in parts], axis=0)
    variance = whole.residual_squares / whole.df_resid
    shift = slopes - whole.slopes
    return replace(
        whole,
        estimator="jackknife",
        parts=parts,
        candidates=candidates,
        slopes=slopes,
        covariance=variance * (parts[1].solution.inverse + parts[2].solution.inverse) / 4,
        residual_squares=whole.residual_squares + shift @ whole.sample.within_cross[1:, 1:] @ shift,
    )


def fit_two_way(sample: Sample, candidates: Mask, dummy_cross: Array) -> Fit:
    """Absorb firm and month effects exactly; df = n - N - T - p + connected groups.

    With D the month dummies and Z the rows, both demeaned by firm, `dummy_cross` is D'[D, Z],
    of shape (n_months, n_months + q). D'D links two months where they share a firm.
    """
    from scipy.sparse.csgraph import connected_components

    links, totals = np.hsplit(dummy_cross, [sample.n_months])
    _, groups = connected_components(links != 0, directed=False)
    # One month of each group is the reference; an empty month is a group of its own.
    is_free = np.ones(sample.n_months, dtype=bool)
    is_free[np.unique(groups, return_index=True)[1]] = False
    effects = np.zeros_like(totals)
    effects[is_free] = np.linalg.solve(links[is_free][:, is_free], totals[is_free])
    cross = sample.within_cross - totals.T @ effects
    part = Part(sample, solve(cross, sample.pooled.raw_squares, candidates), month_effects=effects)
    return _single_fit("two_way", part, candidates, sample.n_firms + int(is_free.sum()))
