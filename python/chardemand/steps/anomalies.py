"""Apply each window's slopes to its portfolios' spreads."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.engine import Relation
from chardemand.estimation.decomposition import TERMS, WindowSpreads, decompose, summarise
from chardemand.estimation.moments import Array, rolling
from chardemand.estimation.sorts import gaussian_spread
from chardemand.months import month_ends
from chardemand.steps.arrow import INT, TEXT, WINDOW, batch, list_rows, numbers, table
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
    study: Study, fits: Relation, monthly_sums: Relation, window_sums: Relation
) -> Iterator[tuple[Design, dict[str, Any], WindowSpreads, Array]]:
    """For each specification, length and estimator: its labels, spreads and slopes."""
    for design, monthly in MonthlySums.each(study, monthly_sums):
        for length in (one for one in study.settings.windows if one <= len(monthly.months)):
            spreads = _window_spreads(design, monthly, window_sums, length)
            for estimator in ("within", "jackknife"):
                where = f"window_months = {length} and estimator = '{estimator}'"
                rows = rows_of(fits, design, "end_index", "estimates", where=where)
                if len(rows):
                    estimates = list_rows(rows.sort_by("end_index"), "estimates", -1)
                    labels = {
                        "specification": design.name,
                        "window_months": length,
                        "window_end": month_ends(monthly.months[length - 1 :])[:, None],
                        "estimator": estimator,
                        "characteristic": design.characteristics,
                    }
                    yield design, labels, spreads, np.nan_to_num(estimates[:, 1:])


def _window_spreads(
    design: Design, monthly: MonthlySums, window_sums: Relation, length: int
) -> WindowSpreads:
    n_sorts, n_terms = len(design.characteristics), len(design.terms)

    def window_totals(values: Array) -> Array:
        return np.array(list(rolling(list(values), length, np.add)))

    has_legs = (monthly.legs()[:, :, :1] > 0).astype(float)
    n_months = window_totals(has_legs)
    rows = window_totals(monthly.column("spreads", n_sorts, 1 + n_terms))
    correlations = window_totals(monthly.column("correlations", n_sorts, n_terms) * has_legs)

    stored = rows_of(window_sums, design, "end_index", "spreads", where=f"window_months = {length}")
    firm_means = np.zeros_like(rows)
    positions = stored["end_index"].to_numpy() - monthly.months[length - 1]
    firm_means[positions] = list_rows(stored, "spreads", n_sorts, 1 + n_terms)
    for totals in (rows, firm_means, correlations):
        totals /= np.maximum(n_months, 1)
    return WindowSpreads(n_months[:, :, 0] > 0, rows, firm_means, correlations)
