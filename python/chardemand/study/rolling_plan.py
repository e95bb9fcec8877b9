"""The windows, the running sums and the fixed effects."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from chardemand.estimators import EFFECT_ESTIMATORS, ESTIMATORS
from chardemand.study.design import Design, numbered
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
_NO_DIFFERENCE = {"characteristics", "controls", "label", "missing_scores"}


@dataclass(frozen=True)
class Summand:
    """The part of a column that lies between the powers `above` and `below`."""

    name: str
    above: int | None
    below: int | None


@dataclass(frozen=True)
class SummedColumn:
    name: str
    parts: list[Summand]


@dataclass(frozen=True)
class SummedSpecification:
    key: int
    summands: list[str]


@dataclass(frozen=True)
class RollingPlan:
    windows: list[int]
    has_whole_span: bool
    has_fits: bool  # whether there is any window and any estimator
    effect_estimators: list[str]
    constant_estimators: list[str]  # each has a column in int_fixed_effects
    fitted_constants: list[str]  # those whose column is filled
    halved_from: int | None  # the shortest window whose halves are fitted
    summed_columns: list[SummedColumn]
    summed_specifications: list[SummedSpecification]
    nested_specifications: list[tuple[int, int]]  # each, and the one that adds most to it


def rolling_plan(study: Study) -> RollingPlan:
    settings = study.settings
    with_constants = [name for name, one in ESTIMATORS.items() if one.firm_effects != "none"]
    needed = with_constants if "forecasts" in settings.extras else EFFECT_ESTIMATORS
    wanted = [ESTIMATORS[name] for name in settings.estimators]
    summed = {design.key: _summed_columns(study, len(design.terms)) for design in study.designs}
    return RollingPlan(
        windows=settings.window_lengths,
        has_whole_span="all" in settings.windows,
        has_fits=bool(settings.windows and settings.estimators),
        effect_estimators=list(EFFECT_ESTIMATORS),
        constant_estimators=with_constants,
        fitted_constants=[name for name in needed if name in settings.estimators],
        halved_from=min((one.min_months for one in wanted if one.reads_halves), default=None),
        summed_columns=_summed_columns(study, study.most_terms),
        summed_specifications=[
            SummedSpecification(key, [part.name for column in columns for part in column.parts])
            for key, columns in summed.items()
        ],
        nested_specifications=list(_nested_specifications(study)),
    )


def _nested_specifications(study: Study) -> Iterator[tuple[int, int]]:
    """The larger of a pair adds characteristics, and differs in nothing else."""

    def all_else(design: Design) -> tuple[bool, dict[str, Any]]:
        given = study.settings.specifications[design.name]
        return design.fills_zero, given.model_dump(exclude=_NO_DIFFERENCE)

    widest_first = sorted(
        study.joint_designs, key=lambda one: (-len(one.characteristics), one.name)
    )
    for fewer in study.joint_designs:
        for more in widest_first:
            adds = set(fewer.characteristics) < set(more.characteristics)
            if adds and all_else(fewer) == all_else(more):
                yield fewer.key, more.key
                break


def _summed_columns(study: Study, n_terms: int) -> list[SummedColumn]:
    is_weighted = any(design.weights is not None for design in study.designs)
    is_unbounded = {"weight": False} if is_weighted else {}  # equal weights sum to the count
    is_unbounded |= {"outcome": not study.settings.log_returns}
    is_unbounded |= dict.fromkeys(numbered("x", n_terms), study.settings.score_method == "none")
    columns = []
    for column, unbounded in is_unbounded.items():
        cuts = _CUTS[is_weighted, unbounded]
        names = [*numbered(f"{column}_part", len(cuts)), column]
        edges = zip(names, [None, *cuts], [*cuts, None], strict=True)
        columns.append(SummedColumn(column, [Summand(*edge) for edge in edges]))
    return columns
