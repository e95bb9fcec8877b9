"""Solve every window in one pass over the months.

SQL supplies each month's observations, and then the firms' means over the windows that end in it.
Only one window's worth is ever held, so a stretch of months is a job for any core or executor.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.fit import Window
from chardemand.estimation.moments import Mask, moments_of
from chardemand.estimation.robust import influence_sums
from chardemand.estimation.rolling_window import RollingWindow
from chardemand.estimation.window_rows import WindowRows
from chardemand.estimators import ESTIMATORS
from chardemand.steps.arrow import firm_rows
from chardemand.steps.engine import Job, Relation, run_jobs, slices_of, subset, workers_for
from chardemand.steps.fit_table import describe, fit_batch, fits_schema
from chardemand.steps.window_reading import (
    BY_MONTH_AND_LENGTH,
    by_month_and_length,
    count_firms,
    included_characteristics,
    most_firms,
    window_ends,
    window_halves,
)
from chardemand.study import Design, Study

# A stretch reads a window of months before its first fit, so a short one would be wasteful.
_WINDOWS_IN_A_STRETCH = 2
# What all threads together may hold of their windows' rows.
_MOST_HELD_CELLS = 40_000_000


def solve_windows(
    session: Any,
    study: Study,
    windows: Relation,
    firms: Relation,
    window_coverage: Relation,
    observations: Relation,
    firm_means: Relation,
) -> Any:
    n_firms, halves, jobs = count_firms(firms), window_halves(windows), []
    threads, most_held = 1, 0
    for design, ends in _passes(study, window_ends(windows), n_firms):
        longest, width, month_firms = max(ends), 1 + len(design.terms), most_firms(windows, design)
        months = range(min(one.start for one in ends.values()), ends[longest].stop)
        workers = workers_for(session, month_firms * width)
        n_stretches = min(workers, int(len(months) / (_WINDOWS_IN_A_STRETCH * longest))) or 1
        threads = max(threads, workers)
        most_held = max(most_held, longest * n_firms * width * _visits_rows(study, longest))
        for cut in np.array_split(months, n_stretches):
            own = {n: range(max(cut[0], one.start), cut[-1] + 1) for n, one in ends.items()}
            own = {length: one for length, one in own.items() if one}
            candidates = {
                length: np.tile(
                    included_characteristics(window_coverage, design, length, one),
                    1 + design.changes,
                )
                for length, one in own.items()
            }
            stretch = _Stretch(study, design, n_firms, own, halves, candidates)
            rows = stretch.rows(observations, firm_means)
            month_rows = month_firms * (1 + len(stretch.first_ends))
            slices = slices_of(stretch.months, month_rows, len(rows.columns))
            jobs.append(
                Job(rows, BY_MONTH_AND_LENGTH, stretch.solve, is_sequential=True, slices=slices)
            )
    threads = min(threads, _MOST_HELD_CELLS // (most_held or 1)) or 1
    return run_jobs(session, jobs, fits_schema(study), threads)


def _estimators(study: Study, length: int) -> list[str]:
    return [name for name in study.settings.estimators if length >= ESTIMATORS[name].min_months]


def _visits_rows(study: Study, length: int) -> bool:
    reads_rows = any(ESTIMATORS[name].reads_rows for name in _estimators(study, length))
    return reads_rows or bool(study.settings.standard_errors)


def _passes(
    study: Study, all_ends: dict[int, dict[int, range]], n_firms: int
) -> Iterator[tuple[Design, dict[int, range]]]:
    """A specification's lengths share one pass over its rows, unless that would hold too much."""
    # The widest go first, so that no thread is left alone with one at the end.
    for design in sorted(study.designs, key=lambda one: -len(one.terms)):
        ends = all_ends.get(design.key, {}) if study.settings.estimators else {}
        if sum(ends) * n_firms * (1 + len(design.terms)) > _MOST_HELD_CELLS:
            yield from ((design, {length: one}) for length, one in ends.items())
        elif ends:
            yield design, ends


@dataclass(frozen=True)
class _Stretch:
    """Some windows of one specification: by length, their ends, halves and candidate terms."""

    study: Study
    design: Design
    n_firms: int
    ends: dict[int, range]
    halves: dict[int, tuple[int, ...]]
    candidates: dict[int, Mask]

    @property
    def months(self) -> range:
        first = min(ends.start - length + 1 for length, ends in self.ends.items())
        return range(first, max(ends.stop for ends in self.ends.values()))

    @property
    def first_ends(self) -> dict[int, int]:
        """By length of a half, or of a window without any, the first end whose means are needed."""
        first_ends: dict[int, int] = defaultdict(lambda: self.months[-1])
        for length, ends in self.ends.items():
            for part in self.halves[length] or (length,):
                first_ends[part] = min(first_ends[part], ends.start - length + part)
        return first_ends

    def rows(self, observations: Relation, firm_means: Relation) -> Relation:
        own, last = f"specification_key = {self.design.key}", self.months[-1]
        values = ["firm_key", "weight", "outcome", *self.design.regressor_columns]
        monthly = subset(
            observations,
            f"{own} and month_index between {self.months.start} and {last}",
            *("month_index", "0 as window_months", *values),
        )
        is_needed = " or ".join(
            f"window_months = {length} and end_index >= {first}"
            for length, first in self.first_ends.items()
        )
        where = f"{own} and end_index <= {last} and ({is_needed})"
        return monthly.union(subset(firm_means, where, "end_index", "window_months", *values))

    def solve(self, groups: Iterator[pa.Table]) -> Iterator[pa.RecordBatch]:
        width, described = 1 + len(self.design.terms), []
        rollers = {length: self._roller(length) for length in self.ends}
        for month, cells in by_month_and_length(groups, self.months, 2 + width):
            by_length = {n: firm_rows(cells[n], width)[0] for n in (0, *self.first_ends)}
            moments = moments_of(by_length[0].values, by_length[0].weights)
            for length, ends in self.ends.items():
                if month > ends.start - length:
                    rollers[length].add(month, by_length[0], moments, by_length)
                if month in ends:
                    candidates = self.candidates[length][month - ends.start]
                    described += self._describe(rollers[length].latest(candidates))
        if described:
            kinds = self.study.settings.standard_errors
            yield fit_batch(fits_schema(self.study), self.design, kinds, described)

    def _roller(self, length: int) -> RollingWindow:
        width, is_weighted = 1 + len(self.design.terms), self.design.weights is not None
        visits_rows = _visits_rows(self.study, length)
        rows = WindowRows(length, width, self.n_firms, is_weighted) if visits_rows else None
        return RollingWindow(length, self.halves[length], rows)

    def _describe(self, window: Window) -> list[dict[str, Any]]:
        names = _estimators(self.study, window.sample.n_months)
        kinds, fits = self.study.settings.standard_errors, [window.fit(name) for name in names]
        sums = influence_sums(window.rows, fits, kinds) if window.rows and kinds else iter(())
        return [
            describe(self.design, name, window) | {"influence_sums": next(sums, None)}
            for name in names
        ]
