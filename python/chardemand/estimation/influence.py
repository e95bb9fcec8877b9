"""Each row's influence on a solved system: B x e, with x and the residual e demeaned.

Vectors here have q = p + 1 entries: the intercept, which only `pooled` has, then the slopes.
Months stand where WindowRows has them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import ClassVar

import numpy as np

from chardemand.estimation.least_squares import Solution
from chardemand.estimation.moments import Array, Sample
from chardemand.estimation.window_rows import WindowRows


@dataclass
class Part:
    """One solved system inside an estimate. Its rows are demeaned by firm.

    Demeaned, a row is its deviation + `offsets` of its month - `centres` of its firm. An estimator
    that demeans in another way overrides those.
    """

    sample: Sample
    solution: Solution
    # (months, q), from `add_month_influences`. Other fits and later windows share a part.
    month_influences: Array | None = field(default=None, init=False)
    has_firm_effects: ClassVar[bool] = True
    has_month_effects: ClassVar[bool] = False

    def bread(self) -> Array:
        """The map (q, q) from a row's (e, x e) to its influence."""
        bread = np.zeros_like(self.solution.cross)
        bread[1:, 1:] = self.solution.inverse
        return bread

    def to_residual(self) -> Array:
        return np.concatenate([[1.0], -self.solution.slopes])

    def offsets(self, rows: WindowRows) -> Array:
        """(months, q)."""
        return rows.means

    def centres(self, rows: WindowRows) -> Array:
        """(q, N)."""
        return rows.in_columns(self.sample.firm_means)

    def residuals(self, rows: WindowRows, centres: Array) -> Iterator[tuple[slice, Array]]:
        """A few months at a time, in order: e (months, N), of no meaning where a firm is absent."""
        to_residual = self.to_residual()
        of_months, of_firms = (self.offsets(rows) @ to_residual)[:, None], to_residual @ centres
        for months in rows.runs(self.sample.n_months, self.sample.end):
            residuals = to_residual @ rows.deviations[months]
            residuals += of_months[months]
            residuals -= of_firms
            yield months, residuals

    def fill_month_scores(self, rows: WindowRows, scores: Array) -> Iterator[None]:
        """Put each month's weighted Σ (e, x e) in `scores` (months, q), pausing after each run."""
        centres, weighted = self.centres(rows), np.zeros_like(rows.weights)
        for months, residuals in self.residuals(rows, centres):
            np.multiply(residuals, rows.weights[months], out=weighted[months])
            scores[months] = np.matvec(rows.deviations[months], weighted[months])
            yield
        scores += self.offsets(rows) * weighted.sum(axis=1)[:, None] - weighted @ centres.T

    def row_scores(self, rows: WindowRows) -> Iterator[Array]:
        """For each of the sample's months in order, each firm's weighted (e, x e), (q, N)."""
        offsets, centres = self.offsets(rows), self.centres(rows)
        for months, residuals in self.residuals(rows, centres):
            scores = rows.deviations[months] - centres
            scores += offsets[months, :, None]
            scores[:, 0] = 1
            scores *= (residuals * rows.weights[months])[:, None]
            yield from scores


def add_month_influences(rows: WindowRows, parts: Iterable[Part]) -> None:
    """The parts take turns on each run of months, so that memory delivers it only once."""
    lacking = list({id(part): part for part in parts if part.month_influences is None}.values())
    scores = [np.zeros_like(rows.means) for _ in lacking]
    turns = (part.fill_month_scores(rows, own) for part, own in zip(lacking, scores, strict=True))
    for _ in zip_longest(*turns):
        pass
    for part, own in zip(lacking, scores, strict=True):
        part.month_influences = own @ part.bread().T
