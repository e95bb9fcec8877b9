"""Each specification's long-short portfolios: their monthly legs and spreads, and their means."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array
from chardemand.estimation.sorts import form_legs, gaussian_spread, sort_correlations
from chardemand.settings import Settings
from chardemand.steps.arrow import (
    COUNT,
    INT,
    TEXT,
    as_matrix,
    batch,
    firm_rows,
    nested,
    numbers,
    records,
    table,
)
from chardemand.steps.engine import Job, Relation, collect, even_slices, run_jobs, subset
from chardemand.steps.series_means import mean_tests
from chardemand.study import Design, Study

EXPOSURE_COLUMNS = ("psi", "phi", "gaussian_psi", "gaussian_phi", "lemma_psi")
_EXPOSURES = records({"term_key": INT} | numbers(*EXPOSURE_COLUMNS))
_EXPOSURES_AT_ONCE = 200_000
_SORT = {"specification": TEXT, "characteristic": TEXT}
MONTHS = pa.schema(
    {"specification_key": INT, "sort_key": INT, "month_index": INT, **_SORT}
    | {"n_high": COUNT, "n_low": COUNT, "exposures": _EXPOSURES}
    | numbers("high_return", "low_return", "high_simple_return", "low_simple_return")
)
_TESTED = ("estimate", "std_error", "t_stat", "annual_sharpe", "q_value")
MEANS = pa.schema(
    _SORT | {"n_months": COUNT} | numbers(*_TESTED, *(f"simple_{n}" for n in _TESTED))
)


def has_normal_scores(settings: Settings) -> bool:
    return settings.score_method in ("midrank", "ecdf")


def long_short_months(session: Any, study: Study, observations: Relation) -> Any:
    jobs = []
    for design in study.designs:
        columns = ["month_index", "firm_key", "leg_weight", "outcome", *design.regressor_columns]
        columns += [] if design.sorts_on_levels else design.sort_columns
        rows = subset(observations, f"specification_key = {design.key}", *columns)
        work = partial(_sort_months, design, study.settings)
        slices = even_slices(rows, "month_index", len(columns))
        jobs.append(Job(rows, ("month_index", "firm_key"), work, slices=slices))
    return run_jobs(session, jobs, MONTHS)


def _sort_months(
    design: Design, settings: Settings, groups: Iterator[pa.Table]
) -> Iterator[pa.RecordBatch]:
    names = design.characteristics
    months = (_sort_month(design, settings, group) for group in groups)
    while some := list(islice(months, _EXPOSURES_AT_ONCE // len(names) ** 2 + 1)):
        columns = {name: np.concatenate([month[name] for month in some]) for name in some[0]}
        exposures = {name: columns.pop(name) for name in EXPOSURE_COLUMNS}
        keys, every = np.arange(1, len(names) + 1), np.ones(exposures["psi"].shape, dtype=bool)
        yield batch(
            MONTHS,
            keep=columns["n_high"] > 0,
            specification_key=design.key,
            sort_key=np.tile(keys, len(some)),
            specification=design.name,
            characteristic=names * len(some),
            exposures=nested(_EXPOSURES, every, term_key=keys, **exposures),
            **columns,
        )


def _sort_month(design: Design, settings: Settings, group: pa.Table) -> dict[str, np.ndarray]:
    """One month's columns, with a row for each sort."""
    n_sorts, g = len(design.characteristics), gaussian_spread(settings.sort_fraction)
    rows, quantiles = firm_rows(as_matrix(group)[:, 1:], 1 + len(design.terms))
    returns, regressors = rows.values[:, 0], rows.values[:, 1:]
    quantiles = regressors[:, :n_sorts] if design.sorts_on_levels else quantiles
    held = form_legs(quantiles, rows.weights, settings.sort_fraction).long_short()
    high, low = np.maximum(held, 0), np.maximum(-held, 0)

    def by_term(values: Array) -> tuple[Array, Array]:
        levels = values[:, :n_sorts]
        return levels, values[:, n_sorts:] if design.changes else np.full_like(levels, np.nan)

    correlations, deviations = sort_correlations(regressors, quantiles)
    limits = by_term(g * correlations * deviations)
    if design.is_second_identity:
        # The large-N lemma speaks of c(t), which here is the level plus the change.
        current = regressors[:, :n_sorts] + regressors[:, n_sorts:]
        correlations, deviations = sort_correlations(current, quantiles)
    # The paper takes a score's standard deviation to be 1, which only normal scores come near.
    lemma_psi = by_term(g * correlations * (1 if has_normal_scores(settings) else deviations))[0]
    values = (*by_term(held @ regressors), *limits, lemma_psi)
    simple_returns = np.expm1(returns) if settings.log_returns else returns
    return {
        "month_index": np.full(n_sorts, group["month_index"][0].as_py()),
        "n_high": np.count_nonzero(high, axis=1),
        "n_low": np.count_nonzero(low, axis=1),
        "high_return": high @ returns,
        "low_return": low @ returns,
        "high_simple_return": high @ simple_returns,
        "low_simple_return": low @ simple_returns,
        **dict(zip(EXPOSURE_COLUMNS, values, strict=True)),
    }


def long_short_means(study: Study, months: Relation) -> pa.Table:
    spreads = (
        "high_return - low_return as fitted",
        "high_simple_return - low_simple_return as simple",
    )
    rows = collect(subset(months, "true", *_SORT, "month_index", *spreads))

    def tests(column: str) -> Iterator[dict[str, Any]]:
        return mean_tests(study, rows, ["specification"], column)

    batches = [
        batch(MEANS, **fitted, **{f"simple_{name}": simple[name] for name in _TESTED})
        for fitted, simple in zip(tests("fitted"), tests("simple"), strict=True)
    ]
    return table(MEANS, batches)
