"""The part of the plan that takes the SQL models from the windows to the fixed effects."""

from typing import TYPE_CHECKING, Any

from chardemand.estimators import EFFECT_ESTIMATORS, ESTIMATORS
from chardemand.study.design import numbered

if TYPE_CHECKING:
    from chardemand.study.study import Study

# By (is weighted, is unbounded), the powers of two at which int_summands cuts a column. They stand
# 41 bits apart, so all parts but the last add up exactly over 8,192 months, for values up to the
# 1e21 that the guard allows.
_CUTS: dict[tuple[bool, bool], list[int]] = {
    (False, False): [],
    (False, True): [31, -10],
    (True, False): [-31, -72],
    (True, True): [31, -10, -51, -92],
}


def rolling_plan(study: "Study") -> dict[str, Any]:
    """Each of `constant_estimators` has a column in int_fixed_effects, filled if it is fitted."""
    settings = study.settings
    with_constants = [name for name, one in ESTIMATORS.items() if one.firm_effects != "none"]
    needed = with_constants if "forecasts" in settings.extras else EFFECT_ESTIMATORS
    wanted = [ESTIMATORS[name] for name in settings.estimators]
    return {
        "effect_estimators": EFFECT_ESTIMATORS,
        "constant_estimators": with_constants,
        "fitted_constants": [name for name in needed if name in settings.estimators],
        "halved_from": min((one.min_months for one in wanted if one.reads_halves), default=None),
        "summed_columns": _summed_columns(study, max(len(one.terms) for one in study.designs)),
        "summed_specifications": [
            {
                "key": design.key,
                "summands": [
                    part["name"]
                    for column in _summed_columns(study, len(design.terms))
                    for part in column["parts"]
                ],
            }
            for design in study.designs
        ],
    }


def _summed_columns(study: "Study", n_terms: int) -> list[dict[str, Any]]:
    """Each column's parts. A part holds what lies between the powers `above` and `below`."""
    is_weighted = any(design.weights is not None for design in study.designs)
    is_unbounded = {"weight": False, "outcome": not study.settings.log_returns}
    is_unbounded |= dict.fromkeys(numbered("x", n_terms), study.settings.score_method == "none")
    columns = []
    for column, unbounded in is_unbounded.items():
        cuts = _CUTS[is_weighted, unbounded]
        names = [*numbered(f"{column}_part", len(cuts)), column]
        edges = zip(names, [None, *cuts], [*cuts, None], strict=True)
        parts = [{"name": name, "above": above, "below": below} for name, above, below in edges]
        columns.append({"name": column, "parts": parts})
    return columns
