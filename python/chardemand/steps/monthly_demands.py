"""The monthly cross-sectional fits, the restriction's gaps, and the Fama-MacBeth means."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from chardemand.estimation.cross_sections import CrossSection, fit_cross_section, restriction_gap
from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array
from chardemand.steps.arrow import (
    COUNT,
    DATE,
    INT,
    TEXT,
    as_matrix,
    batch,
    firm_rows,
    numbers,
    table,
)
from chardemand.steps.engine import Relation, collect, iter_groups, subset
from chardemand.steps.labels import TERM, term_labels
from chardemand.steps.months import month_ends
from chardemand.steps.series_means import mean_tests
from chardemand.study import Design, Study

_TESTED = numbers("estimate", "std_error", "t_stat")
MONTHLY_FITS = pa.schema(
    {"specification": TEXT, "month_index": INT, "month": DATE} | TERM | _TESTED
)
DEMAND_SUMMARY = pa.schema(
    {"specification": TEXT} | TERM | {"n_months": COUNT} | _TESTED | numbers("q_value")
)


def monthly_fits(study: Study, observations: Relation) -> pa.Table:
    """Each month's estimates, and under the term `gap` the restriction's."""
    designs = study.designs if "monthly_demands" in study.settings.extras else []
    return table(MONTHLY_FITS, (one for d in designs for one in _fit_months(d, observations)))


def _fit_months(design: Design, observations: Relation) -> Iterator[pa.RecordBatch]:
    columns = ["month_index", "firm_key", "weight", "outcome", *design.regressor_columns]
    relation = subset(
        observations, f"specification_key = {design.key}", *columns, *design.observed_columns
    )
    previous: CrossSection | None = None
    for group in iter_groups(relation, "month_index", "firm_key"):
        rows, observed = firm_rows(as_matrix(group)[:, 1:], 1 + len(design.terms))
        coverage = observed.mean(axis=0) if observed.size else np.ones(len(design.characteristics))
        candidates = design.candidate_terms(coverage)
        fit = fit_cross_section(group["month_index"][0].as_py(), rows, candidates)
        labels = {"keep": np.concatenate([[True], candidates]), **term_labels(design)}
        yield _tested(design, fit.month, labels, fit.estimates, fit.std_errors)
        if design.changes and previous is not None and previous.month == fit.month - 1:
            gap, std_error = restriction_gap(previous, fit, design.is_second_identity)
            labels = {
                "keep": ~np.isnan(gap),
                "term": "gap",
                "characteristic": design.characteristics,
            }
            yield _tested(design, previous.month, labels, gap, std_error)
        previous = fit


def _tested(
    design: Design, month: int, labels: dict, estimate: Array, std_error: Array
) -> pa.RecordBatch:
    return batch(
        MONTHLY_FITS,
        specification=design.name,
        month_index=month,
        month=month_ends(month),
        **labels,
        estimate=estimate,
        std_error=std_error,
        t_stat=ratio(estimate, std_error),
    )


def demand_summary(study: Study, fits: Relation) -> pa.Table:
    months = collect(fits.filter("term != 'gap' and estimate is not null"))
    batches = mean_tests(study, months, ["specification", "term"], "estimate")
    return table(DEMAND_SUMMARY, (batch(DEMAND_SUMMARY, **columns) for columns in batches))
