"""The paper's own fit of each month, the restriction's gaps, and the variances left."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.cross_sections import CrossSection, fit_cross_section, restriction_gap
from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array, FirmRows, Mask
from chardemand.estimation.variance_shares import EARLIER_MONTHS, VARIANCES, month_variances
from chardemand.months import month_ends
from chardemand.steps.arrow import DATE, INT, TEXT, as_matrix, batch, firm_rows, numbers
from chardemand.steps.engine import Job, Relation, run_jobs, subset
from chardemand.steps.labels import TERM, term_labels
from chardemand.steps.window_reading import month_stretches, monthly_characteristics
from chardemand.study import Design, Study

MONTHLY_FITS = pa.schema(
    {"specification": TEXT, "month_index": INT, "month": DATE, **TERM}
    | numbers("estimate", "std_error", "t_stat", *VARIANCES)
)
_KEYS = ("month_index", "firm_key")


def monthly_fits(
    session: Any, study: Study, observations: Relation, sample: Relation, month_coverage: Relation
) -> Any:
    """The rows of each month: the intercept, the slopes, and under the term `gap` the gaps.

    The VARIANCES stand on the intercept's row.
    """
    workers, jobs = 1, []
    for design in study.joint_designs:
        observed = f"specification_key = {design.key} and outcome is not null"
        columns = [*_KEYS, "weight", "outcome", *design.regressor_columns]
        included = monthly_characteristics(month_coverage, design)
        stretches = month_stretches(session, sample, observed, len(columns), EARLIER_MONTHS[-1])
        workers = max(workers, len(stretches))
        for stretch in stretches:
            rows = subset(observations, f"{observed} and {stretch.condition}", *columns)
            work = _Fitter(design, included, stretch.first_month).fit_months
            jobs.append(Job(rows, _KEYS, work, is_sequential=True, slices=stretch.slices))
    return run_jobs(session, jobs, MONTHLY_FITS, workers)


@dataclass(frozen=True)
class _Fitter:
    design: Design
    included: dict[int, Mask]
    first_month: int

    def fit_months(self, groups: Iterator[pa.Table]) -> Iterator[pa.RecordBatch]:
        design, fitted, gaps = self.design, [], []
        recent: dict[int, CrossSection] = {}
        for cells in map(as_matrix, groups):
            month, rows = int(cells[0, 0]), firm_rows(cells[:, 1:], 1 + len(design.terms))[0]
            candidates = np.tile(self.included[month], 1 + design.changes)
            fit = recent[month] = fit_cross_section(month, rows, candidates)
            if month >= self.first_month:
                is_reported = np.insert(candidates, 0, True)
                variances = np.full((len(is_reported), len(VARIANCES)), np.nan)
                earlier = [recent[month - lag] for lag in EARLIER_MONTHS if month - lag in recent]
                variances[0] = month_variances(
                    fit, self._levels(rows), self.included[month], earlier
                )
                fitted.append((month, is_reported, fit.estimates, fit.std_errors, variances))
                if design.changes and month - 1 in recent:
                    gap, error = restriction_gap(recent[month - 1], fit, design.is_second_identity)
                    gaps.append((month - 1, ~np.isnan(gap), gap, error))
            recent = {at: one for at, one in recent.items() if at > month - EARLIER_MONTHS[-1]}
        gap_labels = {"term": "gap", "characteristic": design.characteristics}
        for labels, months in ((term_labels(design), fitted), (gap_labels, gaps)):
            if months:
                yield self._rows(labels, *map(np.array, zip(*months, strict=True)))

    def _levels(self, rows: FirmRows) -> FirmRows:
        """The return, and the first identity's levels."""
        values, changes = np.hsplit(rows.values, [1 + len(self.design.characteristics)])
        if self.design.is_second_identity:
            values = values + np.pad(changes, [(0, 0), (1, 0)])
        return replace(rows, values=values)

    def _rows(
        self,
        labels: Any,
        months: np.ndarray,
        keep: Mask,
        estimates: Array,
        errors: Array,
        variances: Array | None = None,
    ) -> pa.RecordBatch:
        """Those after `months` have the axes month and term."""
        return batch(
            MONTHLY_FITS,
            keep,
            specification=self.design.name,
            month_index=months[:, None],
            month=month_ends(months)[:, None],
            **labels,
            estimate=estimates,
            std_error=errors,
            t_stat=ratio(estimates, errors),
            **{
                name: np.nan if variances is None else variances[..., at]
                for at, name in enumerate(VARIANCES)
            },
        )
