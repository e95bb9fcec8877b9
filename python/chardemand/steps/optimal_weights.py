"""The mean-variance portfolio that each specification's last window implies."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array
from chardemand.months import month_end
from chardemand.steps.arrow import TEXT, WINDOW, batch, matrix, numbers, table
from chardemand.steps.engine import Relation, collect, is_spark, subset
from chardemand.steps.window_reading import Window, list_windows
from chardemand.study import Study
from chardemand.theory.beliefs import Beliefs, estimate_beliefs
from chardemand.theory.mean_variance import mean_variance_weights

_VALUES = ("weight", "constant_part", "characteristic_part")
SCHEMA = pa.schema({**WINDOW, "firm_id": TEXT, **numbers(*_VALUES)})

# For each month, its firms' keys and their scores (firms, K).
History = dict[int, tuple[np.ndarray, Array]]


def optimal_weights(
    study: Study,
    observations: Relation,
    scores: Relation,
    windows: Relation,
    last_scores: Relation,
    firms: Relation,
    window_coverage: Relation,
) -> pa.Table:
    if "optimal_weights" not in study.settings.extras or is_spark(observations):
        return SCHEMA.empty_table()

    batches = []
    firm_ids = collect(firms.order("firm_key"))["firm_id"]
    last_scored = collect(last_scores).to_pandas().set_index("specification_key").last_scored
    for window in list_windows(study, windows):
        if not window.is_last:
            continue
        names = window.characteristics(window_coverage)
        # A file with lagged characteristics has no scores in its last month.
        if (end := int(last_scored[window.design.key])) < window.end_index:
            window = replace(window, end_index=end, end=month_end(end))
        columns = [f"score_{study.characteristic_keys[name]}" for name in names]
        history = _read_scores(window, scores, columns)
        held, latest = history[window.end_index]
        beliefs = _beliefs(window.observations(observations), history) if names else None
        parts = np.full((3, len(held)), np.nan)
        if beliefs is not None and len(held):
            portfolio = mean_variance_weights(
                latest,
                beliefs.expected_slopes,
                beliefs.slope_covariance,
                beliefs.residual_variances(held),
                study.settings.risk_aversion,
                study.settings.budget,
            )
            parts[:] = (
                portfolio.weights,
                portfolio.constant_part,
                (latest * portfolio.loadings).sum(1),
            )
        values = dict(zip(_VALUES, parts, strict=True))
        ids = firm_ids.take(held - 1).to_pylist()
        batches.append(batch(SCHEMA, **window.key, firm_id=ids, **values))
    return table(SCHEMA, batches)


def _read_scores(window: Window, scores: Relation, columns: list[str]) -> History:
    """From the month before the window to its end. A missing score is 0, or drops the firm."""
    calendar = range(window.end_index - window.length, window.end_index + 1)
    where = f"month_index between {calendar[0]} and {calendar[-1]}"
    rows = collect(subset(scores, where, "firm_key", "month_index", *columns).order("firm_key"))
    firms, months = rows["firm_key"].to_numpy(), rows["month_index"].to_numpy()
    values = matrix(rows, columns)
    is_usable = window.design.fills_zero | ~np.isnan(values).any(axis=1)
    picks = ((month, is_usable & (months == month)) for month in calendar)
    return {month: (firms[pick], np.nan_to_num(values[pick])) for month, pick in picks}


def _beliefs(observations: pa.Table, history: History) -> Beliefs | None:
    """Set each return against the scores of the month before.

    That holds under any timing and identity: a portfolio can be formed on no later scores.
    """
    firms, months, returns = (column.to_numpy() for column in observations.columns)
    cross_sections = []
    for month in np.unique(months):
        rows = np.flatnonzero(months == month)
        scored, values = history[month - 1]
        both, in_rows, in_scored = np.intersect1d(firms[rows], scored, return_indices=True)
        cross_sections.append((both, returns[rows[in_rows]], values[in_scored]))
    return estimate_beliefs(cross_sections)
