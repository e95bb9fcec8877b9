"""One pass over each month's observations: its own fit, the restriction's gaps, and its paths."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.cross_sections import CrossSection, fit_cross_section, restriction_gap
from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array, FirmRows, Mask
from chardemand.estimation.verdict.month import Columns, fit_paths
from chardemand.estimation.verdict.paths import Choices
from chardemand.months import month_ends
from chardemand.steps.arrow import DATE, INT, NUMBERS, TEXT, as_matrix, batch, numbers
from chardemand.steps.engine import (
    Job,
    Relation,
    collect,
    count_workers,
    run_jobs,
    slices_of,
    subset,
)
from chardemand.steps.labels import TERM, term_labels
from chardemand.steps.monthly_slopes import choices_of, linked_names
from chardemand.steps.window_reading import monthly_candidates
from chardemand.study import Design, Study

MONTHLY_FITS = pa.schema(
    {"specification_key": INT, "specification": TEXT, "month_index": INT, "month": DATE}
    | {"term_key": INT, **TERM, "path_fits": NUMBERS}
    | numbers("estimate", "std_error", "t_stat")
)


_PATH_FITS = MONTHLY_FITS.get_field_index("path_fits")


def monthly_fits(
    session: Any,
    study: Study,
    cross_sections: Relation,
    sample: Relation,
    month_coverage: Relation,
    price_links: Relation,
) -> Any:
    """The rows of each month: the intercept, the slopes, and under the term `gap` the gaps."""
    linked, workers, jobs = linked_names(study, price_links), count_workers(session), []
    for design in study.designs:
        own = f"specification_key = {design.key}"
        months = collect(subset(sample, f"{own} and outcome is not null", "month_index"))[0]
        span = range(months.to_numpy().min(), months.to_numpy().max() + 1)
        candidates = monthly_candidates(month_coverage, design)
        for stretch in filter(len, np.array_split(span, workers)):
            # A gap needs the month before too.
            read = range(stretch[0] - 1, stretch[-1] + 1)
            fitter = _Fitter.of(study, design, linked, candidates, first_month=stretch[0])
            where = f"{own} and month_index between {read[0]} and {read[-1]}"
            rows = subset(cross_sections, where, *fitter.expressions)
            slices = slices_of(read, len(fitter.expressions) * (len(months) // len(span) + 1))
            order = ("month_index", "firm_key")
            jobs.append(Job(rows, order, fitter.fit_months, is_sequential=True, slices=slices))
    return run_jobs(session, jobs, MONTHLY_FITS, workers)


@dataclass(frozen=True)
class _Fitter:
    """`expressions` are five keys and weights, the paths' `Columns`, and any regressors left."""

    design: Design
    choices: Choices
    columns: Columns
    expressions: list[str]
    own_columns: np.ndarray
    candidates: dict[int, Mask]
    first_month: int

    @classmethod
    def of(
        cls,
        study: Study,
        design: Design,
        linked: set[str],
        candidates: dict[int, Mask],
        first_month: int,
    ) -> "_Fitter":
        choices, names = choices_of(study, design), design.characteristics
        keys, own = design.characteristic_keys, design.regressor_columns
        positions = tuple(place for place, name in enumerate(names) if name in linked)
        levels = [f"level_{key}" for key in keys] if design.identity == "second" else own
        terms = levels[: len(names)] + own[len(names) :]
        if design.changes:
            parts = [f"{part}_part_{keys[at]}" for part in ("price", "news") for at in positions]
            terms += ["last_return", *parts]
        by_size = choices.has_size and not choices.has_weights
        expressions = [
            *("month_index", "firm_key", "weight"),
            "size_group" if choices.has_size else "0 as size_group",
            f"{'size_weight' if by_size else 'weight'} as value_weight",
            "outcome" if choices.log_returns else "log_return",
            "simple_return" if choices.log_returns else "outcome",
            *terms,
            *(column for column in own if column not in terms),
        ]
        own_columns = np.array([expressions.index(column) for column in ("outcome", *own)])
        columns = Columns(len(names), design.changes, positions)
        return cls(design, choices, columns, expressions, own_columns, candidates, first_month)

    def fit_months(self, groups: Iterator[pa.Table]) -> Iterator[pa.RecordBatch]:
        design, fitted, gaps = self.design, [], []
        previous: CrossSection | None = None
        for cells in map(as_matrix, groups):
            month, candidates = int(cells[0, 0]), self.candidates[int(cells[0, 0])]
            rows = FirmRows(cells[:, 1].astype(np.int64), cells[:, 2], cells[:, self.own_columns])
            fit = fit_cross_section(month, rows, candidates)
            if month >= self.first_month:
                paths = self._paths(cells, candidates)
                fitted.append((month, fit.estimates, fit.std_errors, candidates, paths))
            if design.changes and previous is not None and previous.month == month - 1:
                gaps.append((month - 1, *restriction_gap(previous, fit, design.is_second_identity)))
            previous = fit
        if fitted:
            yield self._fit_rows(*map(np.array, zip(*fitted, strict=True)))
        if gaps:
            yield self._gap_rows(*map(np.array, zip(*gaps, strict=True)))

    def _paths(self, cells: Array, candidates: Mask) -> Array:
        if self.design.timing == "synchronous":
            return np.empty((len(candidates), 0))
        size_groups, value_weights, rows = cells[:, 3], cells[:, 4], cells[:, 5:]
        found = fit_paths(rows, self.columns, candidates, self.choices, size_groups, value_weights)
        return found.reshape(len(candidates), -1)

    def _fit_rows(
        self, months: np.ndarray, estimates: Array, errors: Array, candidates: Mask, paths: Array
    ) -> pa.RecordBatch:
        keep = np.insert(candidates, 0, True, axis=1)
        paths = np.insert(paths, 0, np.nan, axis=1)
        labels = {"term_key": np.arange(keep.shape[1]), **term_labels(self.design)}
        return self._rows(months, keep, labels, estimates, errors, paths)

    def _gap_rows(self, months: np.ndarray, gaps: Array, errors: Array) -> pa.RecordBatch:
        labels = {"term_key": -1, "term": "gap", "characteristic": self.design.characteristics}
        return self._rows(months, ~np.isnan(gaps), labels, gaps, errors, np.empty((*gaps.shape, 0)))

    def _rows(
        self,
        months: np.ndarray,
        keep: Mask,
        labels: dict[str, Any],
        estimates: Array,
        errors: Array,
        paths: Array,
    ) -> pa.RecordBatch:
        """All but `months` have the axes month and term."""
        rows = batch(
            MONTHLY_FITS.remove(_PATH_FITS),
            keep,
            specification_key=self.design.key,
            specification=self.design.name,
            month_index=months[:, None],
            month=month_ends(months)[:, None],
            **labels,
            estimate=estimates,
            std_error=errors,
            t_stat=ratio(estimates, errors),
        )
        offsets = pa.array(np.arange(len(rows) + 1) * paths.shape[-1], INT)
        lists = pa.ListArray.from_arrays(offsets, paths[keep].ravel())
        return rows.add_column(_PATH_FITS, MONTHLY_FITS.field(_PATH_FITS), lists)
