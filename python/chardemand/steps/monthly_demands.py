"""The monthly cross-sectional fits, the restriction's gaps, and the Fama-MacBeth means."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from chardemand.estimation.cross_sections import CrossSection, fit_cross_section, restriction_gap
from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array
from chardemand.estimation.time_series import series_mean
from chardemand.steps.arrow import COUNT, DATE, INT, TEXT, as_matrix, batch, numbers, table
from chardemand.steps.engine import Relation, collect, iter_groups, subset
from chardemand.steps.estimates import TERM, term_labels
from chardemand.steps.months import month_ends
from chardemand.study import Design, Study

_TESTED = numbers("estimate", "std_error", "t_stat")
MONTHLY_FITS = pa.schema(
    {"specification": TEXT, "month_index": INT, "month": DATE} | TERM | _TESTED
)
DEMAND_SUMMARY = pa.schema({"specification": TEXT} | TERM | {"n_months": COUNT} | _TESTED)


def monthly_fits(study: Study, observations: Relation) -> pa.Table:
    """Each month's estimates, and under the term `gap` the restriction's."""
    designs = study.designs if "monthly_demands" in study.settings.extras else []
    return table(MONTHLY_FITS, (one for d in designs for one in _fit_months(d, observations)))


def _fit_months(design: Design, observations: Relation) -> Iterator[pa.RecordBatch]:
    columns = ["month_index", "firm_key", "outcome", *design.regressor_columns]
    rows = subset(
        observations, f"specification_key = {design.key}", *columns, *design.observed_columns
    )
    previous: CrossSection | None = None
    for group in iter_groups(rows, "month_index", "firm_key"):
        keys, values, observed = np.hsplit(as_matrix(group), [2, len(columns)])
        coverage = observed.mean(axis=0) if observed.size else np.ones(len(design.characteristics))
        candidates = design.candidate_terms(coverage)
        fit = fit_cross_section(int(keys[0, 0]), keys[:, 1], values, candidates)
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
    series = defaultdict(list)
    for row in collect(fits.filter("term != 'gap' and estimate is not null")).to_pylist():
        key = row["specification"], row["term"], row["characteristic"]
        series[key].append((row["month_index"], row["estimate"]))
    batches = []
    for (specification, term, characteristic), points in series.items():
        months, estimates = zip(*points, strict=True)
        result = series_mean(months, estimates, study.settings.newey_west_lags)
        batches.append(
            batch(
                DEMAND_SUMMARY,
                specification=[specification],
                term=term,
                characteristic=characteristic,
                n_months=result.n_months,
                estimate=result.mean,
                std_error=result.std_error,
                t_stat=result.t_stat,
            )
        )
    return table(DEMAND_SUMMARY, batches)
