"""The lasso of every window, in one pass over each specification's months."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.lasso import Lasso, fit_lasso
from chardemand.estimation.moments import Mask, Moments, moments_of
from chardemand.estimators import LASSO
from chardemand.months import month_ends
from chardemand.steps.arrow import INT, WINDOW, as_matrix, batch, nested, numbers, records
from chardemand.steps.engine import Job, Relation, count_workers, run_jobs, slices_of, subset
from chardemand.steps.fit_table import slope_columns
from chardemand.steps.labels import TERM
from chardemand.steps.window_reading import included_characteristics, most_firms, window_ends
from chardemand.study import Design, Study, numbered

_TERMS = records(TERM | numbers("estimate"))
# With fewer terms a path is so quick that threads would only wait for each other.
_LEAST_SHARED_TERMS = 40


def lasso_fits(
    session: Any,
    study: Study,
    windows: Relation,
    window_coverage: Relation,
    regressors: Relation,
) -> Any:
    designs = study.joint_designs if "lasso" in study.settings.extras else []
    slopes = numbered("slope", max((len(one.terms) for one in designs), default=0))
    schema = pa.schema(
        {"specification_key": INT, "end_index": INT, **WINDOW, "terms": _TERMS}
        | numbers("penalty", "mean_return", *slopes)
    )
    if not designs:
        return schema.empty_table()

    all_ends, jobs = window_ends(windows), []
    workers = count_workers(session) if len(slopes) >= _LEAST_SHARED_TERMS else 1
    for design in designs:
        ends = all_ends.get(design.key, {})
        ends = {length: one for length, one in ends.items() if length >= LASSO.min_months}
        for share in range(workers if ends else 0):
            # Solving takes longer than reading, so each worker takes a stretch of every length.
            own = {length: _share(one, share, workers) for length, one in ends.items()}
            candidates = {
                (length, end): np.tile(is_included, 1 + design.changes)
                for length, one in own.items()
                if one
                for end, is_included in zip(
                    one, included_characteristics(window_coverage, design, length, one), strict=True
                )
            }
            if candidates:
                stretch = _Stretch(design, candidates, schema)
                jobs.append(stretch.job(regressors, most_firms(windows, design)))
    return run_jobs(session, jobs, schema, workers)


def _share(ends: range, share: int, n_shares: int) -> range:
    return ends[len(ends) * share // n_shares : len(ends) * (share + 1) // n_shares]


@dataclass(frozen=True)
class _Stretch:
    """Some windows of one specification: by length and end, the terms that each may select."""

    design: Design
    candidates: dict[tuple[int, int], Mask]
    schema: pa.Schema

    @property
    def months(self) -> range:
        first = min(end - length + 1 for length, end in self.candidates)
        return range(first, max(end for _, end in self.candidates) + 1)

    def job(self, regressors: Relation, n_firms: int) -> Job:
        where = (
            f"specification_key = {self.design.key} and simple_return is not null "
            f"and month_index between {self.months[0]} and {self.months[-1]}"
        )
        order = ("month_index", "firm_key")
        columns = (*order, "weight", "simple_return", *self.design.regressor_columns)
        slices = slices_of(self.months, n_firms, len(columns))
        rows = subset(regressors, where, *columns)
        return Job(rows, order, self.solve, is_sequential=True, slices=slices)

    def solve(self, groups: Iterator[pa.Table]) -> Iterator[pa.RecordBatch]:
        lengths = sorted({length for length, _ in self.candidates})
        held: deque[tuple[int, Moments]] = deque(maxlen=lengths[-1])
        coming, found = map(as_matrix, groups), {}
        rows = next(coming, None)
        for month in self.months:
            if rows is not None and rows[0, 0] == month:
                held.append((month, moments_of(rows[:, 3:], rows[:, 2])))
                rows = next(coming, None)
            for length in lengths:
                inside = [moments for at, moments in held if at > month - length]
                if (length, month) in self.candidates and len(inside) >= LASSO.min_months:
                    found[length, month] = fit_lasso(inside, self.candidates[length, month])
        if found:
            yield self._rows(found)

    def _rows(self, found: dict[tuple[int, int], Lasso]) -> pa.RecordBatch:
        design, (lengths, ends) = self.design, np.array(list(found)).T
        slopes = np.array([fit.slopes for fit in found.values()])
        terms = nested(
            _TERMS,
            np.ones(slopes.shape, dtype=bool),
            **dict(zip(TERM, zip(*design.terms, strict=True), strict=True)),
            estimate=np.where([self.candidates[window] for window in found], slopes, np.nan),
        )
        return batch(
            self.schema,
            specification_key=design.key,
            end_index=ends,
            specification=design.name,
            window_months=lengths,
            window_end=month_ends(ends),
            terms=terms,
            penalty=[fit.penalty for fit in found.values()],
            mean_return=[fit.mean_return for fit in found.values()],
            **slope_columns(self.schema, slopes),
        )
