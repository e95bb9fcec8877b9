"""Fit the nonlinear models, and the linear one beside them, on each January's windows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.nonlinear.assessment import GRID, Assessment, assess
from chardemand.nonlinear.rows import Rows
from chardemand.steps import progress
from chardemand.steps.arrow import COUNT, TEXT, WINDOW, matrix, numbers
from chardemand.steps.engine import Relation, is_spark
from chardemand.steps.window_reading import Window, list_windows
from chardemand.study import Study

MODELS = ("spline", "trees", "network")
FORECAST_MONTHS = 12

SCHEMA = pa.schema(
    {
        **WINDOW,
        **dict.fromkeys(("model", "part", "characteristic", "status"), TEXT),
        "n_obs": COUNT,
        **numbers("r2", "out_of_sample_r2", "fixed_effect_std_dev", "importance"),
        **numbers("score", "current_demand", "past_demand"),
    }
)


def fit_nonlinear(
    study: Study, observations: Relation, windows: Relation, window_coverage: Relation
) -> pa.Table:
    models = [model for model in MODELS if model in study.settings.extras]
    tables = [SCHEMA.empty_table()]
    if not models or is_spark(observations):
        return tables[0]

    chosen = [one for one in list_windows(study, windows) if one.is_last or one.end.month == 1]
    for done, window in enumerate(chosen, start=1):
        names = window.characteristics(window_coverage)
        rows = _read_rows(window, names, observations)
        is_inside = rows.months <= window.end_index
        inside, later = rows.take(is_inside), rows.take(~is_inside)
        for model in ("linear", *models):
            assessment = assess(model, inside, later, study.settings.agents)
            parts = _parts(assessment, names, len(inside))
            records = [{**window.key, "model": model, **part} for part in parts]
            tables.append(pa.Table.from_pylist(records, SCHEMA))
        progress.report(f"Fitting {', '.join(models)}", done, len(chosen))
    return pa.concat_tables(tables).combine_chunks()


def _read_rows(window: Window, names: list[str], observations: Relation) -> Rows:
    """The window's rows and the next year's, with c(t) and c(t-1) recovered from the regressors.

    A change that was filled with 0 so makes the two scores equal, just as in the linear fits.
    """
    design = window.design
    column_of = dict(zip(design.terms, design.regressor_columns, strict=True))
    level_columns = [column_of["beta", name] for name in names]
    change_columns = [column_of["eta", name] for name in names if design.changes]
    table = window.observations(
        observations, *level_columns, *change_columns, months_after=FORECAST_MONTHS
    )
    current, past = matrix(table, level_columns), None
    if design.changes:
        levels, changes = current, matrix(table, change_columns)
        is_first = design.identity == "first"
        current, past = (levels, levels - changes) if is_first else (levels + changes, levels)
    firms, months, outcome = (table[n].to_numpy() for n in ("firm_key", "month_index", "outcome"))
    return Rows(firms, months, outcome, current, past)


def _parts(assessment: Assessment, names: list[str], n_obs: int) -> Iterator[dict[str, Any]]:
    yield {
        "part": "fit",
        "status": assessment.status,
        "n_obs": n_obs,
        "r2": assessment.r2,
        "out_of_sample_r2": assessment.out_of_sample_r2,
        "fixed_effect_std_dev": assessment.fixed_effect_std_dev,
    }
    for position, effect in assessment.effects.items():
        name = names[position]
        yield {"part": "importance", "characteristic": name, "importance": effect.importance}
        for score, current, past in zip(
            GRID, effect.current_demand, effect.past_demand, strict=True
        ):
            yield {
                "part": "curve",
                "characteristic": name,
                "score": score,
                "current_demand": None if np.isnan(current) else current,
                "past_demand": None if np.isnan(past) else past,
            }
