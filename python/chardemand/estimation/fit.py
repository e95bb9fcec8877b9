"""What an estimator is given, and what it returns."""

from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any, Self

import numpy as np

from chardemand.estimation.influence import Part
from chardemand.estimation.moments import Array, Mask, Sample
from chardemand.estimation.window_rows import WindowRows


@dataclass
class Fit:
    """`slopes` and their classical `variances` are 0 off the `kept` terms.

    A row's influence on the slopes is the sum of its influences on the `parts`, each times its
    entry of `part_weights`.
    """

    parts: tuple[Part, ...]
    candidates: Mask
    kept: Mask
    slopes: Array
    variance: float
    unscaled_covariance: Array
    df_resid: int
    residual_squares: float
    is_solved: bool = True
    is_least_squares: bool = True
    part_weights: tuple[float, ...] = (1.0,)
    intercept: float = np.nan
    intercept_variance: float = np.nan

    @classmethod
    def of(cls, part: Part, candidates: Mask, n_constants: int) -> Self:
        """The least-squares fit of one part, whose demeaning took `n_constants` constants."""
        solution = part.solution
        df_resid = part.sample.pooled.n - n_constants - int(np.count_nonzero(solution.kept))
        fit = cls(
            parts=(part,),
            candidates=candidates,
            kept=solution.kept,
            slopes=solution.slopes,
            variance=solution.residual_squares / max(df_resid, 1),
            unscaled_covariance=solution.inverse,
            df_resid=max(df_resid, 0),
            residual_squares=solution.residual_squares,
        )
        return fit if df_resid > 0 else fit.unsolved()

    @property
    def sample(self) -> Sample:
        return self.parts[0].sample

    @property
    def estimates(self) -> Array:
        """The intercept and the slopes (q,), with NaN for what was not fitted."""
        return np.concatenate([[self.intercept], np.where(self.kept, self.slopes, np.nan)])

    @property
    def variances(self) -> Array:
        return self.variance * self.unscaled_covariance.diagonal()

    @property
    def status(self) -> str:
        if not self.is_solved:
            return "too_few_observations"
        return "ok" if self.kept.sum() == self.candidates.sum() else "collinear"

    def unsolved(self) -> Self:
        kept, slopes = np.zeros_like(self.kept), np.zeros_like(self.slopes)
        return replace(self, kept=kept, slopes=slopes, residual_squares=np.nan, is_solved=False)

    def at_slopes(self, slopes: Array, candidates: Mask) -> Self:
        """This within fit, with the sum of squares that another estimator's slopes leave."""
        shift = slopes - self.slopes
        squares = self.residual_squares + shift @ self.sample.within_cross[1:, 1:] @ shift
        return replace(
            self,
            slopes=slopes,
            candidates=candidates,
            residual_squares=float(squares),
            is_least_squares=False,
        )


@dataclass
class Window:
    """Some months, and the terms that may be fitted on them.

    `halves` and `rows` are there for an estimator whose entry in the registry asks for them.
    `memory` is handed on from each window to the next, for sums that serve several.
    """

    sample: Sample
    candidates: Mask
    halves: tuple["Window", ...] = ()
    rows: WindowRows | None = None
    memory: dict[str, Any] = field(default_factory=dict)
    _fits: dict[str, Fit] = field(default_factory=dict, init=False)

    def fit(self, estimator: str) -> Fit:
        """Each estimator is fitted once, so others can build on it."""
        if estimator not in self._fits:
            module = import_module(f"chardemand.estimation.estimators.{estimator}")
            self._fits[estimator] = module.fit(self)
        return self._fits[estimator]

    def among(self, candidates: Mask) -> Self:
        """The same months, with those terms as the candidates."""
        is_same = np.array_equal(candidates, self.candidates)
        return self if is_same else replace(self, candidates=candidates)
