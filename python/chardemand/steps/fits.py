"""Solve every window in one pass over the months.

SQL supplies each month's observations, and then the firms' means over the windows that end in it.
Only one window's worth is ever held, so a stretch of months is a job for any core or executor.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import FirmRows, Mask, moments_of
from chardemand.estimation.robust import influence_sums
from chardemand.estimation.rolling_fits import RollingFits
from chardemand.estimation.sorts import Holdings, form_legs
from chardemand.estimation.window_rows import WindowRows
from chardemand.steps.arrow import as_matrix, firm_rows
from chardemand.steps.engine import (
    Job,
    Relation,
    collect,
    count_workers,
    run_jobs,
    slices_of,
    subset,
)
from chardemand.steps.fit_table import WITH_FIXED_EFFECTS, describe, fit_batch, fits_schema
from chardemand.steps.window_reading import included_characteristics, window_ends
from chardemand.study import MIN_JACKKNIFE_MONTHS, Design, Study, halves

# A month's observations have the length 0, and come before its means.
_ORDER = ("month_index", "window_months", "firm_key")
# Below this many numbers, threads would only wait for each other.
_LEAST_SHARED_CELLS = 3_000_000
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
    all_ends, jobs = window_ends(windows), []
    n_firms = int(collect(firms.select("firm_key"))["firm_key"].to_numpy().max())
    passes = list(_passes(study, all_ends, n_firms))
    threads = workers = count_workers(session)
    all_terms = sum(len(design.terms) for design, _ in passes)
    for design, ends in passes:
        longest, month_cells = max(ends), n_firms * (1 + len(design.terms))
        months = range(min(one.start for one in ends.values()), ends[longest].stop)
        own_workers = round(workers * len(design.terms) / all_terms)
        n_stretches = min(own_workers, int(len(months) / (_WINDOWS_IN_A_STRETCH * longest))) or 1
        if month_cells * (len(months) + min(ends)) <= _LEAST_SHARED_CELLS:
            threads = n_stretches = 1
        if _visits_rows(study, study.settings.estimators):
            threads = min(threads, _MOST_HELD_CELLS // (longest * month_cells) or 1)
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
            stretch = _Stretch(study, design, n_firms, own, candidates)
            rows = stretch.rows(observations, firm_means)
            slices = slices_of(stretch.months, month_cells * (1 + len(stretch.first_ends)))
            jobs.append(Job(rows, _ORDER, stretch.solve, is_sequential=True, slices=slices))
    return run_jobs(session, jobs, fits_schema(study), threads)


def _visits_rows(study: Study, estimators: Collection[str]) -> bool:
    return bool(study.settings.standard_errors or {"recursive", "two_way"} & set(estimators))


def _passes(
    study: Study, all_ends: dict[int, dict[int, range]], n_firms: int
) -> Iterator[tuple[Design, dict[int, range]]]:
    """A specification's lengths share one pass over its rows, unless that would hold too much."""
    # The widest go first, so that no thread is left alone with one at the end.
    for design in sorted(study.designs, key=lambda one: -len(one.terms)):
        ends = all_ends.get(design.key, {})
        if sum(ends) * n_firms * (1 + len(design.terms)) > _MOST_HELD_CELLS:
            yield from ((design, {length: one}) for length, one in ends.items())
        elif ends:
            yield design, ends


