"""A verdict on each premium and demand, with its reason and its paths."""

from collections.abc import Iterator
from dataclasses import fields
from math import isnan
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.verdict.means import Means
from chardemand.estimation.verdict.paths import Path
from chardemand.estimation.verdict.rule import judge
from chardemand.estimation.verdict.series import EFFECTS
from chardemand.steps.arrow import COUNT, TEXT, numbers, records
from chardemand.steps.engine import Relation, collect
from chardemand.steps.monthly_slopes import (
    choices_of,
    linked_names,
    looking_ahead,
    read_series,
    read_slopes,
)
from chardemand.steps.verdict_reasons import Circumstances, obstacle, reason
from chardemand.study import Design, Study

_MEANS = numbers("estimate", "std_error", "df", "low", "high", "p_value") | {"n_months": COUNT}
_PATHS = records(dict.fromkeys(Path._fields, TEXT) | _MEANS | {"is_main": pa.bool_()})
VERDICTS = pa.schema(
    dict.fromkeys(("specification", "effect", "characteristic", "verdict", "reason"), TEXT)
    | _MEANS
    | numbers("adjusted_p")
    | {"has_few_months": pa.bool_(), "n_sample_months": COUNT, "paths": _PATHS}
)


def verdicts(
    study: Study,
    monthly_fits: Relation,
    input_notes: Relation,
    price_links: Relation,
    survival: Relation,
) -> pa.Table:
    suspects, linked = looking_ahead(input_notes), linked_names(study, price_links)
    has_only_survivors = collect(survival)["has_only_survivors"][0].as_py()
    rows: list[dict[str, Any]] = []
    for design in study.designs:
        obstacles = {effect: obstacle(design, effect, suspects) for effect in EFFECTS}
        rows += [
            _labels(design, effect, name) | {"verdict": "untested", "reason": why, "n_months": 0}
            for effect, why in obstacles.items()
            for name in (design.tested if why else ())
        ]
        if effects := [effect for effect in EFFECTS if not obstacles[effect]]:
            rows += _judged_rows(study, design, effects, monthly_fits, linked, has_only_survivors)
    return pa.Table.from_pylist(rows, VERDICTS)


def _judged_rows(
    study: Study,
    design: Design,
    effects: list[str],
    monthly_fits: Relation,
    linked: set[str],
    has_only_survivors: bool,
) -> Iterator[dict[str, Any]]:
    choices, slopes = choices_of(study, design), read_slopes(design, monthly_fits)
    is_linked = np.array([name in linked for name in design.tested])
    judged = judge(read_series(study, design, monthly_fits), choices, is_linked)
    n_tests = sum(int(np.isfinite(one.adjusted_p).sum()) for one in judged.values())
    for effect in effects:
        tests = judged[effect]
        for at, name in enumerate(design.tested):
            row = _labels(design, effect, name) | _cells(tests.by_path[choices.main], at)
            is_tested = tests.verdicts[at] != "untested"
            row |= {
                "verdict": tests.verdicts[at],
                "adjusted_p": tests.adjusted_p[at] if is_tested else None,
                "has_few_months": is_tested and row["df"] < slopes.n_observed / 3,
                "n_sample_months": slopes.n_observed,
                "paths": [
                    path._asdict() | _cells(means, at) | {"is_main": path == choices.main}
                    for path, means in tests.by_path.items()
                ],
            }
            circumstances = Circumstances(
                choices=choices,
                n_tests=n_tests,
                has_any_fit=bool(slopes.has_fit.any()),
                has_only_survivors=has_only_survivors,
                is_linked=name in linked,
                overturned_by=tests.overturned_by[at],
            )
            yield row | {"reason": reason(row, circumstances)}


def _labels(design: Design, effect: str, name: str) -> dict[str, Any]:
    return {"specification": design.name, "effect": effect, "characteristic": name}


def _cells(means: Means, at: int) -> dict[str, Any]:
    values = {field.name: getattr(means, field.name)[at].item() for field in fields(means)}
    return {name: None if isnan(value) else value for name, value in values.items()}
