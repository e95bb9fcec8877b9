"""Apply each window's slopes to its portfolios' spreads."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.decomposition import TERMS, WindowSpreads, decompose
from chardemand.estimation.moments import Array, rolling
from chardemand.estimation.sorts import gaussian_spread
from chardemand.months import month_ends
from chardemand.steps.arrow import TEXT, WINDOW, as_matrix, batch, numbers
from chardemand.steps.engine import Job, Relation, collect, even_slices, run_jobs, subset
from chardemand.steps.long_short import EXPOSURE_COLUMNS, has_normal_scores
from chardemand.study import Design, Study, numbered

DECOMPOSITIONS = pa.schema(
    WINDOW
    | {"estimator": TEXT, "characteristic": TEXT}
    | numbers(*TERMS, "gaussian_loading", "gaussian_remainder")
    | numbers("cross_level_covariance", "cross_change_covariance", "lemma_approximation")
)


@dataclass(frozen=True)
class _Fits:
    """One estimator's fits of one length. Slopes and Λ's totals are (windows, K)."""

    ends: np.ndarray
    beta: Array
    eta: Array
    effect_totals: Array


def decompositions(
    session: Any,
    study: Study,
    fits: Relation,
    effect_statistics: Relation,
    long_short_months: Relation,
) -> Any:
    settings, jobs = study.settings, []
    g = gaussian_spread(settings.sort_fraction) if has_normal_scores(settings) else None
    for design in study.designs:
        if not (by_length := _read_fits(design, fits, effect_statistics)):
            continue
        columns = ("sort_key", "month_index", "high_return - low_return as spread", "exposures")
        where = f"specification_key = {design.key} and high_return is not null"
        months = subset(long_short_months, where, *columns)
        work = partial(_decompose_sorts, design, g, by_length)
        row_cells = len(EXPOSURE_COLUMNS) * len(design.characteristics)
        slices = even_slices(months, "sort_key", row_cells)
        jobs.append(Job(months, ("sort_key", "month_index"), work, slices=slices))
    return run_jobs(session, jobs, DECOMPOSITIONS)


def _read_fits(
    design: Design, fits: Relation, effect_statistics: Relation
) -> dict[int, dict[str, _Fits]]:
    """By length and estimator."""
    where, keys = f"specification_key = {design.key}", ["window_months", "estimator", "end_index"]
    slopes, n_sorts = numbered("slope", len(design.terms)), len(design.characteristics)
    spreads = collect(subset(effect_statistics, where, *keys, "effect_totals"))
    places = spreads.select(keys).append_column("place", [np.arange(len(spreads))])
    rows = collect(subset(fits, where, *keys, *slopes)).join(places, keys, join_type="inner")
    rows = rows.sort_by("end_index")
    all_totals = spreads["effect_totals"].to_numpy()[rows["place"].to_numpy()]
    lengths, estimators, ends = (rows[key].to_numpy() for key in keys)
    by_length: dict[int, dict[str, _Fits]] = {}
    for length, estimator in sorted(set(zip(lengths.tolist(), estimators, strict=True))):
        is_own = (lengths == length) & (estimators == estimator)
        beta, eta = np.hsplit(as_matrix(rows.select(slopes).filter(is_own)), [n_sorts])
        totals = np.stack(all_totals[is_own])
        own = _Fits(ends[is_own], beta, eta if design.changes else np.zeros_like(beta), totals)
        by_length.setdefault(length, {})[estimator] = own
    return by_length


def _decompose_sorts(
    design: Design, g: float | None, fits: dict[int, dict[str, _Fits]], sorts: Iterator[pa.Table]
) -> Iterator[pa.RecordBatch]:
    for sort in sorts:
        own = sort["sort_key"][0].as_py() - 1
        for length, by_estimator in fits.items():
            ends = next(iter(by_estimator.values())).ends
            n_months, spreads = _window_spreads(sort, length, ends)
            held = n_months > 0
            for estimator, one in by_estimator.items() if held.any() else ():
                effects = one.effect_totals[held, own] / n_months[held]
                slopes = one.beta[held], one.eta[held]
                yield batch(
                    DECOMPOSITIONS,
                    specification=design.name,
                    window_months=length,
                    window_end=month_ends(ends[held]),
                    estimator=estimator,
                    characteristic=design.characteristics[own],
                    **decompose(spreads, own, effects, *slopes, g, design.is_second_identity),
                )


def _window_spreads(sort: pa.Table, length: int, ends: np.ndarray) -> tuple[Array, WindowSpreads]:
    """Each window's months with two legs, and the mean spreads of the windows that have any."""
    exposures = sort["exposures"].combine_chunks().flatten()
    columns = [
        exposures.field(name).fill_null(0).to_numpy().reshape(len(sort), -1)
        for name in EXPOSURE_COLUMNS
    ]
    rows = np.column_stack([np.ones(len(sort)), sort["spread"].to_numpy(), *columns])
    monthly = np.zeros((length + len(ends) - 1, rows.shape[1]))
    monthly[sort["month_index"].to_numpy() - (ends[0] - length + 1)] = rows
    totals = np.array(rolling(monthly, length, np.add))
    means = totals[totals[:, 0] > 0]
    means /= means[:, :1].copy()
    return totals[:, 0], WindowSpreads(means[:, 1], *np.hsplit(means[:, 2:], len(columns)))
