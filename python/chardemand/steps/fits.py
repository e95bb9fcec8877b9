"""Solve every window, and keep one row for each fit."""

from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.estimators import Fit
from chardemand.estimation.fit_statistics import changes_test, effects_test, r_squared
from chardemand.steps.arrow import COUNT, INT, NUMBERS, TEXT, WINDOW, batch, numbers, table
from chardemand.steps.cross_products import window_ends
from chardemand.steps.engine import Relation
from chardemand.steps.months import month_ends
from chardemand.steps.stored_sums import solve_windows
from chardemand.study import Design, Study, numbered

_STATISTICS = pa.schema(
    {"fit_key": INT, "specification_key": INT, "end_index": INT, **WINDOW, "estimator": TEXT}
    | {"n_obs": COUNT, "n_firms": COUNT, "df_resid": COUNT, "status": TEXT}
    | numbers("r2", "adj_r2", "condition_number", "intercept")
    | numbers("changes_f", "changes_p", "effects_f", "effects_p")
)


def window_fits(study: Study, windows: Relation, *sums: Relation) -> pa.Table:
    """`slope_j` is 0 where there is no estimate, ready for SQL to multiply.

    The lists run over the intercept and the slopes; `is_reported` marks the terms that were tried.
    """
    rows, all_ends = [], window_ends(windows)
    for design in study.designs:
        for fits in chain.from_iterable(
            solve_windows(study, design, list(all_ends[design.key]), *sums)
        ):
            wanted = [fits[name] for name in study.settings.estimators if name in fits]
            rows += [_describe(design, fit, fits["pooled"]) for fit in wanted]

    columns: dict[str, Any] = {"fit_key": np.arange(len(rows))}
    columns["window_end"] = month_ends([row["end_index"] for row in rows])
    for name in set(_STATISTICS.names) - set(columns):
        columns[name] = [row[name] for row in rows]
    result = table(_STATISTICS, [batch(_STATISTICS, **columns)])

    slopes = np.zeros((max(len(design.terms) for design in study.designs), len(rows)))
    for position, row in enumerate(rows):
        slopes[: len(row["slopes"]), position] = row["slopes"]
    lists = ("estimates", "std_errors", "is_reported")
    return pa.table(
        [*result.columns, *slopes, *(pa.array([row[n] for row in rows], NUMBERS) for n in lists)],
        names=[*result.column_names, *numbered("slope", len(slopes)), *lists],
    )


def _describe(design: Design, fit: Fit, pooled: Fit) -> dict[str, Any]:
    sample = fit.sample
    r2, adj_r2 = r_squared(fit)
    changes_f, changes_p = changes_test(fit, len(design.characteristics))
    effects_f, effects_p = effects_test(fit, pooled)
    variances = np.where(fit.kept, np.diag(fit.covariance), np.nan)
    return {
        "specification_key": design.key,
        "specification": design.name,
        "window_months": sample.n_months,
        "end_index": sample.end,
        "estimator": fit.estimator,
        "n_obs": sample.pooled.n,
        "n_firms": sample.n_firms,
        "df_resid": fit.df_resid,
        "status": fit.status,
        "r2": r2,
        "adj_r2": adj_r2,
        "condition_number": fit.parts[0].solution.condition_number if fit.is_solved else np.nan,
        "changes_f": changes_f,
        "changes_p": changes_p,
        "effects_f": effects_f,
        "effects_p": effects_p,
        "intercept": fit.intercept,
        "slopes": fit.slopes,
        "estimates": fit.estimates,
        "std_errors": np.sqrt(np.concatenate([[fit.intercept_variance], variances])),
        "is_reported": fit.is_reported.astype(float),
    }
