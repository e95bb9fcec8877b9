"""The characteristics' summary statistics, persistence and correlations, as means over months."""

from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation import descriptives
from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array
from chardemand.steps.arrow import TEXT, as_matrix, batch, numbers, table
from chardemand.steps.engine import Groups, Relation, Sums, subset, sum_group_pairs, sum_groups
from chardemand.study import Study, numbered

_LAGS = {"persistence_1": 1, "persistence_12": 12}
_OWN = (*descriptives.STATISTICS, *_LAGS)
CHARACTERISTIC_STATISTICS = pa.schema(
    {"characteristic": TEXT, "other_characteristic": TEXT} | numbers("score_correlation", *_OWN)
)


def characteristic_statistics(
    session: Any, study: Study, firm_months: Relation, scores: Relation
) -> pa.Table:
    """A row for each pair. This costs about as much as scoring, so it runs only when asked for."""
    if not study.settings.sorts and "characteristic_summary" not in study.settings.extras:
        return CHARACTERISTIC_STATISTICS.empty_table()
    names = list(study.characteristics)

    def values_from(lag: int) -> Relation:
        month = f"month_index + {lag} as later_month"
        return subset(firm_months, "is_scored", month, "firm_key", *numbered("raw", len(names)))

    scored = scores.select("month_index", "firm_key", *numbered("score", len(names)))
    # The order of the firms keeps every build's sums the same, to the last bit.
    totals = sum_groups(Groups(values_from(0), ("later_month", "firm_key")), _describe)
    totals |= sum_groups(Groups(scored, ("month_index", "firm_key")), _correlate)
    for name, lag in _LAGS.items():
        pairs = (values_from(0), values_from(lag))
        totals |= sum_group_pairs(session, *pairs, "later_month", partial(_persist, name))
    means = {name: ratio(*total) for name, total in totals.items()}
    rows = batch(
        CHARACTERISTIC_STATISTICS,
        characteristic=names,
        other_characteristic=[[name] for name in names],
        **{name: means.get(name, np.nan) for name in ("score_correlation", *_OWN)},
    )
    return table(CHARACTERISTIC_STATISTICS, [rows])


def _describe(month: pa.Table) -> Sums:
    statistics = descriptives.describe(as_matrix(month)[:, 2:])
    return dict(zip(descriptives.STATISTICS, map(_with_count, statistics), strict=True))


def _correlate(month: pa.Table) -> Sums:
    correlations = descriptives.pairwise_correlations(as_matrix(month)[:, 2:])
    return {"score_correlation": _with_count(correlations)}


def _persist(name: str, month: pa.Table, earlier: pa.Table) -> Sums:
    now, then = as_matrix(month), as_matrix(earlier)
    _, here, there = np.intersect1d(now[:, 1], then[:, 1], assume_unique=True, return_indices=True)
    return {name: _with_count(descriptives.rank_correlations(now[here, 2:], then[there, 2:]))}


def _with_count(values: Array) -> Array:
    """A month's share of a mean's numerator and denominator."""
    return np.stack([np.nan_to_num(values), ~np.isnan(values)])
