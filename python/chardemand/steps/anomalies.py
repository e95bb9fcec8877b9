"""Apply each window's slopes to its portfolios' spreads."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.decomposition import TERMS, WindowSpreads, decompose, summarise
from chardemand.estimation.moments import Array, rolling
from chardemand.estimation.sorts import gaussian_spread
from chardemand.steps.arrow import INT, TEXT, WINDOW, batch, list_rows, numbers, table
from chardemand.steps.engine import Relation
from chardemand.steps.months import month_ends
from chardemand.steps.stored_sums import MonthlySums, rows_of
from chardemand.study import Design, Study

_SORT = {"estimator": TEXT, "characteristic": TEXT}
DECOMPOSITION = pa.schema(
    WINDOW | _SORT | numbers(*TERMS, "gaussian_loading", "gaussian_remainder")
)
SUMMARY = pa.schema(
    {"specification": TEXT, "window_months": INT}
    | _SORT
    | numbers(*TERMS, "cross_level_covariance", "cross_change_covariance", "lemma_approximation")
)


def anomaly_decomposition(study: Study, *relations: Relation) -> pa.Table:
    g = gaussian_spread(study.settings.sort_fraction)
    batches = [
        batch(DECOMPOSITION, keep=spreads.has_legs, **labels, **decompose(spreads, slopes, g))
        for _, labels, spreads, slopes in _rolling_fits(study, *relations)
    ]
    return table(DECOMPOSITION, batches)


def anomaly_summary(study: Study, *relations: Relation) -> pa.Table:
    g = gaussian_spread(study.settings.sort_fraction)
    batches = [
        batch(
            SUMMARY,
            keep=spreads.has_legs.any(axis=0),
            **labels,
            **summarise(spreads, slopes, g, design.is_second_identity),
        )
        for design, labels, spreads, slopes in _rolling_fits(study, *relations)
    ]
    return table(SUMMARY, batches)


def _rolling_fits(
    study: Study, fits: Relation, monthly_sums: Relation, effect_spreads: Relation
) -> Iterator[tuple[Design, dict[str, Any], WindowSpreads, Array]]:
    """For each specification, length and estimator: its labels, spreads and slopes."""
    for design, monthly in MonthlySums.each(study, monthly_sums):
        stored = rows_of(effect_spreads, design, "fit_key", "spreads").sort_by("fit_key")
        effects = list_rows(stored, "spreads", len(design.characteristics))
        for length in (one for one in study.settings.windows if one <= len(monthly.months)):
            n_months, means, correlations = _window_means(design, monthly, length)
            for estimator in ("within", "jackknife"):
                where = f"window_months = {length} and estimator = '{estimator}'"
                rows = rows_of(fits, design, "end_index", "fit_key", "estimates", where=where)
                if not len(rows):
                    continue
                rows = rows.sort_by("end_index")
                totals = effects[np.searchsorted(stored["fit_key"], rows["fit_key"])]
                spreads = WindowSpreads(
                    n_months > 0, means, totals / np.maximum(n_months, 1), correlations
                )
                labels = {
                    "specification": design.name,
                    "window_months": length,
                    "window_end": month_ends(monthly.months[length - 1 :])[:, None],
                    "estimator": estimator,
                    "characteristic": design.characteristics,
                }
                slopes = np.nan_to_num(list_rows(rows, "estimates", -1)[:, 1:])
                yield design, labels, spreads, slopes


def _window_means(design: Design, monthly: MonthlySums, length: int) -> tuple[Array, Array, Array]:
    """Each window's months with two legs, and its mean spreads and correlations over them."""
    n_sorts, n_terms = len(design.characteristics), len(design.terms)

    def window_totals(values: Array) -> Array:
        return np.array(list(rolling(list(values), length, np.add)))

    has_legs = (monthly.legs()[:, :, :1] > 0).astype(float)
    n_months = window_totals(has_legs)
    spreads = window_totals(monthly.column("spreads", n_sorts, 1 + n_terms))
    correlations = monthly.column("limits", n_sorts, n_terms)
    correlations[:, :, :n_sorts] = monthly.column("correlations", n_sorts, n_sorts)
    correlations = window_totals(correlations * has_legs)
    for totals in (spreads, correlations):
        totals /= np.maximum(n_months, 1)
    return n_months[:, :, 0], spreads, correlations
