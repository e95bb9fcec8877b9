"""A verdict on each premium and demand, with its reason and its paths."""

from collections.abc import Iterator
from dataclasses import fields, replace
from math import isnan
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array
from chardemand.estimation.verdict.means import Means
from chardemand.estimation.verdict.paths import Choices, Path
from chardemand.estimation.verdict.rule import judge
from chardemand.estimation.verdict.series import EFFECTS
from chardemand.months import month_end
from chardemand.steps.arrow import COUNT, DATE, TEXT, numbers, records
from chardemand.steps.engine import Relation
from chardemand.steps.monthly_paths import choices_of, linked_keys
from chardemand.steps.path_series import as_series, read_column
from chardemand.steps.size_weights import is_size_in_money
from chardemand.steps.survival import Survival
from chardemand.steps.verdict_obstacles import Obstacles, read_obstacles
from chardemand.steps.verdict_reasons import Circumstances, reason
from chardemand.study import Design, Study

_MEANS = numbers("estimate", "std_error", "df", "low", "high", "p_value") | {"n_months": COUNT}
_PATHS = records(dict.fromkeys(Path._fields, TEXT) | _MEANS | {"is_main": pa.bool_()})
VERDICTS = pa.schema(
    dict.fromkeys(("specification", "effect", "characteristic", "verdict", "reason"), TEXT)
    | _MEANS
    | numbers("adjusted_p", "mean_firms", "mean_r2")
    | {"first_month": DATE, "last_month": DATE, "overturned_by": TEXT}
    | {"has_few_months": pa.bool_(), "n_sample_months": COUNT, "paths": _PATHS}
)


def verdicts(
    study: Study,
    monthly_paths: Relation,
    input_notes: Relation,
    price_links: Relation,
    survival: Relation,
    closest: Relation,
    scores: Relation,
) -> pa.Table:
    linked, exits = linked_keys(price_links), Survival.read(study, survival)
    in_money = is_size_in_money(study, scores)
    rows: list[dict[str, Any]] = []
    for design, obstacles in read_obstacles(study, input_notes, closest):
        rows += [
            _labels(design, effect, name) | {"verdict": "untested", "reason": why, "n_months": 0}
            for effect, whys in obstacles.by_effect.items()
            for name, why in zip(design.tested, whys, strict=True)
            if why
        ]
        if not all(obstacles.spoiled):
            choices = replace(choices_of(study, design), is_size_in_money=in_money)
            rows += _judged_rows(study, design, choices, obstacles, monthly_paths, linked, exits)
    return pa.Table.from_pylist(rows, VERDICTS)


def _judged_rows(
    study: Study,
    design: Design,
    choices: Choices,
    obstacles: Obstacles,
    monthly_paths: Relation,
    linked: set[int],
    survival: Survival,
) -> Iterator[dict[str, Any]]:
    fits, n_firms, r2 = (
        read_column(design, monthly_paths, one) for one in ("path_fits", "n_firms", "r2")
    )
    series = as_series(study, design, fits, obstacles.spoiled)
    is_linked = np.array([key in linked for key in design.characteristic_keys])
    judged = judge(series, choices, is_linked[: len(design.tested)], survival.is_biased)
    n_tests = sum(int(np.isfinite(one.adjusted_p).sum()) for one in judged.values())
    for term, effect in enumerate(EFFECTS):
        tests, has_slope = judged[effect], series.has_slope(effect, choices.main)
        for at in (at for at, why in enumerate(obstacles.by_effect[effect]) if not why):
            row = _labels(design, effect, design.tested[at])
            row |= _cells(tests.by_path[choices.main], at)
            months, is_tested = np.flatnonzero(has_slope[:, at]), row["p_value"] is not None
            overturning = {
                choice: tests.by_path[path].estimate[at]
                for choice, path in tests.overturned_by[at].items()
                if tests.verdicts[at] == "fragile"
            }
            row |= {
                "verdict": tests.verdicts[at],
                "adjusted_p": tests.adjusted_p[at] if is_tested else None,
                "mean_firms": _mean(n_firms.values[months, term, at]),
                "mean_r2": _mean(r2.values[months, term, at]),
                "first_month": month_end(fits.months[months[0]]) if len(months) else None,
                "last_month": month_end(fits.months[months[-1]]) if len(months) else None,
                "overturned_by": ", ".join(overturning) or None,
                "has_few_months": is_tested and row["df"] < fits.n_observed / 3,
                "n_sample_months": fits.n_observed,
                "paths": [
                    path._asdict() | _cells(means, at) | {"is_main": path == choices.main}
                    for path, means in tests.by_path.items()
                ],
            }
            circumstances = Circumstances(
                choices=choices,
                n_tests=n_tests,
                has_any_fit=not np.isnan(r2.values[:, term, at]).all(),
                survival=survival,
                is_linked=bool(is_linked[at]),
                overturning=overturning,
                design=design,
            )
            yield row | {"reason": reason(row, circumstances)}


def _labels(design: Design, effect: str, name: str) -> dict[str, Any]:
    return {"specification": design.name, "effect": effect, "characteristic": name}


def _cells(means: Means, at: int) -> dict[str, Any]:
    values = {field.name: getattr(means, field.name)[at].item() for field in fields(means)}
    return {name: None if isnan(value) else value for name, value in values.items()}


def _mean(values: Array) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else None
