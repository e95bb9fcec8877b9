"""Robust standard errors, for every fit."""

from functools import partial

import numpy as np
import pyarrow as pa

from chardemand.estimation.estimators import Fit
from chardemand.estimation.fit_statistics import t_test
from chardemand.estimation.robust import influence_sums, recipes_of, robust_variance
from chardemand.steps.arrow import TEXT, WINDOW, batch, numbers, table
from chardemand.steps.cross_products import calendar_of, sum_firm_blocks, window_ends
from chardemand.steps.engine import Relation, Sums
from chardemand.steps.estimates import TERM, term_labels
from chardemand.steps.months import month_ends
from chardemand.steps.stored_sums import solve_windows
from chardemand.study import Design, Study

STANDARD_ERRORS = pa.schema(
    WINDOW | {"estimator": TEXT, "kind": TEXT} | TERM | numbers("std_error", "t_stat", "p_value")
)


def standard_errors(
    study: Study, observations: Relation, windows: Relation, *sums: Relation
) -> pa.Table:
    kinds, batches = study.settings.standard_errors, []
    all_ends = window_ends(windows)
    for design in study.designs if kinds else ():
        ends = all_ends[design.key]
        # Solving again costs less than storing every fit's inverse cross-products.
        solved: list[dict[str, Fit]] = [
            {name: fits[name] for name in study.settings.estimators if name in fits}
            for one_length in solve_windows(study, design, list(ends), *sums)
            for fits in one_length
        ]
        visit = partial(influence_sums, recipes=recipes_of(solved), kinds=kinds)
        totals = sum_firm_blocks(observations, design, calendar_of(ends), visit)
        fits = [fit for window in solved for fit in window.values()]
        batches += [_errors(design, kind, fits, totals) for kind in kinds if fits]
    return table(STANDARD_ERRORS, batches)


def _errors(design: Design, kind: str, fits: list[Fit], totals: Sums) -> pa.RecordBatch:
    estimates = np.array([fit.estimates for fit in fits])
    variances, df = np.full_like(estimates, np.nan), np.zeros((len(fits), 1))
    for row, fit in enumerate(fits):
        if fit.is_solved:
            window = fit.sample.n_months, fit.sample.end
            sums, counts = totals[*window, fit.estimator], totals[*window, "counts"]
            variances[row], df[row] = robust_variance(kind, fit, sums, counts)
    std_error = np.where(np.isnan(estimates), np.nan, np.sqrt(variances))
    t_stat, p_value = t_test(estimates, std_error, df)
    return batch(
        STANDARD_ERRORS,
        keep=[fit.is_reported for fit in fits],
        specification=design.name,
        window_months=[[fit.sample.n_months] for fit in fits],
        window_end=month_ends([[fit.sample.end] for fit in fits]),
        estimator=[[fit.estimator] for fit in fits],
        kind=kind,
        **term_labels(design),
        std_error=std_error,
        t_stat=t_stat,
        p_value=p_value,
    )