@dataclass(frozen=True)
class _Stretch:
    """Some windows of one specification: by length, their ends and the terms that each may fit."""

    study: Study
    design: Design
    n_firms: int
    ends: dict[int, range]
    candidates: dict[int, Mask]

    @property
    def months(self) -> range:
        first = min(ends.start - length + 1 for length, ends in self.ends.items())
        return range(first, max(ends.stop for ends in self.ends.values()))

    def halves(self, length: int) -> tuple[int, int] | None:
        return halves(length) if self.study.has_jackknife(length) else None

    @property
    def first_ends(self) -> dict[int, int]:
        """By length, halves included, the first month whose firm means are needed."""
        first_ends: dict[int, int] = defaultdict(lambda: self.months[-1])
        for length, ends in self.ends.items():
            for part in (length, *(self.halves(length) or ())):
                first_ends[part] = min(first_ends[part], ends.start - length + part)
        return first_ends

    def rows(self, observations: Relation, firm_means: Relation) -> Relation:
        design, last = self.design, self.months[-1]
        own = f"specification_key = {design.key}"
        values = ["firm_key", "weight", "outcome", *design.regressor_columns]
        of_sorts = ["leg_weight", *([] if design.sorts_on_levels else design.sort_columns)]
        monthly = subset(
            observations,
            f"{own} and month_index between {self.months.start} and {last}",
            *("month_index", "0 as window_months", *values, *of_sorts),
        )
        means = (
            subset(
                firm_means,
                f"{own} and window_months = {length} and end_index between {first} and {last}",
                *("end_index", "window_months", *values),
                *(f"0e0 as {name}" for name in of_sorts),
            )
            for length, first in self.first_ends.items()
        )
        return reduce(lambda one, other: one.union(other), means, monthly)

    def solve(self, groups: Iterator[pa.Table]) -> Iterator[pa.RecordBatch]:
        design, settings, n_sorts = (
            self.design,
            self.study.settings,
            len(self.design.characteristics),
        )
        rollers = {length: self._roller(length) for length in self.ends}
        holdings = {length: Holdings(length, self.n_firms, n_sorts) for length in self.ends}
        described = []
        for month, by_length, of_sorts in self._by_month(groups):
            rows = by_length[0]
            moments = moments_of(rows.values, rows.weights)
            quantiles = (
                rows.values[:, 1 : 1 + n_sorts] if design.sorts_on_levels else of_sorts[:, 1:]
            )
            legs = form_legs(quantiles, of_sorts[:, 0], settings.sort_fraction)
            for length, ends in self.ends.items():
                if month > ends.start - length:
                    rollers[length].add(month, rows, moments, by_length)
                    holdings[length].add(rows.firms, legs)
                if month in ends:
                    candidates = self.candidates[length][month - ends.start]
                    described += self._fit(rollers[length], holdings[length], candidates)
        if described:
            yield fit_batch(fits_schema(self.study), design, settings.standard_errors, described)

    def _roller(self, length: int) -> RollingFits:
        estimators = set(self.study.settings.estimators)
        if length < MIN_JACKKNIFE_MONTHS:
            estimators.discard("recursive")
        visits_rows = _visits_rows(self.study, estimators)
        rows = WindowRows(length, 1 + len(self.design.terms), self.n_firms) if visits_rows else None
        is_weighted = self.design.weights is not None
        return RollingFits(length, estimators, self.halves(length), rows, is_weighted)

    def _by_month(
        self, groups: Iterator[pa.Table]
    ) -> Iterator[tuple[int, dict[int, FirmRows], np.ndarray]]:
        """Every month, with or without rows: its rows by length, and its columns for the sorts."""
        width, group = 1 + len(self.design.terms), next(groups, None)
        no_rows = FirmRows(np.zeros(0, dtype=np.int64), np.zeros(0), np.zeros((0, width)))
        for month in self.months:
            by_length: dict[int, FirmRows] = defaultdict(lambda: no_rows)
            of_sorts = np.zeros((0, 1 + len(self.design.characteristics)))
            if group is not None and group["month_index"][0].as_py() == month:
                cells = as_matrix(group)
                for part in np.split(cells, np.flatnonzero(np.diff(cells[:, 1])) + 1):
                    # A copy, since the means outlive the month, and a view would keep all of it.
                    own = part[:, 2 : 4 + width].copy("K") if part[0, 1] else part[:, 2:]
                    by_length[int(part[0, 1])], others = firm_rows(own, width)
                    of_sorts = of_sorts if part[0, 1] else others
                group = next(groups, None)
            yield month, by_length, of_sorts

    def _fit(
        self, roller: RollingFits, holdings: Holdings, candidates: Mask
    ) -> list[dict[str, Any]]:
        settings, kinds = self.study.settings, self.study.settings.standard_errors
        fits = roller.fit(candidates)
        wanted = [fits[name] for name in settings.estimators if name in fits]
        sums = influence_sums(roller.rows, wanted, kinds) if roller.rows and kinds else iter(())
        means = fits["pooled"].sample.firm_means
        weights, described = holdings.totals.take(means.firms, axis=1), []
        for fit in wanted:
            row = describe(self.design, fit, fits["pooled"]) | {"influence_sums": next(sums, None)}
            if fit.estimator in WITH_FIXED_EFFECTS:
                effects = means.values[:, 0] - means.values[:, 1:] @ fit.slopes
                row["effect_totals"] = weights @ effects
            described.append(row)
        return described
