"""Turn solved fits into the rows of int_fits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.fit import Window
from chardemand.estimation.fit_statistics import changes_test, effects_test, r_squared, t_test
from chardemand.estimation.robust import NULL_REASONS, robust_errors
from chardemand.months import month_ends
from chardemand.steps.arrow import (
    COUNT,
    INT,
    TEXT,
    WINDOW,
    batch,
    nested,
    numbers,
    records,
)
from chardemand.steps.labels import TERM, term_labels
from chardemand.study import Design, Study, numbered

_TESTED = numbers("std_error", "t_stat", "p_value")
_CLASSICAL = {f"classical_{name}": kind for name, kind in _TESTED.items()}
_TERMS = records(TERM | numbers("estimate") | {"error_kind": TEXT} | _TESTED | _CLASSICAL)
_ERRORS = records({"kind": TEXT} | TERM | _TESTED | {"null_reason": TEXT})
_STATISTICS = (
    {"window_months": INT, "end_index": INT, "estimator": TEXT, "status": TEXT}
    | {"n_obs": COUNT, "n_firms": COUNT, "df_resid": COUNT}
    | numbers("r2", "adj_r2", "condition_number", "intercept")
    | numbers("changes_f", "changes_p", "effects_f", "effects_p")
)


def fits_schema(study: Study) -> pa.Schema:
    return pa.schema(
        {"specification_key": INT, **WINDOW, **_STATISTICS}
        | {"terms": _TERMS, "robust_errors": _ERRORS}
        | numbers(*numbered("slope", study.most_terms))
    )


def slope_columns(schema: pa.Schema, slopes: np.ndarray) -> dict[str, Any]:
    """Of (fits, terms). A `slope_j` with no estimate is 0, ready for SQL to multiply."""
    names = [name for name in schema.names if name.startswith("slope_")]
    return dict.fromkeys(names, 0.0) | dict(zip(names, slopes.T, strict=False))


def describe(design: Design, estimator: str, window: Window) -> dict[str, Any]:
    """All that is kept of a fit: numbers and vectors, and none of its matrices."""
    fit = window.fit(estimator)
    r2, adj_r2 = r_squared(fit)
    changes_f, changes_p = changes_test(fit, len(design.characteristics))
    effects_f, effects_p = effects_test(fit, window.fit("pooled"))
    return {
        "window_months": fit.sample.n_months,
        "end_index": fit.sample.end,
        "estimator": estimator,
        "status": fit.status,
        "n_obs": fit.sample.pooled.n,
        "n_firms": fit.sample.n_firms,
        "df_resid": fit.df_resid,
        "r2": r2,
        "adj_r2": adj_r2,
        "condition_number": fit.parts[0].solution.condition_number if fit.is_solved else np.nan,
        "intercept": fit.intercept,
        "changes_f": changes_f,
        "changes_p": changes_p,
        "effects_f": effects_f,
        "effects_p": effects_p,
        "slopes": fit.slopes,
        "estimates": fit.estimates,
        "variances": np.concatenate([[fit.intercept_variance], fit.variances]),
        "is_reported": np.concatenate([[not fit.parts[0].has_firm_effects], fit.candidates]),
    }


def fit_batch(
    schema: pa.Schema, design: Design, kinds: Sequence[str], fits: list[dict[str, Any]]
) -> pa.RecordBatch:
    """Each of `fits` is what `describe` gave, with its `influence_sums`."""
    names = fits[0].keys() - {"influence_sums"}
    columns = {name: np.array([fit[name] for fit in fits]) for name in names}
    estimates, is_reported = columns["estimates"], columns["is_reported"]
    variances = np.where(np.isnan(estimates), np.nan, columns["variances"])
    labels = term_labels(design)

    def tested(estimate: np.ndarray, std_error: np.ndarray, df: np.ndarray) -> dict[str, Any]:
        return dict(zip(_TESTED, (std_error, *t_test(estimate, std_error, df)), strict=True))

    classical = tested(estimates, np.sqrt(variances), columns["df_resid"][:, None])
    robust = robust_errors([fit["influence_sums"] for fit in fits], estimates, kinds)
    by_kind = tested(estimates[:, None], robust.std_errors, robust.df[:, :, None])
    preferred = {name: values[:, 0] for name, values in by_kind.items()} if kinds else classical
    return batch(
        schema,
        specification_key=design.key,
        specification=design.name,
        window_end=month_ends(columns["end_index"]),
        **{name: columns[name] for name in _STATISTICS},
        terms=nested(
            _TERMS,
            is_reported,
            **labels,
            estimate=estimates,
            error_kind=[*kinds, "classical"][0],
            **preferred,
            **dict(zip(_CLASSICAL, classical.values(), strict=True)),
        ),
        robust_errors=nested(
            _ERRORS,
            np.broadcast_to(is_reported[:, None], robust.reasons.shape),
            kind=np.array(kinds, dtype=object)[:, None],
            **labels,
            **by_kind,
            null_reason=np.array(NULL_REASONS)[robust.reasons],
        ),
        **slope_columns(schema, columns["slopes"]),
    )
