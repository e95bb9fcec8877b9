"""The fits' estimates as long tables."""

import numpy as np
import pyarrow as pa

from chardemand.estimation.fit_statistics import t_test
from chardemand.steps.arrow import NUMBER, TEXT, WINDOW, batch, list_rows, numbers, table
from chardemand.steps.cross_products import window_ends
from chardemand.steps.engine import Relation
from chardemand.steps.months import month_ends
from chardemand.steps.stored_sums import MonthlySums, rows_of
from chardemand.study import Design, Study

TERM = {"term": TEXT, "characteristic": TEXT}
COEFFICIENTS = pa.schema(
    WINDOW | {"estimator": TEXT} | TERM | numbers("estimate", "std_error", "t_stat", "p_value")
)
WINDOW_CHARACTERISTICS = pa.schema(
    WINDOW | {"characteristic": TEXT, "coverage": NUMBER, "is_included": pa.bool_()}
)


def term_labels(design: Design) -> dict[str, tuple[str | None, ...]]:
    """The columns `term` and `characteristic` for the intercept and each slope."""
    return dict(zip(TERM, zip(("intercept", None), *design.terms, strict=True), strict=True))


def coefficients(study: Study, fits: Relation) -> pa.Table:
    batches = []
    for design in study.designs:
        labels = ("window_months", "window_end", "estimator", "df_resid")
        lists = ("estimates", "std_errors", "is_reported")
        rows = rows_of(fits, design, *labels, *lists)
        by_fit = {name: rows[name].to_numpy()[:, None] for name in labels}
        estimate, std_error, is_reported = (
            list_rows(rows, name, 1 + len(design.terms)) for name in lists
        )
        t_stat, p_value = t_test(estimate, std_error, by_fit["df_resid"])
        batches.append(
            batch(
                COEFFICIENTS,
                keep=is_reported > 0,
                specification=design.name,
                **by_fit,
                **term_labels(design),
                estimate=estimate,
                std_error=std_error,
                t_stat=t_stat,
                p_value=p_value,
            )
        )
    return table(COEFFICIENTS, batches)


def window_characteristics(study: Study, windows: Relation, monthly_sums: Relation) -> pa.Table:
    batches = []
    for design in (one for one in study.designs if one.min_coverage is not None):
        monthly = MonthlySums(monthly_sums, design)
        for length, ends in window_ends(windows)[design.key].items():
            coverage = monthly.window_coverage(length)
            batches.append(
                batch(
                    WINDOW_CHARACTERISTICS,
                    specification=design.name,
                    window_months=length,
                    window_end=month_ends(np.array(ends))[:, None],
                    characteristic=design.characteristics,
                    coverage=coverage,
                    is_included=design.candidate_terms(coverage)[:, : coverage.shape[1]],
                )
            )
    return table(WINDOW_CHARACTERISTICS, batches)
